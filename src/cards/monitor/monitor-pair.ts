import type { MacAddress } from '../../ieee80211/address.js';
import { openKernel, type Kernel } from '../../kernel/kernel.js';
import { attr } from '../../kernel/netlink/attributes.js';
import * as nl from '../../kernel/nl80211/constants.generated.js';
import { on, setChannel, type InterfaceId, type WirelessInterface } from '../../kernel/nl80211/interface.js';
import { getSurvey } from '../../kernel/nl80211/station.js';
import { getWiphy } from '../../kernel/nl80211/wiphy.js';
import type { ChannelSurvey } from '../../model/link.js';
import { hasErrno } from '../../native/system.js';
import type { RegulatedChannel } from '../../regulatory/domain.js';
import { usableChannels } from './refusals.js';

/** An interface's MTU also limits what is injected. Older kernels allow a monitor only the second. */
const MTUS = [4096, 2304];
const MBM_PER_DBM = 100;

/**
 * The two monitor interfaces that let a program be a station. Frames go through a plain one; the other is
 * "active" and has the station's address, so that the hardware acknowledges what is sent there.
 * They belong to a netlink socket, and the kernel deletes them if this process dies.
 */
export class MonitorPair {
  readonly plain: InterfaceId;
  readonly active: InterfaceId;
  /** The longest packet that can be injected, with its radiotap header. */
  readonly mtu: number;

  private readonly kernel: Kernel = openKernel();
  private readonly made: InterfaceId[] = [];
  private frequencyMhz: number | null = null;
  private powerDbm: number | null = null;

  /** Every other interface of the radio must be down. */
  constructor(
    private readonly lender: WirelessInterface,
    address: MacAddress,
  ) {
    try {
      this.plain = this.add('mon', []);
      this.active = this.add('ack', [nl.MNTR_FLAG_ACTIVE]);
      this.kernel.links.setAddress(this.active, address);
      this.mtu = MTUS.find((mtu) => this.trySetMtu(mtu)) ?? 0;
      this.bringUp();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** In this order: the radio only listens if a plain monitor has a channel before the active one comes. */
  bringUp(): void {
    const { links, nl80211 } = this.kernel;
    links.setUp(this.active, false);
    links.setUp(this.plain, true);
    const channel = this.channels().find(({ allowed }) => allowed);
    if (channel) setChannel(nl80211, this.plain, channel.frequencyMhz);
    this.frequencyMhz = channel?.frequencyMhz ?? null;
    this.powerDbm = null;
    links.setUp(this.active, true);
  }

  channels(): RegulatedChannel[] {
    return [...usableChannels(getWiphy(this.kernel.nl80211, this.plain))];
  }

  survey(): ChannelSurvey[] {
    return getSurvey(this.kernel.nl80211, this.plain);
  }

  tune(frequencyMhz: number, powerDbm: number): void {
    if (frequencyMhz !== this.frequencyMhz) setChannel(this.kernel.nl80211, this.plain, frequencyMhz);
    this.frequencyMhz = frequencyMhz;
    if (powerDbm !== this.powerDbm) this.limitPower(powerDbm);
    this.powerDbm = powerDbm;
  }

  /** Closing the socket would delete them too, but only some time later. */
  close(): void {
    try {
      for (const iface of this.made.splice(0).reverse()) this.delete(iface);
    } finally {
      this.kernel.close();
    }
  }

  private add(suffix: string, flags: readonly number[]): InterfaceId {
    const name = `iwk${this.lender.wiphy}${suffix}`;
    const attributes = [
      attr.u32(nl.ATTR_WIPHY, this.lender.wiphy),
      attr.string(nl.ATTR_IFNAME, name),
      attr.u32(nl.ATTR_IFTYPE, nl.IFTYPE_MONITOR),
      flags.length > 0 && attr.nested(nl.ATTR_MNTR_FLAGS, flags.map(attr.flag)),
      attr.flag(nl.ATTR_SOCKET_OWNER),
    ];
    const reply = this.kernel.nl80211.request(
      nl.CMD_NEW_INTERFACE,
      attributes,
      `add a monitor to ${this.lender.name}`,
    );
    const iface = { index: reply.u32(nl.ATTR_IFINDEX) ?? 0, name };
    this.made.push(iface);
    return iface;
  }

  private delete(iface: InterfaceId): void {
    try {
      this.kernel.nl80211.request(nl.CMD_DEL_INTERFACE, [on(iface)], `delete ${iface.name}`);
    } catch (error) {
      if (!hasErrno(error, 'ENODEV')) throw error;
    }
  }

  private trySetMtu(mtu: number): boolean {
    try {
      this.kernel.links.setMtu(this.plain, mtu);
      return true;
    } catch (error) {
      if (hasErrno(error, 'EINVAL')) return false;
      throw error;
    }
  }

  /** For this interface and not for the radio, so that the limit ends with it. */
  private limitPower(powerDbm: number): void {
    const attributes = [
      on(this.plain),
      attr.u32(nl.ATTR_WIPHY_TX_POWER_SETTING, nl.TX_POWER_LIMITED),
      attr.u32(nl.ATTR_WIPHY_TX_POWER_LEVEL, Math.max(Math.floor(powerDbm), 0) * MBM_PER_DBM),
    ];
    try {
      this.kernel.nl80211.request(nl.CMD_SET_WIPHY, attributes, `limit the power of ${this.lender.name}`);
    } catch (error) {
      // The kernel still holds such a driver to the country's limit.
      if (!hasErrno(error, 'EOPNOTSUPP')) throw error;
    }
  }
}
