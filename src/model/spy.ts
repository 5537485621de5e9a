import type { MacAddress } from '../ieee80211/address.js';
import type { Signal } from './signal.js';

export const MAX_SPY_ADDRESSES = 8;

export interface SpyEntry extends Signal {
  readonly address: MacAddress;
  /** Heard since the list was last read. */
  readonly updated: boolean;
}

/** A legacy driver that does not measure in dBm takes and gives these on its own scale. */
export interface SpyThresholds {
  readonly lowDbm: number;
  readonly highDbm: number;
}

/** Watches how well a few chosen stations are heard. */
export interface Spy {
  list(): Promise<SpyEntry[]>;
  /** Replaces the watched addresses. */
  watch(addresses: readonly MacAddress[]): Promise<void>;
  thresholds(): Promise<SpyThresholds | null>;
  /** A watched signal that falls below the low one or rises above the high one raises an event. */
  setThresholds(thresholds: SpyThresholds | null): Promise<void>;
}
