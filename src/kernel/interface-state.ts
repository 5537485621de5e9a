import { ElementId, findElement, parseElements } from '../ieee80211/elements.js';
import type { Mode } from '../model/settings.js';
import { hasErrno } from '../native/system.js';
import type { Kernel } from './kernel.js';
import { interfaceGone, type Link } from './links.js';
import { findJoinedBss, type JoinedBss } from './nl80211/bss.js';
import * as nl from './nl80211/constants.generated.js';
import { getInterface, modeOf, type InterfaceId, type WirelessInterface } from './nl80211/interface.js';
import { getStation, type Station } from './nl80211/station.js';
import { getWiphy, getWiphyOutline, type Wiphy, type WiphyOutline } from './nl80211/wiphy.js';
import { recall } from './remembered/files.js';
import { SECRETS, WISHES, type Secrets, type Wish } from './remembered/records.js';

/** The modes in which an interface joins a network. */
export type JoiningMode = keyof typeof WISHES;

/** One interface at one moment. Each part is read when it is first wanted, and only once. */
export class InterfaceState {
  constructor(
    readonly kernel: Kernel,
    readonly id: InterfaceId,
  ) {}

  readonly iface = once((): WirelessInterface => getInterface(this.kernel.nl80211, this.id));

  readonly wiphy = once((): Wiphy => getWiphy(this.kernel.nl80211, this.id));

  /** The part of `wiphy` that is quick to read. */
  readonly outline = once((): WiphyOutline => getWiphyOutline(this.kernel.nl80211, this.id));

  readonly link = once((): Link => {
    const link = this.kernel.links.find(this.id.index);
    if (link) return link;
    throw interfaceGone(this.id);
  });

  readonly bss = once((): JoinedBss | null =>
    this.joiningMode() ? findJoinedBss(this.kernel.nl80211, this.id) : null,
  );

  /** The access point, if this is an associated station. */
  readonly accessPoint = once((): Station | null => {
    const bss = this.mode() === 'managed' ? this.bss() : null;
    return bss && getStation(this.kernel.nl80211, this.id, bss.peer);
  });

  /** What is remembered for the present mode, which must be one that joins. */
  readonly wish = once((): Wish => {
    const wish = recall(WISHES[this.joiningMode() ?? 'managed'], this.iface());
    const hasEnded = wish.carrierLosses !== null && this.link().carrierLosses > wish.carrierLosses;
    return hasEnded ? { ...wish, ssid: null, carrierLosses: null } : wish;
  });

  readonly secrets = once((): Secrets => recall(SECRETS, this.iface()));

  mode(): Mode | null {
    return modeOf(this.iface().type);
  }

  joiningMode(): JoiningMode | null {
    const mode = this.mode();
    return mode === 'managed' || mode === 'ad-hoc' ? mode : null;
  }

  /** The name of the BSS that the interface is in. */
  joinedSsid(): Buffer | null {
    const bss = this.bss();
    if (bss === null) return null;
    return this.iface().ssid ?? findElement(parseElements(bss.elements), ElementId.ssid)?.body ?? null;
  }

  /** Lets the kernel judge, as capabilities and user namespaces make that more than a look at the user id. */
  requirePrivilege(action: string): void {
    try {
      // It names no interface, so it fails either way; but privilege is checked first.
      this.kernel.nl80211.request(nl.CMD_GET_KEY, [], action);
    } catch (error) {
      if (!hasErrno(error, 'EINVAL')) throw error;
    }
  }

  /** The same interface, read anew. */
  again(): InterfaceState {
    return new InterfaceState(this.kernel, this.id);
  }
}

function once<Value>(read: () => Value): () => Value {
  let known: { value: Value } | undefined;
  return () => (known ??= { value: read() }).value;
}
