import { IwkitError } from '../../common/errors.js';
import type { Bss } from '../../model/scan.js';
import { joinError } from '../../stack/rsn/failures.js';
import {
  chooseNetworks,
  isWanted,
  type Candidate,
  type NetworkWish,
  type SecuritySupport,
} from '../../stack/rsn/security.js';
import { readScan } from '../nl80211/bss.js';
import type { InterfaceState } from '../interface-state.js';
import { scanNow } from '../nl80211/scan.js';

export type TunedBss = Bss & { readonly frequencyMhz: number };

export interface Search {
  readonly wish: NetworkWish & { readonly frequencyMhz?: number | undefined };
  readonly support: SecuritySupport;
  /** The channel of the link before. */
  readonly lastMhz?: number | undefined;
}

/** As long as the kernel itself trusts what a scan has found. */
const RECENT_MS = 30_000;

/**
 * The access points to try, best first. All channels take seconds, so the first scan keeps to those on
 * which the network was heard lately, if there are any. Only a second scan can show that it is not there.
 */
export async function findCandidates(
  state: InterfaceState,
  search: Search,
  signal: AbortSignal,
): Promise<Candidate<TunedBss>[]> {
  const { wish, support } = search;
  const fixed = wish.frequencyMhz === undefined ? undefined : [wish.frequencyMhz];
  const startMs = performance.now();
  for (const frequenciesMhz of [fixed ?? likelyFrequencies(state, search), fixed]) {
    const cells = await scanNow(state.id, { ssid: wish.ssid, frequenciesMhz, signal });
    // The kernel also lists access points that have since gone or changed.
    const heard = heardWithin(cells, performance.now() - startMs).filter(
      (bss) => fixed?.includes(bss.frequencyMhz) ?? true,
    );
    const candidates = chooseNetworks(heard, wish, support);
    if (!(candidates instanceof IwkitError)) return candidates;
    if (candidates.code !== 'network-not-found') throw candidates;
  }
  throw joinError(wish.ssid, { cause: 'not-found' });
}

function likelyFrequencies(state: InterfaceState, { wish, lastMhz }: Search): number[] | undefined {
  const recent = heardWithin(readScan(state.kernel.nl80211, state.id), RECENT_MS).filter((bss) =>
    isWanted(bss, wish),
  );
  const isLikely = (frequencyMhz: number): boolean =>
    frequencyMhz === lastMhz || recent.some((bss) => bss.frequencyMhz === frequencyMhz);
  // The country may have changed since, and the kernel refuses a scan that has no allowed channel.
  const channels = state
    .wiphy()
    .channels.filter(({ allowed, frequencyMhz }) => allowed && isLikely(frequencyMhz));
  return channels.length > 0 ? channels.map(({ frequencyMhz }) => frequencyMhz) : undefined;
}

function heardWithin(cells: readonly Bss[], maxAgeMs: number): TunedBss[] {
  return cells.filter((bss): bss is TunedBss => bss.frequencyMhz !== null && (bss.ageMs ?? 0) <= maxAgeMs);
}
