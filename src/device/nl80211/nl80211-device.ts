import { isIwkitError } from '../../common/errors.js';
import type { EventQueue } from '../../common/event-queue.js';
import { MAX_SSID_LENGTH } from '../../ieee80211/ssid.js';
import { InterfaceState } from '../../kernel/interface-state.js';
import { openKernel, type Kernel } from '../../kernel/kernel.js';
import { openKernelTransport, type OpenTransport } from '../../kernel/netlink/transport.js';
import { readScan } from '../../kernel/nl80211/bss.js';
import { leaveAdHoc } from '../../kernel/nl80211/connect.js';
import { getInterface, type InterfaceId } from '../../kernel/nl80211/interface.js';
import { getRegulatoryDomain } from '../../kernel/nl80211/regulatory.js';
import { requireUp, scanNow } from '../../kernel/nl80211/scan.js';
import { getSurvey } from '../../kernel/nl80211/station.js';
import { heldBySupplicant } from '../../kernel/supplicants.js';
import type { Capabilities } from '../../model/capabilities.js';
import type { DeviceEvent } from '../../model/events.js';
import type { ChannelSurvey, JoinOptions, JoinResult, LinkStatistics, LinkStatus } from '../../model/link.js';
import type { PrivateCommands } from '../../model/private-commands.js';
import type { ScanOptions, ScanResult } from '../../model/scan.js';
import type { SettingName, Settings, SettingSelector } from '../../model/settings.js';
import type { GoverningDomain, WirelessDevice } from '../../model/wireless-device.js';
import { hasErrno } from '../../native/system.js';
import type { RegulatedChannel } from '../../regulatory/domain.js';
import { join, leave, whoShakesHands } from './join.js';
import { forgetPassphrase, setPassphrase } from './key-settings.js';
import { describeCapabilities, describeLink, measureLink } from './link.js';
import { invalid } from './refusals.js';
import { getSetting, setSetting } from './settings.js';
import { createSpy } from './spy.js';
import { changeRemembered, forgetName, release, restart } from './wishes.js';

/** Null if nl80211 does not know that interface, or this kernel has no nl80211. */
export function openNl80211Device(name: string, openTransport = openKernelTransport): WirelessDevice | null {
  let kernel: Kernel | undefined;
  try {
    kernel = openKernel(openTransport);
    const link = kernel.links.find(name);
    if (link) return new Nl80211Device(kernel, getInterface(kernel.nl80211, link), openTransport);
  } catch (error) {
    kernel?.close();
    if (isIwkitError(error, 'no-wireless-support', 'device-gone')) return null;
    throw error;
  }
  kernel.close();
  return null;
}

class Nl80211Device implements WirelessDevice {
  readonly name: string;
  readonly backend = 'nl80211';
  readonly spy = createSpy(() => this.fresh());
  /** Private commands exist only as ioctls, so these are the one case in which such a card is sent any. */
  readonly privateCommands: PrivateCommands = {
    list: async () => (await this.openPrivateCommands()).list(),
    run: async (name, values, index) => (await this.openPrivateCommands()).run(name, values, index),
  };
  private readonly id: InterfaceId;
  private readonly queues = new Set<EventQueue<DeviceEvent>>();
  private shared: InterfaceState | undefined;

  constructor(
    private readonly kernel: Kernel,
    { index, name }: InterfaceId,
    private readonly openTransport: OpenTransport,
  ) {
    this.name = name;
    this.id = { index, name };
  }

  async status(): Promise<LinkStatus> {
    // The service may be another user's, or ailing; all the rest can still be told.
    const handshake =
      this.state().mode() === 'managed' ? await whoShakesHands(this.id).catch(() => null) : null;
    return describeLink(this.state(), handshake);
  }

  async statistics(): Promise<LinkStatistics> {
    return measureLink(this.state());
  }

  async capabilities(): Promise<Capabilities> {
    return describeCapabilities(this.state());
  }

