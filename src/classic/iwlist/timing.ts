/** The listings of power management and retries: each has several values, of several types. */
import { PowerFlag, PowerMode, RetryFlag } from '../../device/wext/constants.js';
import { namesOf } from '../../device/wext/values.js';
import type { LegacyBounds } from '../../model/legacy.js';
import type { PowerSave, Retry, SettingSelector } from '../../model/settings.js';
import {
  MARGIN,
  POWER_TYPES,
  RETRY_TYPES,
  hasType,
  indent,
  powerModeText,
  powerValueText,
  retryText,
} from '../text/values.js';
import { listing } from './listing.js';

type Qualifier = NonNullable<SettingSelector['qualifiers']>[number];

interface Reading {
  readonly qualifiers: readonly Qualifier[];
}

const VALUE_MARGIN = indent(17);

const RECEIVE_MODES = [
  [PowerMode.all, 'Receive all packets (unicast & multicast)'],
  [PowerMode.unicast, 'Receive Unicast only (discard multicast)'],
  [PowerMode.multicast, 'Receive Multicast only (discard unicast)'],
  [PowerMode.force, 'Force sending using Power Management'],
  [PowerMode.repeat, 'Repeat multicast'],
] as const;

export const listPowerSave = listing(
  'power management',
  async (target, range) => {
    const modes = RECEIVE_MODES.filter(([bits]) => range.powerCapabilities & bits);
    const rows = modes.map(([, description]) => `\t\to ${description}`);
    if (rows.length > 0) rows.unshift('Supported modes :');
    const allBounds = [
      ['period', range.powerPeriod],
      ['timeout', range.powerTimeout],
      ['saving', range.powerSaving],
    ] as const;
    for (const [type, bounds] of allBounds)
      if (bounds.flags & PowerFlag[type])
        rows.push(boundsText(type.padEnd(7), bounds, PowerFlag, powerValueText));
    const table = rows.map((row) => `${row}\n${MARGIN}`).join('');

    const current = await target.get('powerSave');
    if (current === null) return `${table}\n`;
    if (!current.enabled) return `${table}Current mode:off\n\n`;
    const types = POWER_TYPES.filter((type) => range.powerCapabilities & PowerFlag[type]);
    const read = (qualifiers: Qualifier[]): Promise<PowerSave | null> =>
      target.get('powerSave', { qualifiers });
    const values = await allValues(current, types, read, 1);
    const valueRows = values.map((value) => `\n${VALUE_MARGIN}${powerValueText(value)}`).join('');
    return `${table}Current ${powerModeText(current) || 'mode:on'}${valueRows}\n\n`;
  },
  10,
);

export const listRetry = listing(
  'retry limit/lifetime',
  async (target, range) => {
    const allBounds = [
      ['limit', range.retryLimit],
      ['lifetime', range.retryLifetime],
    ] as const;
    const table = allBounds
      .filter(([type, bounds]) => bounds.flags & RetryFlag[type])
      .map(([type, bounds]) => `${boundsText(type.padEnd(8), bounds, RetryFlag, retryText)}\n${MARGIN}`)
      .join('');

    const current = await target.get('retry');
    if (current === null) return `${table}\n`;
    if (!current.enabled) return `${table}Current mode:off\n${MARGIN}\n`;
    const types = RETRY_TYPES.filter((type) => range.retryCapabilities & RetryFlag[type]);
    const read = (qualifiers: Qualifier[]): Promise<Retry | null> => target.get('retry', { qualifiers });
    const values = await allValues(current, types, read, types.length);
    const rows = ['Current mode:on', ...values.map(retryText)];
    return `${table}${rows.map((row) => `${row}\n${VALUE_MARGIN}`).join('')}\n`;
  },
  11,
);

/** Two rows: the least and the greatest value. The `min` flag of bounds means that the card can choose. */
function boundsText<Name extends string>(
  label: string,
  { flags, min, max }: LegacyBounds,
  flagNames: Readonly<Record<Name | 'min' | 'max', number>>,
  valueText: (reading: { value: number; qualifiers: (Name | 'min' | 'max')[] }) => string,
): string {
  const others = namesOf(flags & ~(flagNames.min | flagNames.max), flagNames);
  const lead = `${flags & flagNames.min ? 'Auto ' : 'Fixed'} ${label} ; `;
  const least = valueText({ value: min, qualifiers: [...others, 'min'] });
  const greatest = valueText({ value: max, qualifiers: [...others, 'max'] });
  return `${lead}${least}\n${MARGIN}${indent(lead.length)}${greatest}`;
}

/** Where a value has several of these, the first counts. */
const COUNTERPARTS = [
  ['long', 'short'],
  ['short', 'long'],
  ['max', 'min'],
  ['min', 'max'],
] as const;

/**
 * A driver gives one value at a time: ask for its counterpart, and then likewise for the other types.
 * The original names one type in each request for power, and all that are still missing for retries.
 */
async function allValues<Value extends Reading>(
  first: Value,
  types: readonly Qualifier[],
  read: (qualifiers: Qualifier[]) => Promise<Value | null>,
  typesPerRequest: number,
): Promise<Value[]> {
  const values: Value[] = [];
  let missing = types;
  let asked: Qualifier[] = [];
  let value: Value | null = first;
  // A driver that never gives the type that was asked for would otherwise be asked for ever.
  for (let round = 0; round <= types.length; round++) {
    const counterpart = COUNTERPARTS.find(([bound]) => value?.qualifiers.includes(bound))?.[1];
    const other = counterpart ? await read([...asked, counterpart]) : null;
    values.push(...[value, other].filter((each) => each !== null));
    const settled = (other ?? value)?.qualifiers ?? asked;
    missing = missing.filter((type) => !settled.includes(type));
    asked = missing.slice(0, typesPerRequest);
    if (asked.length === 0) break;
    value = await read(asked);
  }
  return values.filter(hasType);
}
