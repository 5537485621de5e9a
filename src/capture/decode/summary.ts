import { IwkitError } from '../../common/errors.js';
import type { MacAddress } from '../../ieee80211/address.js';
import type { SecurityName } from '../../ieee80211/bss-security.js';
import { ssidText } from '../../ieee80211/ssid.js';
import type { Keyring } from './keyring.js';
import type { Network } from './networks.js';
import { PROBLEM_CAUSES, problemOf, snapLengthProblem, type DecodeProblem } from './problems.js';

export interface NetworkSummary {
  readonly bssid: MacAddress;
  /** Null if no frame names the network. */
  readonly ssid: string | null;
  readonly ssidHex: string | null;
  /** What its beacons offer; null if the capture has none. */
  readonly security: readonly SecurityName[] | null;
  /** Those under which something was decrypted. */
  readonly ciphers: readonly string[];
  /** Those that one of the keys fits. */
  readonly handshakes: number;
  readonly delivered: number;
  readonly decrypted: number;
  readonly dropped: Readonly<Record<string, number>>;
  /** Why some or all of its traffic stayed encrypted. */
  readonly problem: DecodeProblem | null;
}

export interface DecodeSummary {
  /** Every packet of the capture, of whatever kind. */
  readonly frames: number;
  /** Ethernet packets. One frame can hold several, and several fragments make one. */
  readonly delivered: number;
  /** Those of the delivered packets that were encrypted. */
  readonly decrypted: number;
  /** Frames that were lost, by reason. Management and control frames carry no packets, and are no loss. */
  readonly dropped: Readonly<Record<string, number>>;
  /** Those with traffic, busiest first. */
  readonly networks: readonly NetworkSummary[];
  readonly warnings: readonly string[];
}

/** The capture was read to its end, but its protected traffic stayed shut. */
export class NotDecryptedError extends IwkitError {
  constructor(
    readonly problem: DecodeProblem,
    readonly summary: DecodeSummary,
  ) {
    super('not-decrypted', problem.message, { hint: problem.hint });
  }
}

export function summariseNetworks(networks: readonly Network[], keyring: Keyring): NetworkSummary[] {
  const summaries = networks.map((network): NetworkSummary => {
    const { bssid, names, security, traffic } = network;
    const { handshakes, delivered, decrypted, dropped } = traffic;
    const [name] = names;
    const naming = { bssid, ssid: name ? ssidText(name) : null, ssidHex: name?.toString('hex') ?? null };
    const counts = { handshakes, delivered, decrypted, dropped: largestFirst(dropped) };
    return {
      ...naming,
      security,
      ciphers: [...traffic.ciphers],
      ...counts,
      problem: problemOf(network, keyring),
    };
  });
  return summaries.sort((a, b) => b.delivered - a.delivered || total(b.dropped) - total(a.dropped));
}

/** The one problem to report of a run that decrypted nothing; null if nothing was there to decrypt. */
export function mainProblem({ networks, dropped }: DecodeSummary, keyring: Keyring): DecodeProblem | null {
  const wanted = keyring.ssids.map((ssid) => ssid.toString('hex'));
  const named = networks.filter(({ ssidHex, problem }) => problem && ssidHex && wanted.includes(ssidHex));
  const problems = (named.length > 0 ? named : networks).flatMap(({ problem }) => problem ?? []);
  const cut = dropped['cut-short'];
  // A frame can be cut so short that it no longer names its network.
  if (cut) problems.unshift(snapLengthProblem(cut));
  const rank = ({ cause }: DecodeProblem): number => PROBLEM_CAUSES.indexOf(cause);
  return problems.sort((a, b) => rank(a) - rank(b))[0] ?? null;
}

/** Reasons that never came up are left out. */
export function largestFirst(counts: Readonly<Record<string, number>>): Record<string, number> {
  const entries = Object.entries(counts).filter(([, count]) => count > 0);
  return Object.fromEntries(entries.sort(([, a], [, b]) => b - a));
}

export function total(counts: Readonly<Record<string, number>>): number {
  return Object.values(counts).reduce((sum, count) => sum + count, 0);
}
