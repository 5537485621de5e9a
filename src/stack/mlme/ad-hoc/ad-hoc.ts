import { Alarm, type Timer } from '../../../common/clock.js';
import { IwkitError } from '../../../common/errors.js';
import { ADDRESS_LENGTH, isGroupAddress, readAddress, type MacAddress } from '../../../ieee80211/address.js';
import { ReasonCode } from '../../../ieee80211/codes.js';
import { describeNetwork } from '../../../ieee80211/describe-network.js';
import { ElementId, buildElement } from '../../../ieee80211/elements.js';
import { littleEndian16 } from '../../../ieee80211/fields.js';
import { CapabilityBit, type ManagementFrame } from '../../../ieee80211/management-frame.js';
import type { Bss } from '../../../model/scan.js';
import type { RegulatedChannel } from '../../../regulatory/domain.js';
import type { DataPathEvent, ReceivedEapol } from '../../link/host.js';
import type { AccessPolicy } from '../../rsn/access-policy.js';
import { Beaconer, DEFAULT_BEACON_INTERVAL_TU } from '../beaconer.js';
import { installWepKeys, policyOf, securityName } from '../keys.js';
import type { Machine, MlmeContext, RekeyKind } from '../machine.js';
import { phyOn, rateElements, type Phy } from '../phy.js';
import { mayInitiate } from '../radio.js';
import type { AdHocRole, Connection } from '../roles.js';
import { Neighbours } from './neighbours.js';

interface Cell {
  readonly connection: Connection;
  readonly beaconer: Beaconer;
  readonly neighbours: Neighbours;
}

/** A member that is alone looks this often for a cell of its name on another channel. */
const LONELY_SCAN_MS = 30_000;
/** Timestamps are late by the time that they are read. Cells closer in age than this count as twins. */
const TWIN_AGE_US = 20_000n;
const NO_ATIM_WINDOW = 0;
const LOCAL_ADDRESS_BIT = 0x02;
const GROUP_ADDRESS_BIT = 0x01;

/** Ad-hoc mode (IEEE 802.11-2020, 11.1.3.5 and 11.1.5). Of two cells with one name, the older takes in the other. */
export class AdHoc implements Machine {
  private cell: Cell | null = null;
  private scan: Timer | null = null;
  private readonly alarm: Alarm;
  private readonly policy: AccessPolicy | null;

  constructor(
    private readonly context: MlmeContext,
    private readonly role: AdHocRole,
  ) {
    if (role.security.kind.includes('wpa3'))
      throw new IwkitError('not-supported', 'An ad-hoc cell cannot have WPA3.');
    if (role.bssid !== undefined && isGroupAddress(role.bssid))
      throw new IwkitError('invalid-argument', `${role.bssid} is a group address, and cannot name a cell.`);
    context.radio.permit(role.frequencyMhz, 'initiate');
    this.policy = policyOf(role.ssid, role.security);
    this.alarm = new Alarm(context.clock);
  }

  get connection(): Connection | null {
    return this.cell?.connection ?? null;
  }

  start(): void {
    const { ssid, frequencyMhz } = this.role;
    this.scan = this.context.scanner.request({ ssid, frequencyMhz, done: (cells) => this.onScanned(cells) });
  }

  stop(): void {
    this.scan?.cancel();
    this.alarm.clear();
    if (this.cell) this.context.emit({ type: 'disconnected', reasonCode: ReasonCode.leaving });
    this.leaveCell();
  }

  onManagement(frame: ManagementFrame): void {
    const { cell, context } = this;
    if (!cell) return;
    if (frame.type === 'probe-request') return cell.beaconer.answer(frame);
    const isBeacon = frame.type === 'beacon' || frame.type === 'probe-response';
    if (frame.bssid === cell.connection.bssid) {
      if (isBeacon && frame.timestampUs > cell.beaconer.tsfUs) cell.beaconer.tsfUs = frame.timestampUs;
      cell.neighbours.onManagement(frame);
    } else if (isBeacon && frame.capability & CapabilityBit.ibss && !context.radio.isAway) {
      const other = context.scanner.list.find(frame.bssid, context.clock.nowMs());
      if (other && this.fits(other) && this.isOlder(other)) this.join(other);
    }
  }

  onEapol(message: ReceivedEapol): void {
    this.cell?.neighbours.onEapol(message);
  }

  onDataEvent(event: DataPathEvent): void {
    if (event.type === 'unknown-sender') this.cell?.neighbours.onStranger(event.address);
  }

  rekey(kind: RekeyKind): boolean {
    return this.cell?.neighbours.rekey(kind) ?? false;
  }

