/** The values that occur both in answers and in the event stream. */
import type { Essid, Frequency, Settings, WepKey } from '../../model/settings.js';
import { INDEX_MASK, KeyFlag, KeyState } from './constants.js';
import type { Parameter, Struct } from './struct.js';

/** Below this an `iw_freq` holds a channel. */
const LOWEST_HERTZ = 1000;
const FREQUENCY_FLAGS = 7;
const FREQUENCY_FIXED = 1;

/** The names of the bits that are set. */
export function namesOf<Name extends string>(bits: number, names: Readonly<Record<Name, number>>): Name[] {
  return (Object.keys(names) as Name[]).filter((name) => bits & names[name]);
}

/** The inverse of `namesOf`. A name that has no bit here adds none. */
export function bitsOf(chosen: readonly string[], names: Readonly<Partial<Record<string, number>>>): number {
  return chosen.reduce((bits, name) => bits | (names[name] ?? 0), 0);
}

export function readFrequency(struct: Struct): Frequency {
  const value = struct.float();
  const fixed = (struct.unsigned(FREQUENCY_FLAGS, 1) & FREQUENCY_FIXED) !== 0;
  return value < LOWEST_HERTZ ? { channel: value, fixed } : { frequencyMhz: value / 1e6, fixed };
}

export function writeFrequency(struct: Struct, { frequencyMhz, channel = -1, fixed }: Frequency): void {
  struct.writeFloat(frequencyMhz === undefined ? channel : Math.round(frequencyMhz * 1e6));
  struct.write(FREQUENCY_FLAGS, 1, fixed ? FREQUENCY_FIXED : 0);
}

export function networkIdOf({ value, disabled }: Parameter): Settings['networkId'] {
  return { enabled: !disabled, value: value >>> 0 };
}

export function essidOf(ssid: Buffer, flags: number): Essid {
  const index = flags & INDEX_MASK;
  return { enabled: flags !== 0, ssid, ...(index > 1 ? { index } : {}) };
}

export function keyOf(bytes: Buffer, flags: number): WepKey {
  const names = namesOf(flags, KeyFlag);
  return {
    enabled: !(flags & KeyState.disabled),
    index: flags & INDEX_MASK,
    bytes: bytes.length > 0 ? bytes : null,
    ...(flags & KeyState.withheld ? { withheld: true } : {}),
    ...(names.length > 0 ? { flags: names } : {}),
  };
}

export function keyFlags({ enabled, index, withheld, flags = [] }: WepKey): number {
  return (
    index | bitsOf(flags, KeyFlag) | (enabled ? 0 : KeyState.disabled) | (withheld ? KeyState.withheld : 0)
  );
}

/** The rate is unsigned in all but name: read so, it reaches 4.29 Gb/s. -1 is `auto`. */
export function bitsPerSecondOf({ value }: Parameter): number | null {
  return value === -1 ? null : value >>> 0;
}
