/** Turns a change of the remembered settings into a join: now, at link-up, or by the supplicant. */
import { isIwkitError } from '../../common/errors.js';
import { sleep } from '../../common/sleep.js';
import type { InterfaceState } from '../../kernel/interface-state.js';
import { disconnect, leaveAdHoc } from '../../kernel/nl80211/connect.js';
import { listInterfaces } from '../../kernel/nl80211/interface.js';
import { forgetAllBut, remember, whileLocked } from '../../kernel/remembered/files.js';
import { pursueWish } from '../../kernel/remembered/pursue.js';
import { WISHES, type Wish } from '../../kernel/remembered/records.js';
import { heldBySupplicant } from '../../kernel/supplicants.js';
import { connectToService } from '../../service/client.js';
import type { LinkUpApi } from '../../service/hosts/link-up.js';
import { startService } from '../../service/start.js';
import { joinInBackground } from './join.js';
import { invalid, requireJoiningMode } from './refusals.js';

/** A FullMAC card reports a disconnection a little after it has accepted the request. */
const DISCONNECT_TIMEOUT_MS = 2000;
const DISCONNECT_POLL_MS = 20;

/** Runs `change` on a state that no other command alters meanwhile. If it returns true, the service is told. */
export async function changeRemembered(
  stale: InterfaceState,
  change: (state: InterfaceState) => boolean | Promise<boolean>,
): Promise<void> {
  const wasDown = !stale.again().link().up;
  const hasChanged = await whileLocked(() => {
    forgetAllBut(listInterfaces(stale.kernel.nl80211));
    return change(stale.again());
  });
  // Outside the lock, which the service takes too.
  if (hasChanged) await tellService(stale.again(), wasDown);
}

/** Ends the present link, remembers `wish`, and goes after it. Within `changeRemembered`. */
export async function restart(state: InterfaceState, wish: Wish): Promise<true> {
  const mode = requireJoiningMode(state, 'network to join');
  if (mode === 'ad-hoc') {
    const placed = { ...wish, frequencyMhz: wish.frequencyMhz ?? firstAdHocFrequencyMhz(state) };
    leaveAdHoc(state.kernel.nl80211, state.id);
    remember(WISHES[mode], state.iface(), placed);
  } else {
    const isFree = await release(state);
    // The supplicant rejoins by itself, so under a passphrase the name outlasts a disconnection.
    const carrierLosses = state.secrets().passphrase === null ? state.again().link().carrierLosses : null;
    remember(WISHES[mode], state.iface(), { ...wish, carrierLosses });
    if (!isFree && wish.ssid !== null) throw heldBySupplicant(state.id);
  }
  pursueWish(state.again());
  return true;
}

/** Clears the name, as a disconnection does. Within `changeRemembered`. */
export function forgetName(state: InterfaceState): boolean {
  const mode = state.joiningMode();
  if (mode === null || state.wish().ssid === null) return false;
  remember(WISHES[mode], state.iface(), { ...state.wish(), ssid: null, carrierLosses: null });
  return true;
}

/** Disconnects a station; false if the link is another program's. */
export async function release(state: InterfaceState): Promise<boolean> {
  if (!disconnect(state.kernel.nl80211, state.id)) return false;
  for (let waitedMs = 0; waitedMs < DISCONNECT_TIMEOUT_MS; waitedMs += DISCONNECT_POLL_MS) {
    if (state.again().iface().ssid === null) break;
    await sleep(DISCONNECT_POLL_MS);
  }
  return true;
}

function firstAdHocFrequencyMhz(state: InterfaceState): number {
  const channel = state.wiphy().channels.find(({ allowed, noIr }) => allowed && !noIr);
  if (channel) return channel.frequencyMhz;
  throw invalid(
    `${state.id.name} may start a network on no channel.`,
    'Set the country: `iwkit reg set CC`.',
  );
}

/** `wasDown`: before the change. A link that has come up since then is still to be joined. */
async function tellService(state: InterfaceState, wasDown: boolean): Promise<void> {
  const mode = state.joiningMode();
  const { ssid, bssid, frequencyMhz } = state.wish();
  const { passphrase } = state.secrets();
  if (mode === 'managed' && ssid !== null && passphrase !== null) {
    const network = { ssid, passphrase, bssid: bssid ?? undefined, frequencyMhz: frequencyMhz ?? undefined };
    return joinInBackground(state.id, network);
  }
  // A station that was up has been connected already; a cell is joined again at every link-up.
  const isNeeded = mode !== null && ssid !== null && (mode === 'ad-hoc' || wasDown || !state.link().up);
  try {
    const service = await (isNeeded ? startService() : connectToService());
    await service
      ?.host<LinkUpApi>('link-up')('review', state.id)
      .finally(() => service.close());
  } catch (error) {
    // A service that was only to hear that it has nothing to do may as well be gone.
    if (isNeeded || !isIwkitError(error)) throw error;
  }
}