  private onScanned(cells: readonly Bss[]): void {
    const { role, context } = this;
    const [oldest] = cells
      .filter((bss) => this.fits(bss) && bss.bssid !== this.connection?.bssid)
      .sort((one, other) => Number(ageUsOf(other) - ageUsOf(one)));
    if (oldest && this.isOlder(oldest)) this.join(oldest);
    else if (!this.cell) {
      const channel = context.radio.channels.find(
        (each) => mayInitiate(each) && each.frequencyMhz === (role.frequencyMhz ?? each.frequencyMhz),
      );
      if (channel) this.enter(role.bssid ?? this.randomBssid(), channel, 0n);
    }
    this.lookAroundLater();
  }

  private lookAroundLater(): void {
    this.alarm.set(LONELY_SCAN_MS, () => {
      if (!this.cell || (this.cell.neighbours.isEmpty && this.role.frequencyMhz === undefined)) this.start();
      else this.lookAroundLater();
    });
  }

  private fits(bss: Bss): boolean {
    const { ssid, bssid = bss.bssid, frequencyMhz = bss.frequencyMhz, security } = this.role;
    const network = describeNetwork(bss);
    const channel = this.context.radio.channelAt(frequencyMhz);
    const isWanted =
      bss.bssid === bssid && bss.frequencyMhz === frequencyMhz && network.ssid?.equals(ssid) === true;
    const isUsable = channel !== undefined && mayInitiate(channel) && !isGroupAddress(bssid);
    return (
      isWanted && isUsable && network.kind === 'ad-hoc' && network.security.includes(securityName(security))
    );
  }

  private isOlder(other: Bss): boolean {
    if (!this.cell) return true;
    const leadUs = ageUsOf(other) - this.cell.beaconer.tsfUs;
    const isTwin = leadUs > -TWIN_AGE_US && leadUs < TWIN_AGE_US;
    return isTwin ? other.bssid < this.cell.connection.bssid : leadUs > 0n;
  }

  private join(bss: Bss): void {
    const channel = this.context.radio.channelAt(bss.frequencyMhz);
    if (channel) this.enter(bss.bssid, channel, ageUsOf(bss));
  }

  private enter(bssid: MacAddress, channel: RegulatedChannel, tsfUs: bigint): void {
    const { context, role } = this;
    const { ssid, security } = role;
    const { frequencyMhz } = channel;
    const phy = phyOn(channel, context.radio.card, 'g');
    this.leaveCell();
    context.radio.settle({ frequencyMhz, bssid, hearsAllBeacons: true, hearsProbes: true });
    context.data.settings.bssid = bssid;
    if (security.kind === 'wep') installWepKeys(context, security);

    const capability = CapabilityBit.ibss | (security.kind === 'open' ? 0 : CapabilityBit.privacy);
    // Every member sends every beacon, where the standard has them draw lots: so each is known at once.
    const beaconer = new Beaconer(context, {
      bssid,
      ssid,
      hidden: false,
      intervalTu: DEFAULT_BEACON_INTERVAL_TU,
      content: () => ({ capability, elements: this.elements(channel, phy) }),
    });
    beaconer.tsfUs = tsfUs;
    const connection = {
      ssid,
      bssid,
      frequencyMhz,
      security: securityName(security),
      sinceMs: context.clock.nowMs(),
    };
    const neighbours = new Neighbours(context, bssid, phy, this.policy, security);
    this.cell = { connection, beaconer, neighbours };
    neighbours.start();
    beaconer.start();
    context.emit({ type: 'connected', bssid });
  }

  private leaveCell(): void {
    this.cell?.neighbours.stop();
    this.cell?.beaconer.stop();
    this.cell = null;
    this.context.data.reset();
    this.context.radio.leaveHome();
  }

  private elements({ channel, band }: RegulatedChannel, phy: Phy): Buffer {
    const [rates, extendedRates] = rateElements(phy, 'bss');
    return Buffer.concat([
      rates,
      ...(band === '2.4' ? [buildElement(ElementId.dsssParameters, [channel])] : []),
      buildElement(ElementId.ibssParameters, littleEndian16(NO_ATIM_WINDOW)),
      extendedRates,
      ...(this.policy ? [this.policy.elements] : []),
    ]);
  }

  private randomBssid(): MacAddress {
    const bytes = this.context.random.bytes(ADDRESS_LENGTH);
    bytes[0] = (bytes[0]! & ~GROUP_ADDRESS_BIT) | LOCAL_ADDRESS_BIT;
    return readAddress(bytes);
  }
}

/** A cell's TSF timer now. */
function ageUsOf({ tsfUs, ageMs }: Bss): bigint {
  return (tsfUs ?? 0n) + BigInt((ageMs ?? 0) * 1000);
}
