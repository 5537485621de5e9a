import type { MacAddress } from '../ieee80211/address.js';
import type { Essid, Frequency, Mode, Settings, WepKey } from './settings.js';
import type { LegacyQuality } from './signal.js';

/** What only a driver of the Wireless Extensions era can be asked, and only the classic commands ask. */
export interface LegacyDriver {
  range(): Promise<LegacyRange>;
  /** The access points or peers in range: what drivers had before they could scan. */
  peers(): Promise<LegacyPeer[]>;
  /** One of the `IW_AUTH_*` parameters, by its number. */
  authParameter(index: number): Promise<number>;
  /** The WPA key in a slot, counted from 1; 0 is the one that transmits. */
  extendedKey(index: number): Promise<ExtendedKey>;
  /** The elements that the driver adds to its association requests. */
  genericElements(): Promise<Buffer>;
  /** Applies the settings that the driver has held back. */
  commit(): Promise<void>;
}

/** `struct iw_range`: the driver's tables and limits. Bit fields keep the values of linux/wireless.h. */
export interface LegacyRange {
  readonly compiledVersion: number;
  readonly sourceVersion: number;
  readonly channelCount: number;
  readonly frequencies: readonly { readonly channel: number; readonly hertz: number }[];
  readonly bitRates: readonly number[];
  readonly txPowerUnit: Settings['txPower']['unit'];
  readonly txPowers: readonly number[];
  readonly maxSensitivity: number;
  readonly maxQuality: LegacyQuality;
  readonly averageQuality: LegacyQuality;
  readonly keyLengths: readonly number[];
  readonly keySlots: number;
  /** The slot for a key that is a login and a password. */
  readonly loginKeySlot: number;
  readonly retryCapabilities: number;
  readonly retryLimit: LegacyBounds;
  readonly retryLifetime: LegacyBounds;
  readonly powerCapabilities: number;
  readonly powerPeriod: LegacyBounds;
  readonly powerTimeout: LegacyBounds;
  readonly powerSaving: LegacyBounds;
  readonly securityCapabilities: number;
  readonly scanCapabilities: number;
  readonly modulations: number;
  /** Whether broadcasts have a bit rate of their own. */
  readonly broadcastRate: boolean;
  /** The codes of the events that the driver can raise. */
  readonly events: readonly number[];
}

export interface LegacyBounds {
  readonly flags: number;
  readonly min: number;
  readonly max: number;
}

export interface LegacyPeer {
  readonly address: MacAddress;
  readonly quality: LegacyQuality | null;
}

/** `struct iw_encode_ext`. */
export interface ExtendedKey {
  readonly key: WepKey;
  readonly address: MacAddress;
  readonly algorithm: number;
  readonly flags: number;
}

/** One record of a driver's event stream, in which it reports both scan results and events. */
export type LegacyRecord = { readonly code: number } & LegacyContent;

export type LegacyContent =
  | { readonly kind: 'scan-done' | 'unknown' | 'malformed' }
  | {
      readonly kind: 'access-point' | 'tx-dropped' | 'registered' | 'expired';
      readonly address: MacAddress;
    }
  | {
      readonly kind: 'protocol' | 'text' | 'elements' | 'request-elements' | 'response-elements';
      readonly bytes: Buffer;
    }
  | { readonly kind: 'network-id'; readonly networkId: Settings['networkId'] }
  | { readonly kind: 'frequency'; readonly frequency: Frequency }
  /** Null is a mode that has no name. */
  | { readonly kind: 'mode'; readonly mode: Mode | null }
  | { readonly kind: 'essid'; readonly essid: Essid }
  | { readonly kind: 'key'; readonly key: WepKey }
  | { readonly kind: 'bit-rates'; readonly bitsPerSecond: readonly number[] }
  | { readonly kind: 'modulations'; readonly mask: number }
  | { readonly kind: 'quality'; readonly quality: LegacyQuality }
  | { readonly kind: 'spy-threshold'; readonly address: MacAddress; readonly quality: LegacyQuality }
  | {
      readonly kind: 'michael-failure';
      readonly address: MacAddress;
      readonly flags: number;
      readonly sequence: Buffer;
    }
  | {
      readonly kind: 'pmkid-candidate';
      readonly address: MacAddress;
      readonly flags: number;
      readonly index: number;
    };
