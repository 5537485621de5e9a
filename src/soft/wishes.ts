import type { MacAddress } from '../ieee80211/address.js';
import type { MasterRole, OfferedSecurity, PersonalSecurity, Role, WepKeys } from '../stack/mlme/roles.js';
import { parsePsk } from '../stack/rsn/credentials.js';

/**
 * What an interface has been told so far. Wireless Extensions set one thing at a time, in any order, while
 * the stack takes a whole role: this holds the pieces in between.
 */
export interface Wishes {
  readonly mode: Role['mode'];
  /** Null keeps the interface idle. */
  readonly ssid: Buffer | null;
  readonly bssid: MacAddress | null;
  readonly frequencyMhz: number | null;
  readonly wep: WepKeys;
  /** It takes precedence over the WEP keys. */
  readonly passphrase: Buffer | null;
  /** It came with a join: it may be a WEP key too, and is not to be tried on a network of another name. */
  readonly passphraseIsForSsid: boolean;
  /** How a network that this interface starts uses the passphrase. */
  readonly offer: Partial<Omit<PersonalSecurity, 'passphrase'>>;
  /** The rest of what an access point can be told. */
  readonly network: Omit<MasterRole, 'mode' | 'ssid' | 'frequencyMhz' | 'security'>;
}

export const NO_WEP_KEYS: WepKeys = { keys: [null, null, null, null], txIndex: 0 };

export const NO_WISHES: Wishes = {
  mode: 'managed',
  ssid: null,
  bssid: null,
  frequencyMhz: null,
  wep: NO_WEP_KEYS,
  passphrase: null,
  passphraseIsForSsid: false,
  offer: {},
  network: {},
};

export function withChanges(wishes: Wishes, changes: Partial<Wishes>): Wishes {
  const { ssid = wishes.ssid } = changes;
  const staysOnNetwork = ssid !== null && wishes.ssid?.equals(ssid) === true;
  const forgets = wishes.passphraseIsForSsid && !staysOnNetwork;
  return { ...wishes, ...(forgets && { passphrase: null, passphraseIsForSsid: false }), ...changes };
}

export function roleFor(wishes: Wishes): Role {
  const { mode, ssid, passphrase, wep } = wishes;
  const frequencyMhz = wishes.frequencyMhz ?? undefined;
  const bssid = wishes.bssid ?? undefined;
  if (mode === 'monitor') return { mode, frequencyMhz };
  // With no name to join or to offer, an interface of any mode can still scan.
  if (ssid === null) return { mode: 'managed', network: null };
  switch (mode) {
    case 'managed': {
      const secret = passphrase
        ? { passphrase, wpaOnly: !wishes.passphraseIsForSsid }
        : usesWep(wep)
          ? { wep }
          : {};
      return { mode, network: { ssid, bssid, frequencyMhz, ...secret } };
    }
    case 'ad-hoc':
      return { mode, ssid, bssid, frequencyMhz, security: offeredSecurity(wishes) };
    case 'master':
      return { ...wishes.network, mode, ssid, frequencyMhz, security: offeredSecurity(wishes) };
  }
}

export function startsNetworks(mode: Wishes['mode']): boolean {
  return mode === 'master' || mode === 'ad-hoc';
}

function usesWep({ keys, txIndex }: WepKeys): boolean {
  return Boolean(keys[txIndex]);
}

function offeredSecurity({ mode, passphrase, offer, wep }: Wishes): OfferedSecurity {
  if (passphrase === null) return usesWep(wep) ? { kind: 'wep', ...wep } : { kind: 'open' };
  // WPA3 has no ad-hoc form, and cannot start from a PSK in hex.
  const broadest = mode === 'master' && parsePsk(passphrase) === null ? 'wpa2+wpa3' : 'wpa2';
  return { ...offer, kind: offer.kind ?? broadest, passphrase };
}
