import type { MacAddress } from '../ieee80211/address.js';

/** In the order in which Wireless Extensions number them. */
export const MODES = [
  'auto',
  'ad-hoc',
  'managed',
  'master',
  'repeater',
  'secondary',
  'monitor',
  'mesh',
] as const;
export type Mode = (typeof MODES)[number];

/**
 * What `iwconfig` can show and change. A value that was read can be written back, and each setting
 * means on every backend what it meant to Wireless Extensions: it is kept while the link is down,
 * and a change of ESSID, access point, frequency or key starts a join without waiting for the result.
 */
export interface Settings {
  /** `IEEE 802.11`; legacy drivers add letters. Read only. */
  protocol: string;
  essid: Essid;
  mode: Mode;
  frequency: Frequency;
  /** All zeros when not associated. Writing all zeros or all ones lets the card choose. */
  accessPoint: MacAddress;
  bitRate: BitRate;
  txPower: TxPower;
  retry: Retry;
  rtsThreshold: Threshold;
  fragmentThreshold: Threshold;
  key: WepKey;
  powerSave: PowerSave;
  // Only legacy drivers have the rest.
  nickname: Buffer;
  networkId: { readonly enabled: boolean; readonly value: number };
  sensitivity: { readonly value: number; readonly fixed: boolean };
  modulation: { readonly mask: number; readonly fixed: boolean };
}

export type SettingName = keyof Settings;

/** Picks one of several values that a setting has; without it, the current or main one is read. */
export interface SettingSelector {
  /** `key`: the slot, 1 to 4. */
  readonly index?: number;
  /** `retry`, `powerSave`: which of the limits. `bitRate`: the rate of broadcasts. */
  readonly qualifiers?: readonly (RetryQualifier | PowerSaveQualifier | 'broadcast')[];
}

export interface Essid {
  /** False is `off/any`. */
  readonly enabled: boolean;
  readonly ssid: Buffer;
  /** For legacy drivers that keep several. */
  readonly index?: number;
}

/** A frequency, a channel number, or with neither, the card's own choice. */
export interface Frequency {
  readonly frequencyMhz?: number;
  readonly channel?: number;
  readonly fixed: boolean;
}

export interface BitRate {
  /** Null is `auto`. */
  readonly bitsPerSecond: number | null;
  /** False allows every rate up to this one. */
  readonly fixed: boolean;
  readonly traffic?: readonly ('unicast' | 'broadcast')[];
}

export interface TxPower {
  /** False blocks the radio. */
  readonly enabled: boolean;
  /** Null is `auto`. */
  readonly level: number | null;
  /** Always `dBm`, except on legacy drivers. */
  readonly unit: 'dBm' | 'mW' | 'relative';
  /** False makes the level an upper limit. */
  readonly fixed: boolean;
}

export type RetryQualifier = 'limit' | 'lifetime' | 'min' | 'max' | 'short' | 'long' | 'relative';

export interface Retry {
  readonly enabled: boolean;
  /** A count, or with `lifetime`, microseconds. */
  readonly value: number;
  readonly qualifiers: readonly RetryQualifier[];
}

export interface Threshold {
  readonly enabled: boolean;
  /** Null is `auto`. */
  readonly bytes: number | null;
  readonly fixed: boolean;
}

export interface WepKey {
  /** False clears the slot, or turns encryption off. */
  readonly enabled: boolean;
  /** The slot, 1 to 4; 0 is the one that transmits. */
  readonly index: number;
  /** Null when a write names no key: it then makes `index` the slot that transmits. */
  readonly bytes: Buffer | null;
  /** The driver tells the key's length, and not its bytes. */
  readonly withheld?: boolean;
  readonly flags?: readonly ('open' | 'restricted' | 'temporary')[];
}

export type PowerSaveQualifier = 'period' | 'timeout' | 'saving' | 'min' | 'max' | 'relative';

export interface PowerSave {
  readonly enabled: boolean;
  /** Microseconds, or a bare number if `relative`. It counts only with `period`, `timeout` or `saving`. */
  readonly value: number;
  readonly qualifiers: readonly PowerSaveQualifier[];
  readonly receives?: 'unicast' | 'multicast' | 'all' | 'force' | 'repeat';
}