  async channels(): Promise<RegulatedChannel[]> {
    return [...this.state().wiphy().channels];
  }

  async survey(): Promise<ChannelSurvey[]> {
    return getSurvey(this.kernel.nl80211, this.id);
  }

  async regulatoryDomain(): Promise<GoverningDomain> {
    return getRegulatoryDomain(this.kernel.nl80211, this.state().iface().wiphy);
  }

  async get<Name extends SettingName>(name: Name, selector: SettingSelector = {}): Promise<Settings[Name]> {
    return getSetting(this.state(), name, selector);
  }

  async set<Name extends SettingName>(name: Name, value: Settings[Name]): Promise<void> {
    await setSetting(this.fresh(), name, value);
  }

  async setPassphrase(passphrase: Buffer): Promise<void> {
    await setPassphrase(this.privileged('set the passphrase of'), passphrase);
  }

  async scan({ ssid: given, cached = false, signal }: ScanOptions = {}): Promise<ScanResult> {
    const ssid = given === undefined ? undefined : Buffer.from(given);
    if (ssid && ssid.length > MAX_SSID_LENGTH)
      throw invalid(`A network name has at most ${MAX_SSID_LENGTH} bytes.`);
    try {
      if (!cached)
        return { cached: false, cells: await scanNow(this.id, { ssid, signal }, this.openTransport) };
    } catch (error) {
      // What others have scanned is open to anybody, but would not answer a probe for a name.
      if (ssid || !hasErrno(error, 'EPERM')) throw error;
    }
    requireUp(this.kernel, this.id);
    return { cached: true, cells: readScan(this.kernel.nl80211, this.id) };
  }

  async join(options: JoinOptions): Promise<JoinResult> {
    const before = this.privileged('join a network on');
    const wish = before.mode() === 'managed' ? before.wish() : null;
    // Or else bringing the link up would start a second join, to the remembered network.
    if (wish?.ssid) await changeRemembered(before, forgetName);
    try {
      return await join(this.id, options);
    } catch (error) {
      // A failed join leaves the card as it was; if that fails too, the first cause is the one to tell.
      if (wish?.ssid) await changeRemembered(before, (now) => restart(now, wish)).catch(() => undefined);
      throw error;
    }
  }

  async leave(): Promise<void> {
    const state = this.privileged('disconnect');
    await leave(this.id);
    await changeRemembered(state, async (now) => {
      const hasForgotten = forgetName(now);
      forgetPassphrase(now);
      if (now.mode() === 'ad-hoc') leaveAdHoc(this.kernel.nl80211, this.id);
      else if (now.mode() === 'managed' && !(await release(now))) throw heldBySupplicant(this.id);
      return hasForgotten;
    });
  }

  async events({ signal }: { readonly signal?: AbortSignal } = {}): Promise<
    AsyncIterableIterator<DeviceEvent>
  > {
    const { InterfaceEvents } = await import('./events.js');
    const onClose = (): void => void this.queues.delete(queue);
    const { queue } = new InterfaceEvents(this.fresh(), this.openTransport, { signal, onClose });
    this.queues.add(queue);
    return queue;
  }

  close(): void {
    for (const queue of this.queues) queue.end();
    this.kernel.close();
  }

  /** Queries that start together, as the dozen of `iwconfig` do, share one reading of the kernel. */
  private state(): InterfaceState {
    if (!this.shared) queueMicrotask(() => (this.shared = undefined));
    return (this.shared ??= new InterfaceState(this.kernel, this.id));
  }

  private fresh(): InterfaceState {
    this.shared = undefined;
    return new InterfaceState(this.kernel, this.id);
  }

  private privileged(verb: string): InterfaceState {
    const state = this.fresh();
    state.requirePrivilege(`${verb} ${this.name}`);
    return state;
  }

  private async openPrivateCommands(): Promise<PrivateCommands> {
    const { wextPrivateCommands } = await import('../wext/private-commands.js');
    return wextPrivateCommands(this.fresh().iface().name);
  }
}
