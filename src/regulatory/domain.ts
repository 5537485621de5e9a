import type { Channel } from '../ieee80211/channel.js';

/** What a country allows in one range of frequencies. */
export interface RegulatoryRule {
  readonly startMhz: number;
  readonly endMhz: number;
  readonly maxBandwidthMhz: number;
  readonly maxPowerDbm: number;
  /** A radio must listen for radar here (DFS). */
  readonly radar: boolean;
  /** No initiating radiation: a radio may answer here, but not probe or start a network. */
  readonly noIr: boolean;
  readonly noOutdoor: boolean;
  readonly noOfdm: boolean;
  /** Channels may be as wide as this range and those that adjoin it together. */
  readonly autoBandwidth: boolean;
}

export interface RegulatoryDomain {
  /** ISO 3166 alpha-2; `00` is the world, and the kernel has a few codes of its own, such as `98`. */
  readonly country: string;
  readonly dfsRegion: 'FCC' | 'ETSI' | 'JP' | null;
  readonly rules: readonly RegulatoryRule[];
}

/** A channel, with what the rules in force say of it. */
export interface RegulatedChannel extends Channel {
  readonly allowed: boolean;
  readonly maxPowerDbm: number | null;
  readonly radar: boolean;
  readonly noIr: boolean;
}
