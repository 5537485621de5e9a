import type { MacAddress } from '../ieee80211/address.js';
import type { Mode } from './settings.js';
import type { Signal } from './signal.js';

/** What an interface is doing now. Unlike the settings, it never shows a wish. */
export interface LinkStatus {
  readonly address: MacAddress | null;
  /** The radio behind the interface, such as `phy0`. */
  readonly radio: string | null;
  readonly driver: string | null;
  /** Null for the kinds that Wireless Extensions have no name for, such as P2P and OCB. */
  readonly mode: Mode | null;
  readonly up: boolean;
  /** Which rfkill switch has turned the radio off. */
  readonly blocked: 'software' | 'hardware' | null;
  /** Associated, in an ad-hoc cell, or beaconing as an access point. */
  readonly connected: boolean;
  readonly ssid: Buffer | null;
  readonly bssid: MacAddress | null;
  readonly frequencyMhz: number | null;
  readonly widthMhz: number | null;
  readonly txPowerDbm: number | null;
  readonly work: WorkSplit;
}

/** `software` is iwkit's own stack or supplicant. */
export type Worker = 'card' | 'kernel' | 'software';

/** Who does each job of the link. Null where the driver does not let on, or nobody does it now. */
export type WorkSplit = Readonly<
  Record<
    'mlme' | 'handshake' | 'encapsulation' | 'fragmentation' | 'reassembly' | 'encryption' | 'decryption',
    Worker | null
  >
>;

/** Figures of the present link. What the card does not count is null. */
export interface LinkStatistics extends Signal {
  readonly txBitRateMbps: number | null;
  readonly rxBitRateMbps: number | null;
  readonly connectedSeconds: number | null;
  readonly rxPackets: number | null;
  readonly rxBytes: number | null;
  readonly txPackets: number | null;
  readonly txBytes: number | null;
  readonly txRetries: number | null;
  readonly txFailed: number | null;
  readonly missedBeacons: number | null;
  /** Discarded frames by reason. The names are the backend's own; the soft one has the most. */
  readonly rxDrops: Readonly<Record<string, number>>;
  readonly txDrops: Readonly<Record<string, number>>;
  /** The same, sorted into the counters of `iwconfig`. Null where that shows no statistics. */
  readonly discards: Discards | null;
}

export interface Discards {
  readonly networkId: number;
  readonly crypt: number;
  readonly fragment: number;
  readonly retries: number;
  readonly misc: number;
  readonly beacons: number;
}

/** What the radio has measured on one channel. */
export interface ChannelSurvey {
  readonly frequencyMhz: number;
  readonly inUse: boolean;
  readonly noiseDbm: number | null;
  readonly activeMs: number | null;
  readonly busyMs: number | null;
}

export interface JoinOptions {
  readonly ssid: Buffer | string;
  /** A WPA passphrase, a PSK as 64 hex digits, or a WEP key. With one, an open network is never joined. */
  readonly passphrase?: Buffer | string;
  readonly bssid?: MacAddress;
  readonly timeoutMs?: number;
  readonly signal?: AbortSignal;
}

export interface JoinResult {
  readonly ssid: Buffer;
  readonly bssid: MacAddress;
  readonly frequencyMhz: number;
  readonly security: 'open' | 'WEP' | 'WPA' | 'WPA2' | 'WPA3';
}
