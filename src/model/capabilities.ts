import type { SuiteSelector } from '../ieee80211/suites.js';
import type { Mode } from './settings.js';

export interface Capabilities {
  readonly modes: readonly Mode[];
  readonly ciphers: readonly SuiteSelector[];
  /** How the card reports strength; null if it does not. */
  readonly signalUnit: 'dBm' | 'percent' | null;
  /** Whether a scan can probe for a given name. */
  readonly directedScan: boolean;
}
