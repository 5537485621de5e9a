import { IwkitError } from '../../common/errors.js';
import type { Bss } from '../../model/scan.js';
import { joinError } from '../../stack/rsn/failures.js';
import {
  chooseNetworks,
  type Candidate,
  type NetworkWish,
  type SecuritySupport,
} from '../../stack/rsn/security.js';
import type { InterfaceId } from '../nl80211/interface.js';
import { scanNow } from '../nl80211/scan.js';

export type TunedBss = Bss & { readonly frequencyMhz: number };

export interface Search {
  readonly wish: NetworkWish & { readonly frequencyMhz?: number | undefined };
  readonly support: SecuritySupport;
  /** Where the network was last: one channel is scanned in a hundredth of the time of all. */
  readonly likelyMhz?: number | undefined;
}

/** The access points to try, best first. It scans a second time before it gives up, since one scan can miss a beacon. */
export async function findCandidates(
  iface: InterfaceId,
  { wish, support, likelyMhz }: Search,
  signal: AbortSignal,
): Promise<Candidate<TunedBss>[]> {
  const startMs = performance.now();
  for (const frequencyMhz of [wish.frequencyMhz ?? likelyMhz, wish.frequencyMhz]) {
    const frequenciesMhz = frequencyMhz === undefined ? undefined : [frequencyMhz];
    const cells = await scanNow(iface, { ssid: wish.ssid, frequenciesMhz, signal });
    // The kernel remembers access points for half a minute after they have gone or changed.
    const maxAgeMs = performance.now() - startMs;
    const heard = cells.filter(
      (bss): bss is TunedBss =>
        bss.frequencyMhz !== null &&
        bss.frequencyMhz === (wish.frequencyMhz ?? bss.frequencyMhz) &&
        (bss.ageMs ?? 0) <= maxAgeMs,
    );
    const candidates = chooseNetworks(heard, wish, support);
    if (!(candidates instanceof IwkitError)) return candidates;
    if (candidates.code !== 'network-not-found') throw candidates;
  }
  throw joinError(wish.ssid, { cause: 'not-found' });
}
