/** `power` and `retry`, whose values are qualified by modifiers. */
import { PowerFlag, RetryFlag } from '../../device/wext/constants.js';
import type { PowerSave, PowerSaveQualifier, RetryQualifier } from '../../model/settings.js';
import { scanFloat } from '../text/numbers.js';
import { POWER_TYPES, RETRY_TYPES, hasType } from '../text/values.js';
import { amend } from './amend.js';
import { Refusal, type Apply, type Words } from './words.js';

const BOUNDS_BY_TYPE = { period: 'powerPeriod', timeout: 'powerTimeout', saving: 'powerSaving' } as const;

export const setPowerSave: Apply = async (words, target) => {
  if (words.accept('off'))
    return target.device.set('powerSave', { enabled: false, value: 0, qualifiers: [] });
  if (words.accept('on')) return amend(target, 'powerSave', { enabled: true });

  const qualifiers = words.takeModifiers<PowerSaveQualifier>(['min', 'max'], POWER_TYPES);
  const time = words.takeIf(scanFloat);
  const receives = acceptPowerMode(words);
  if (time === null && receives === undefined) throw Refusal.invalid(words.peek());

  let value = 0;
  if (time !== null) {
    if (!hasType({ qualifiers })) qualifiers.push('period');
    const type = POWER_TYPES.find((name) => qualifiers.includes(name)) ?? 'period';
    const bounds = (await target.legacyRange())?.[BOUNDS_BY_TYPE[type]];
    if ((bounds?.flags ?? 0) & PowerFlag.relative) qualifiers.push('relative');
    value = amountOf(time, qualifiers);
  }
  await target.device.set('powerSave', { enabled: true, value, qualifiers, ...(receives && { receives }) });
};

function acceptPowerMode(words: Words): PowerSave['receives'] {
  if (words.acceptPrefix('unic')) return 'unicast';
  if (words.acceptPrefix('multi')) return 'multicast';
  if (words.acceptPrefix('force')) return 'force';
  return words.accept('all', 'repeat') ?? undefined;
}

export const setRetry: Apply = async (words, target) => {
  const qualifiers = words.takeModifiers<RetryQualifier>(['min', 'max'], ['short', 'long'], RETRY_TYPES);
  if (!hasType({ qualifiers })) qualifiers.push('limit');
  const number = words.takeAs(scanFloat);

  let value = Math.trunc(number.value);
  if (qualifiers.includes('lifetime')) {
    const bounds = (await target.legacyRange())?.retryLifetime;
    if ((bounds?.flags ?? 0) & RetryFlag.relative) qualifiers.push('relative');
    value = amountOf(number, qualifiers);
  }
  await target.device.set('retry', { enabled: true, value, qualifiers });
};

/** Microseconds from seconds, `m` or `u`; a driver with a scale of its own gets the bare number. */
function amountOf({ value, unit }: { value: number; unit: string }, qualifiers: readonly string[]): number {
  if (qualifiers.includes('relative')) return Math.trunc(value);
  return Math.trunc((value * 1e6) / (unit === 'm' ? 1e3 : unit === 'u' ? 1e6 : 1));
}
