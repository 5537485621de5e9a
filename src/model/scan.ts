import type { MacAddress } from '../ieee80211/address.js';
import type { LegacyRecord } from './legacy.js';
import type { Signal } from './signal.js';

/** One BSS as a scan saw it. `describeNetwork` decodes its elements. */
export interface Bss extends Signal {
  readonly bssid: MacAddress;
  readonly frequencyMhz: number | null;
  /** The Capability Information field. */
  readonly capability: number;
  readonly beaconIntervalTu: number | null;
  readonly tsfUs: bigint | null;
  readonly ageMs: number | null;
  /** The elements of the latest beacon or probe response, as they were sent. */
  readonly elements: Buffer;
  /** The interface is associated with this BSS, or has joined it. */
  readonly joined: boolean;
  /** All that a legacy driver said of this BSS, in its own order. */
  readonly records?: readonly LegacyRecord[];
}

export interface ScanOptions {
  /** Probes for this name, which finds a hidden network. It does not filter the result. */
  readonly ssid?: Buffer | string;
  /** Reads what the card remembers, and starts no scan. */
  readonly cached?: boolean;
  readonly signal?: AbortSignal;
}

export interface ScanResult {
  /** No scan was made: the caller asked for that, or lacks the privilege for a plain scan. */
  readonly cached: boolean;
  /** In the card's own order. */
  readonly cells: readonly Bss[];
}
