import type { Discards } from '../model/link.js';

/**
 * Why a received frame is dropped, and the counter of `iwconfig` that it adds to. Those with none are the
 * ordinary traffic of a shared channel. docs/stack.md says what each means.
 */
const RX_DROPS = {
  'short-header': 'misc',
  'short-body': 'misc',
  'too-long': 'misc',
  'unknown-type': 'misc',
  'not-for-us': null,
  'own-echo': null,
  'foreign-network': 'networkId',
  'wrong-direction': 'misc',
  'unknown-peer': 'misc',
  duplicate: null,
  'behind-window': 'misc',
  'no-key': 'crypt',
  'no-matching-key': 'crypt',
  'group-key-misuse': 'crypt',
  'bad-iv': 'crypt',
  'decrypt-failed': 'crypt',
  replay: 'crypt',
  countermeasures: 'crypt',
  'michael-failure': 'crypt',
  'fragment-to-group': 'fragment',
  'fragment-orphan': 'fragment',
  'fragment-out-of-order': 'fragment',
  'fragment-key-mismatch': 'fragment',
  'fragment-number-gap': 'fragment',
  'fragment-timeout': 'fragment',
  'fragment-incomplete': 'fragment',
  'amsdu-malformed': 'misc',
  'amsdu-injection': 'misc',
  'amsdu-weak-cipher': 'misc',
  'amsdu-to-group': 'misc',
  'amsdu-foreign-address': 'misc',
  unprotected: 'crypt',
  'port-closed': 'misc',
  'eapol-misaddressed': 'misc',
  'unprotected-management': 'crypt',
  'unexpected-protection': 'crypt',
  'bad-management-mic': 'crypt',
  'not-associated': 'misc',
} as const satisfies Record<string, keyof Discards | null>;

export type RxDropReason = keyof typeof RX_DROPS;
export const RX_DROP_REASONS = Object.keys(RX_DROPS) as readonly RxDropReason[];

/** Why a packet is not sent. The last three are for cards to count. */
export const TX_DROP_REASONS = [
  'malformed',
  'too-long',
  'not-connected',
  'unknown-peer',
  'foreign-source',
  'port-closed',
  'no-key',
  'key-exhausted',
  'countermeasures',
  'queue-full',
  'retry-limit',
  'channel-forbidden',
] as const;
export type TxDropReason = (typeof TX_DROP_REASONS)[number];

export class DropCounters<Reason extends string> {
  private readonly counts = new Map<Reason, number>();

  count(reason: Reason, frames = 1): void {
    this.counts.set(reason, this.of(reason) + frames);
  }

  of(reason: Reason): number {
    return this.counts.get(reason) ?? 0;
  }

  /** The reasons that have occurred. */
  snapshot(): Record<string, number> {
    return Object.fromEntries(this.counts);
  }
}

/** Sorts the drops into the counters of `iwconfig`. Missed beacons are for the MLME to count. */
export function discardsOf(
  received: DropCounters<RxDropReason>,
  sent: DropCounters<TxDropReason>,
): Omit<Discards, 'beacons'> {
  const discards = { networkId: 0, crypt: 0, fragment: 0, misc: 0, retries: sent.of('retry-limit') };
  for (const reason of RX_DROP_REASONS) {
    const counter = RX_DROPS[reason];
    if (counter !== null) discards[counter] += received.of(reason);
  }
  return discards;
}
