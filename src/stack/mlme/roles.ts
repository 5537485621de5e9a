/** What a stack can be told to be, and what it reports. */
import type { IwkitError } from '../../common/errors.js';
import type { MacAddress } from '../../ieee80211/address.js';
import type { WirelessEvent } from '../../model/events.js';
import type { JoinResult } from '../../model/link.js';
import type { DataCipher } from '../rsn/terms.js';

export type { DataCipher };

export interface WepKeys {
  /** Up to four slots, each empty or with 5 or 13 bytes. */
  readonly keys: readonly (Buffer | null)[];
  /** The slot that transmits, from 0. */
  readonly txIndex: number;
  /** Left out, a station tries open and then shared-key, and an access point accepts both. */
  readonly authentication?: 'open' | 'shared-key';
}

/** The network that a station wants. It scans, joins, rejoins and roams until it is told otherwise. */
export interface WantedNetwork {
  /** Null takes any name. */
  readonly ssid: Buffer | null;
  readonly bssid?: MacAddress;
  readonly frequencyMhz?: number;
  /** A WPA passphrase, a PSK as 64 hex digits, or a WEP key. With one, an open network is never joined. */
  readonly passphrase?: Buffer;
  /** The passphrase is one of WPA, and must not be exposed as a WEP key. */
  readonly wpaOnly?: boolean;
  readonly wep?: WepKeys;
}

export interface PersonalSecurity {
  readonly kind: 'wpa' | 'wpa2' | 'wpa3' | 'wpa2+wpa3';
  readonly passphrase: Buffer;
  /** By default TKIP under WPA, and CCMP-128 otherwise. */
  readonly pairwiseCiphers?: readonly DataCipher[];
  /** By default the weakest pairwise cipher. */
  readonly groupCipher?: DataCipher;
  /** Of management frames. By default required under WPA3, optional in transition mode, and else off. */
  readonly protection?: 'off' | 'optional' | 'required';
  readonly groupRekeyMs?: number;
  readonly pairwiseRekeyMs?: number;
}

/** The security of a network that this stack starts. An ad-hoc cell cannot have WPA3. */
export type OfferedSecurity =
  { readonly kind: 'open' } | ({ readonly kind: 'wep' } & WepKeys) | PersonalSecurity;

/** The newest amendment that a network uses: `b` has no OFDM, `g` (802.11a at 5 GHz) no WMM, `e` no HT. */
export type Generation = 'b' | 'g' | 'e' | 'n';

export interface ManagedRole {
  readonly mode: 'managed';
  /** Null stays idle, ready to scan. */
  readonly network: WantedNetwork | null;
}

export interface MasterRole {
  readonly mode: 'master';
  readonly ssid: Buffer;
  /** By default the first channel on which the country allows a network to start. */
  readonly frequencyMhz?: number;
  readonly security: OfferedSecurity;
  readonly hidden?: boolean;
  /** By default the newest that the card and the cipher allow. */
  readonly generation?: Generation;
  readonly beaconIntervalTu?: number;
  readonly maxStations?: number;
  readonly denied?: readonly MacAddress[];
  /** Stations must stay this far below the country's limit (802.11h). */
  readonly powerConstraintDb?: number;
}

/** Joins the cell of that name if a scan finds one, and else starts it. */
export interface AdHocRole {
  readonly mode: 'ad-hoc';
  readonly ssid: Buffer;
  readonly frequencyMhz?: number;
  /** A cell with a fixed BSSID never merges. */
  readonly bssid?: MacAddress;
  readonly security: OfferedSecurity;
}

export interface MonitorRole {
  readonly mode: 'monitor';
  readonly frequencyMhz?: number;
}

export type Role = ManagedRole | MasterRole | AdHocRole | MonitorRole;

/** The link that a stack has. In master mode, that is its own network. */
export interface Connection extends JoinResult {
  readonly sinceMs: number;
}

/**
 * `connected` means that the link carries traffic, so it follows the key handshake.
 * `join-failed` ends one round of attempts; another follows, after a pause.
 */
export type StackEvent = WirelessEvent | { readonly type: 'join-failed'; readonly error: IwkitError };
