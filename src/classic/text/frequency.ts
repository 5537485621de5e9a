import { channelNumber } from '../../ieee80211/channel.js';
import type { LegacyRange } from '../../model/legacy.js';
import type { Frequency } from '../../model/settings.js';
import { formatG, formatScaled } from './numbers.js';
import { separator } from './values.js';

/** Wireless Extensions have one field for both: below this it holds a channel, from here on hertz. */
const LOWEST_HERTZ = 1000;

export function channelOrHertz({ frequencyMhz, channel = 0 }: Frequency): number {
  return frequencyMhz === undefined ? channel : Math.round(frequencyMhz * 1e6);
}

export function frequencyValueText(value: number): string {
  return value < LOWEST_HERTZ ? formatG(value) : `${formatScaled(value)}Hz`;
}

export function frequencyText(frequency: Frequency, channel: number | null = null): string {
  const value = channelOrHertz(frequency);
  const text = separator(frequency.fixed) + frequencyValueText(value);
  if (value < LOWEST_HERTZ) return `Channel${text}`;
  return `Frequency${text}${channel === null ? '' : ` (Channel ${channel})`}`;
}

/** A legacy driver may have a numbering of its own; without one, the standard's holds. */
export function channelOf(frequency: Frequency, range: LegacyRange | null): number | null {
  const value = channelOrHertz(frequency);
  if (value < LOWEST_HERTZ) return Math.trunc(value);
  return range?.frequencies.find(({ hertz }) => hertz === value)?.channel ?? channelNumber(value / 1e6);
}

/** Turns a channel into its frequency, if the driver's table has it. */
export function resolveChannel(frequency: Frequency, range: LegacyRange | null): Frequency {
  const entry = range?.frequencies.find(({ channel }) => channel === channelOrHertz(frequency));
  return entry ? { frequencyMhz: entry.hertz / 1e6, fixed: frequency.fixed } : frequency;
}
