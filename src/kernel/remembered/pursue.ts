import { hasErrno } from '../../native/system.js';
import type { InterfaceState } from '../interface-state.js';
import { connect, joinAdHoc } from '../nl80211/connect.js';
import { heldBySupplicant } from '../supplicants.js';

/** Has the kernel join the remembered open or WEP network, if there is one and the link is up. */
export function pursueWish(state: InterfaceState): void {
  const mode = state.joiningMode();
  if (mode === null) return;
  const { ssid, bssid, frequencyMhz, frequencyFixed } = state.wish();
  if (ssid === null || !state.link().up) return;
  const { nl80211 } = state.kernel;
  const target = { ssid, bssid, frequencyMhz };
  try {
    if (mode === 'ad-hoc') joinAdHoc(nl80211, state.id, target, state.secrets(), frequencyFixed);
    // With a passphrase the join is the supplicant's, and an open network of that name is not wanted.
    else if (state.secrets().passphrase === null) connect(nl80211, state.id, target, state.secrets());
  } catch (error) {
    throw hasErrno(error, 'EALREADY', 'EINPROGRESS') ? heldBySupplicant(state.id) : error;
  }
}
