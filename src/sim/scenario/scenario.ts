/** A scenario as its author writes it, in YAML or as an object. docs/simulator.md explains each key. */
import type { DataCipher, Generation } from '../../stack/mlme/roles.js';

export const SCENARIO_VERSION = 1;

export const SCENARIO_LIMITS = {
  bytes: 1024 * 1024,
  nesting: 16,
  aliases: 5000,
  radios: 1000,
  links: 10_000,
} as const;

export interface Scenario {
  readonly version: typeof SCENARIO_VERSION;
  /** Whose rules the radios follow. By default US. */
  readonly country?: string;
  /** On a virtual clock, the same seed gives the same run. By default 1. */
  readonly seed?: number;
  readonly air?: AirSpec;
  readonly accessPoints?: readonly AccessPointSpec[];
  readonly stations?: readonly StationSpec[];
  readonly links?: readonly LinkSpec[];
}

export interface AirSpec {
  readonly noiseDbm?: number;
  /** Of all frames and acknowledgements, on top of what a weak signal loses. */
  readonly lossPercent?: number;
  /** False lets frames take no time, so that a link is as fast as the processor. */
  readonly rateLimit?: boolean;
}

export interface RadioSpec {
  /** Repeats the entry. `{n}` in the name and the SSID becomes 0, 1, 2 and so on. */
  readonly count?: number;
  readonly address?: string;
  /** How much of the work the card does, and so how little the stack. By default `softmac`. */
  readonly card?: 'softmac' | 'halfmac' | 'fullmac';
  /** How strongly it is heard. Between two radios, the weaker figure holds in both directions. */
  readonly signalDbm?: number;
  readonly noiseDbm?: number;
  readonly lossPercent?: number;
  readonly powered?: boolean;
  readonly fragmentThreshold?: number;
  readonly rtsThreshold?: number;
  readonly channel?: number;
  /** By default `wpa2` with a passphrase, `wep` with a key, and else `open`. */
  readonly security?: 'open' | 'wep' | 'wpa' | 'wpa2' | 'wpa3' | 'wpa2+wpa3';
  readonly passphrase?: string;
  /** A WEP key: 10 or 26 hex digits, or 5 or 13 characters. */
  readonly key?: string;
  readonly authentication?: 'open' | 'shared-key';
  readonly ciphers?: readonly DataCipher[];
  readonly groupCipher?: DataCipher;
}

export interface AccessPointSpec extends RadioSpec {
  /** With a name, the access point is an interface too, which commands see. */
  readonly name?: string;
  /** `\xHH` is one byte. */
  readonly ssid: string;
  readonly hidden?: boolean;
  readonly protection?: 'off' | 'optional' | 'required';
  readonly generation?: Generation;
  readonly beaconIntervalTu?: number;
  readonly maxStations?: number;
  /** The stations that it refuses, by name or address. */
  readonly deny?: readonly string[];
  readonly powerConstraintDb?: number;
  readonly groupRekeySeconds?: number;
  readonly pairwiseRekeySeconds?: number;
}

export interface StationSpec extends RadioSpec {
  readonly name: string;
  readonly mode?: 'managed' | 'ad-hoc' | 'monitor';
  /** The network that it joins by itself. */
  readonly ssid?: string;
}

export interface LinkSpec {
  /** Two radios, each by its name, its address or the SSID that it offers. */
  readonly between: readonly [string, string];
  readonly signalDbm?: number;
  readonly lossPercent?: number;
}
