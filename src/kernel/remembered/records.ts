/** What Wireless Extensions kept in the kernel for each interface, and nl80211 does not. */
import type { MacAddress } from '../../ieee80211/address.js';
import { MAX_SSID_LENGTH } from '../../ieee80211/ssid.js';
import { MAX_SPY_ADDRESSES, type SpyThresholds } from '../../model/spy.js';
import { WEP_CIPHER_BY_LENGTH, type WepKeys } from '../nl80211/connect.js';
import type { RecordKind } from './files.js';
import { address, bytes, check, count, fields, hex, list, number, optional } from './json.js';

export const WEP_SLOTS = 4;

/** The network that the user has asked for. Null leaves the choice to the card; without a name there is no join. */
export interface Wish {
  readonly ssid: Buffer | null;
  readonly bssid: MacAddress | null;
  readonly frequencyMhz: number | null;
  /** False for the frequency that was picked for a new ad-hoc cell. */
  readonly frequencyFixed: boolean;
  /**
   * The link's `carrierLosses` when the join was asked for. A disconnection clears the name, and a higher
   * count shows that there was one, though no process was there to see it. Null if the name lasts.
   */
  readonly carrierLosses: number | null;
}

export interface Secrets extends WepKeys {
  /** For WPA. It takes the place of the WEP keys. */
  readonly passphrase: Buffer | null;
}

export interface SpyList {
  readonly addresses: readonly MacAddress[];
  readonly thresholds: SpyThresholds | null;
  /** When the list was last read, since 1970. */
  readonly readAtMs: number;
}

function wishKind(name: string): RecordKind<Wish> {
  return {
    name,
    secret: false,
    empty: { ssid: null, bssid: null, frequencyMhz: null, frequencyFixed: false, carrierLosses: null },
    encode: (wish) => ({ ...wish, ssid: hex(wish.ssid) }),
    decode(json) {
      const { ssid, bssid, frequencyMhz, frequencyFixed, carrierLosses } = fields(json);
      return {
        ssid: optional(ssid, (text) => bytes(text, (length) => length > 0 && length <= MAX_SSID_LENGTH)),
        bssid: optional(bssid, address),
        frequencyMhz: optional(frequencyMhz, count),
        frequencyFixed: frequencyFixed === true,
        carrierLosses: optional(carrierLosses, number),
      };
    },
  };
}

/** Each mode has its own; the keys are common to both. */
export const WISHES = { managed: wishKind('managed'), 'ad-hoc': wishKind('ad-hoc') } as const;

export const SECRETS: RecordKind<Secrets> = {
  name: 'keys',
  secret: true,
  empty: { slots: Array<null>(WEP_SLOTS).fill(null), txSlot: null, passphrase: null },
  encode: ({ slots, txSlot, passphrase }) => ({ slots: slots.map(hex), txSlot, passphrase: hex(passphrase) }),
  decode(json) {
    const { slots, txSlot, passphrase } = fields(json);
    const keys = list(slots, WEP_SLOTS).map((slot) =>
      optional(slot, (text) => bytes(text, (length) => WEP_CIPHER_BY_LENGTH.has(length))),
    );
    return {
      slots: check(keys, keys.length === WEP_SLOTS),
      txSlot: optional(txSlot, (slot) => check(number(slot), number(slot) in keys)),
      passphrase: optional(passphrase, bytes),
    };
  },
};

export const SPY_LIST: RecordKind<SpyList> = {
  name: 'spy',
  secret: false,
  empty: { addresses: [], thresholds: null, readAtMs: 0 },
  encode: (spyList) => spyList,
  decode(json) {
    const { addresses, thresholds, readAtMs } = fields(json);
    return {
      addresses: list(addresses, MAX_SPY_ADDRESSES).map(address),
      thresholds: optional(thresholds, (pair) => ({
        lowDbm: number(fields(pair).lowDbm),
        highDbm: number(fields(pair).highDbm),
      })),
      readAtMs: number(readAtMs),
    };
  },
};
