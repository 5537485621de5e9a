import type { Air } from '../cards/air.js';
import type { VirtualCard } from '../cards/virtual-card.js';
import { Alarm } from '../common/clock.js';
import { IwkitError } from '../common/errors.js';
import { addressBytes } from '../ieee80211/address.js';
import { channelFrequencyMhz } from '../ieee80211/channel.js';
import { ssidText } from '../ieee80211/ssid.js';
import type { RegulatoryDomain } from '../regulatory/domain.js';
import { SoftDevice } from '../soft/soft-device.js';
import type { WaitObserver } from '../soft/waits.js';
import { WirelessStack } from '../stack/wireless-stack.js';
import type { RadioChanges } from './changes.js';
import { answerTo, echoRequest } from './ping.js';
import { RANGES } from './ranges.js';
import type { RadioPlan } from './scenario/radio-plan.js';

export interface Surroundings {
  readonly air: Air;
  readonly domain: RegulatoryDomain;
  readonly tap: boolean;
  readonly onWait: WaitObserver | undefined;
  readonly onRemoved: (radio: Radio) => void;
}

/** One radio of a simulation: a card on the air, the stack that drives it, and the interface over that. */
export class Radio {
  readonly card: VirtualCard;
  readonly stack: WirelessStack;
  readonly device: SoftDevice;
  /** Why its last attempt to join failed, if it did. */
  joinFailure: IwkitError | undefined;
  private readonly pinger: Alarm;

  constructor(
    readonly plan: RadioPlan,
    { air, domain, tap, onWait, onRemoved }: Surroundings,
  ) {
    const { name, address, wishes } = plan;
    const { clock, random } = air;
    this.pinger = new Alarm(clock);
    this.card = air.addCard({ address, kind: plan.card });
    this.card.powered = plan.powered;
    // A station with no signal of its own limits no link, so that its access point's decides.
    this.changeConditions({ ...plan, signalDbm: plan.signalDbm ?? RANGES.signalDbm.max });
    this.stack = new WirelessStack({ card: this.card, clock, random, domain });
    this.stack.configure(plan.settings);
    this.stack.subscribe((event) => {
      if (event.type === 'join-failed' && this.card.powered) this.joinFailure = event.error;
      if (event.type === 'connected') this.joinFailure = undefined;
    });
    this.device = new SoftDevice({
      name: name ?? (wishes.ssid ? `"${ssidText(wishes.ssid)}"` : address),
      stack: this.stack,
      clock,
      radio: null,
      driver: `simulated ${plan.card}`,
      tap: tap && name !== null,
      wishes,
      onWait,
      onRemoved: () => {
        this.pinger.clear();
        onRemoved(this);
      },
    });
    if (!this.device.hasTap) this.answerPings();
  }

  /** It wants a network, and has neither joined it nor failed to. */
  get isJoining(): boolean {
    const { role, connection } = this.stack;
    const wants = role?.mode === 'ad-hoc' || (role?.mode === 'managed' && role.network !== null);
    return wants && this.card.powered && connection === null && this.joinFailure === undefined;
  }

  /** The path loss at which this radio, at full power, arrives with `signalDbm`. */
  pathLossFor(signalDbm: number): number {
    return this.card.maxPowerDbm - signalDbm;
  }

  /** What can be refused comes first, so that a refusal changes no condition. */
  change(changes: RadioChanges): void {
    const { powered, channel, rekey, pingsPerSecond } = changes;
    if (channel !== undefined) this.requireMode('master', 'is not an access point');
    if (pingsPerSecond) this.requireMode('managed', 'is not a station, and has no access point to ping');
    if (rekey !== undefined) this.stack.rekey(rekey);
    if (channel !== undefined) this.device.steering.switchChannel(channelFrequencyMhz(channel));
    if (powered !== undefined) this.power(powered);
    if (pingsPerSecond !== undefined) this.ping(pingsPerSecond);
    this.changeConditions(changes);
  }

  private changeConditions({ signalDbm, noiseDbm, lossPercent }: RadioChanges): void {
    if (signalDbm !== undefined) this.card.pathLossDb = this.pathLossFor(signalDbm);
    if (noiseDbm !== undefined) this.card.noiseDbm = noiseDbm;
    if (lossPercent !== undefined) this.card.loss = lossPercent / 100;
  }

  private requireMode(mode: 'master' | 'managed', complaint: string): void {
    if (this.device.steering.wishes.mode !== mode)
      throw new IwkitError('not-supported', `${this.device.name} ${complaint}.`);
  }

  private power(powered: boolean): void {
    if (powered === this.card.powered) return;
    // The restart's goodbye goes out while there is no power, so nobody hears it.
    if (powered) this.device.steering.restart();
    this.card.powered = powered;
  }

  private ping(perSecond: number, sequence = 1): void {
    this.pinger.clear();
    if (perSecond === 0) return;
    const { address, connection, role } = this.stack;
    if (connection && role?.mode === 'managed')
      this.stack.send([echoRequest(addressBytes(address), addressBytes(connection.bssid), sequence)]);
    this.pinger.set(1000 / perSecond, () => this.ping(perSecond, sequence + 1));
  }

  private answerPings(): void {
    const own = addressBytes(this.stack.address);
    this.stack.onPacket((packet) => {
      const answer = this.stack.role?.mode === 'master' ? answerTo(packet, own) : null;
      if (answer) this.stack.send([answer]);
    });
  }
}
