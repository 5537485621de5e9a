import { IwkitError } from '../../common/errors.js';
import { hasErrno } from '../../native/system.js';
import { GenericFamily } from '../netlink/generic.js';
import { NetlinkSocket } from '../netlink/socket.js';
import { NETLINK_GENERIC, openKernelTransport } from '../netlink/transport.js';

export type Nl80211 = GenericFamily<'config' | 'scan' | 'regulatory' | 'mlme'>;

/** A socket of its own to the kernel's wireless side; `no-wireless-support` if there is none. */
export function openNl80211(openTransport = openKernelTransport): Nl80211 {
  let socket: NetlinkSocket | undefined;
  try {
    socket = new NetlinkSocket(openTransport(NETLINK_GENERIC));
    return new GenericFamily(socket, 'nl80211');
  } catch (cause) {
    socket?.close();
    if (!hasErrno(cause, 'ENOENT', 'EPROTONOSUPPORT', 'EAFNOSUPPORT')) throw cause;
    throw new IwkitError('no-wireless-support', 'This kernel has no wireless support (nl80211).', {
      hint: "Load the card's driver, which brings it along; or try the simulator: `iwkit sim start`.",
      cause,
    });
  }
}
