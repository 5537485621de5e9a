import { isIwkitError, type IwkitError } from '../../common/errors.js';
import type { MacAddress } from '../../ieee80211/address.js';
import { InterfaceState } from '../../kernel/interface-state.js';
import { openKernel, type Kernel } from '../../kernel/kernel.js';
import { interfaceGone, type LinkEvent } from '../../kernel/links.js';
import * as nl from '../../kernel/nl80211/constants.generated.js';
import { listInterfaces, type InterfaceId, type WirelessInterface } from '../../kernel/nl80211/interface.js';
import { getRegulatoryDomain } from '../../kernel/nl80211/regulatory.js';
import { recall, remember, whileLocked } from '../../kernel/remembered/files.js';
import { requireNoSupplicant } from '../../kernel/supplicants.js';
import { blockOf, driverOf } from '../../kernel/sysfs.js';
import { PacketSocket } from '../../native/packet-socket.js';
import type { RegulatoryDomain } from '../../regulatory/domain.js';
import { MonitorCard } from './monitor-card.js';
import { MonitorPair } from './monitor-pair.js';
import { LOAN, endLoan } from './record.js';
import { refusalOf } from './refusals.js';

/** What can happen to a radio behind the back of the stack that runs on it. */
export interface RadioWatcher {
  onRulesChanged(): void;
  /** rfkill, or somebody, has taken the monitors down; or they are up again. */
  onBlocked(blocked: boolean): void;
  onGone(): void;
  onError(error: IwkitError): void;
}

const UNBLOCK_POLL_MS = 1000;

/** A real card, taken from the kernel's own stack for as long as ours runs on it. */
export class BorrowedRadio {
  readonly card: MonitorCard;
  /** Such as `phy0`. */
  readonly radio: string | null;
  readonly driver: string | null;

  private readonly monitors: MonitorPair;
  private readonly socket: PacketSocket;
  private watcher: RadioWatcher | undefined;
  private unblockPoll: NodeJS.Timeout | undefined;

  /** `name` is the soft interface that will run on it. A refusal leaves the card as it was. */
  static async take(id: InterfaceId, name: string): Promise<BorrowedRadio> {
    const kernel = openKernel();
    try {
      const state = new InterfaceState(kernel, id);
      const iface = state.iface();
      const address = requireSuitable(state);
      return await whileLocked(() => {
        // After a crash, the card is still down from the last loan.
        remember(LOAN, iface, { name, wasUp: recall(LOAN, iface)?.wasUp === true || state.link().up });
        try {
          kernel.links.setUp(iface, false);
          return new BorrowedRadio(kernel, state, address);
        } catch (error) {
          endLoan(kernel, iface);
          throw error;
        }
      });
    } catch (error) {
      kernel.close();
      throw error;
    }
  }

  private constructor(
    private readonly kernel: Kernel,
    private readonly state: InterfaceState,
    address: MacAddress,
  ) {
    const wiphy = state.wiphy();
    this.radio = wiphy.name;
    this.driver = wiphy.name === null ? null : driverOf(wiphy.name);
    this.monitors = new MonitorPair(this.lender, address);
    try {
      this.socket = PacketSocket.open(this.monitors.plain.index);
    } catch (error) {
      this.monitors.close();
      throw error;
    }
    const ht = wiphy.bands.every(({ id, hasHt }) => hasHt || id > nl.BAND_5GHZ);
    const onError = (error: IwkitError): void => this.watcher?.onError(error);
    this.card = new MonitorCard({ address, ht, monitors: this.monitors, socket: this.socket, onError });
  }

  get lender(): WirelessInterface {
    return this.state.iface();
  }

  get domain(): RegulatoryDomain {
    return getRegulatoryDomain(this.kernel.nl80211, this.lender.wiphy);
  }

  watch(watcher: RadioWatcher): void {
    const { links, nl80211 } = this.kernel;
    const guarded = (react: () => void): void => {
      try {
        if (this.watcher) react();
      } catch (error) {
        if (!isIwkitError(error)) throw error;
        watcher.onError(error);
      }
    };
    const onRules = (): void => guarded(() => watcher.onRulesChanged());
    const onLinks = (event?: LinkEvent): void => {
      const ours = [this.lender, this.monitors.plain, this.monitors.active];
      if (!event || ours.some(({ index }) => index === event.index)) guarded(() => this.checkLinks(watcher));
    };
    this.watcher = watcher;
    nl80211.listen(['regulatory'], { onEvent: onRules, onOverrun: onRules });
    links.listen({ onEvent: onLinks, onOverrun: onLinks });
  }

  async giveBack(): Promise<void> {
    const { kernel, lender } = this;
    this.watcher = undefined;
    clearInterval(this.unblockPoll);
    try {
      this.socket.close();
      this.monitors.close();
      if (kernel.links.find(lender.index)) await whileLocked(() => endLoan(kernel, lender));
    } finally {
      kernel.close();
    }
  }

  /** Asks how things are now, since an event tells how they were. */
  private checkLinks(watcher: RadioWatcher): void {
    const { links } = this.kernel;
    const [lender, plain, active] = [this.lender, this.monitors.plain, this.monitors.active].map(
      ({ index }) => links.find(index),
    );
    if (!lender || !plain || !active) return watcher.onGone();
    // While it is up, the kernel tunes the radio and we cannot.
    if (lender.up) links.setUp(lender, false);
    if ((plain.up && active.up) || this.unblockPoll) return;
    this.unblockPoll = setInterval(() => this.tryUnblock(watcher), UNBLOCK_POLL_MS);
    watcher.onBlocked(true);
  }

  private tryUnblock(watcher: RadioWatcher): void {
    try {
      this.monitors.bringUp();
      clearInterval(this.unblockPoll);
      this.unblockPoll = undefined;
      watcher.onBlocked(false);
    } catch (error) {
      if (!isIwkitError(error)) throw error;
      if (error.code !== 'radio-blocked') watcher.onError(error);
    }
  }
}

/** Returns the card's address. */
function requireSuitable(state: InterfaceState): MacAddress {
  const { kernel, id } = state;
  const iface = state.iface();
  const wiphy = state.wiphy();
  const neighbours = listInterfaces(kernel.nl80211)
    .filter((other) => other.wiphy === iface.wiphy && other.index !== iface.index)
    .flatMap(({ index, name }) => (kernel.links.find(index)?.up ? [name] : []));
  const inUse = state.link().up && iface.ssid !== null;
  const blocked = wiphy.name === null ? null : blockOf(wiphy.name);
  const refusal = refusalOf({ name: id.name, wiphy, blocked, inUse, neighbours });
  // That a supplicant has the card says more than that it is in a network.
  if (refusal && refusal.code !== 'device-busy') throw refusal;
  if (iface.type === nl.IFTYPE_STATION) requireNoSupplicant(id);
  if (refusal) throw refusal;
  if (iface.address === null) throw interfaceGone(id);
  return iface.address;
}
