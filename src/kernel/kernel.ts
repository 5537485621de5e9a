import { Links } from './links.js';
import { openKernelTransport } from './netlink/transport.js';
import { openNl80211, type Nl80211 } from './nl80211/socket.js';

/** The two sockets that most work on a card needs: nl80211 knows the radio, and rtnetlink whether it is up. */
export interface Kernel {
  readonly nl80211: Nl80211;
  readonly links: Links;
  close(): void;
}

export function openKernel(openTransport = openKernelTransport): Kernel {
  const nl80211 = openNl80211(openTransport);
  try {
    const links = new Links(openTransport);
    const close = (): void => {
      nl80211.close();
      links.close();
    };
    return { nl80211, links, close };
  } catch (error) {
    nl80211.close();
    throw error;
  }
}
