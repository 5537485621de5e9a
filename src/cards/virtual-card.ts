import type { MacAddress } from '../ieee80211/address.js';
import { standardChannels } from '../ieee80211/channel.js';
import { FrameKind } from '../ieee80211/frame-control.js';
import { SHORT_AMSDU_LENGTH } from '../ieee80211/ht-elements.js';
import { ManagementSubtype } from '../ieee80211/management-frame.js';
import { ACCESS_CATEGORIES, accessCategoryOf } from '../ieee80211/wmm-element.js';
import type { ChannelSurvey } from '../model/link.js';
import { regulatedChannels } from '../regulatory/channels.js';
import type { RegulatedChannel, RegulatoryDomain } from '../regulatory/domain.js';
import { CardHardware } from '../stack/card-hardware.js';
import { FULL_MAC, HALF_MAC, SOFT_MAC, type CardAbilities } from '../stack/data-card.js';
import type { TxPacket } from '../stack/tx/tx-packet.js';
import {
  RADIO_OFF,
  type CardHost,
  type HeardFrame,
  type RadioCard,
  type RadioState,
} from '../stack/radio-card.js';
import type { Air } from './air.js';
import type { Medium, Sender, TxQueue } from './medium.js';

const ABILITIES = { softmac: SOFT_MAC, halfmac: HALF_MAC, fullmac: FULL_MAC } as const;
export type CardKind = keyof typeof ABILITIES;

export interface VirtualCardOptions {
  readonly address: MacAddress;
  readonly kind?: CardKind;
  readonly pathLossDb?: number;
}

const DEFAULT_PATH_LOSS_DB = 60;
const MAX_POWER_DBM = 20;
/** Packets per access category. A batch that finds room is taken whole, since it has been numbered. */
const QUEUE_LIMIT = 512;
/** The first byte of such a frame. */
const PROBE_REQUEST = ManagementSubtype.probeRequest << 4;
const CHANNELS = standardChannels().filter(({ band }) => band === '2.4' || band === '5');

/** A dual-band 802.11n card on simulated air. */
export class VirtualCard implements RadioCard {
  /** Between two cards lies the larger of their path losses, unless their link has its own. */
  pathLossDb: number;
  /** The share of its frames, in and out, that is lost whatever their strength. */
  loss = 0;
  /** Null is the noise of the air. */
  noiseDbm: number | null = null;
  /** Without power it sends and hears nothing, and its stack is not told. */
  powered = true;

  readonly address: MacAddress;
  readonly abilities: CardAbilities;
  readonly maxPowerDbm = MAX_POWER_DBM;
  readonly ht = true;
  readonly blockAck = true;
  readonly maxAmsduLength = SHORT_AMSDU_LENGTH;
  readonly sendsOnPassiveChannels = true;
  readonly latencyMs = 0;

  asSender: Sender = { card: this, state: RADIO_OFF };
  private opened: { readonly host: CardHost; readonly hardware: CardHardware } | undefined;
  private medium: Medium | undefined;
  private heard: HeardFrame[] = [];
  private readonly queues: readonly TxQueue[] = ACCESS_CATEGORIES.map((category) => ({
    card: this,
    category,
    packets: [],
  }));
  /** Per frequency, the time spent there and how much of it was busy, up to `tally`. */
  private readonly visits = new Map<number, { activeMs: number; busyMs: number }>();
  private tally = { atMs: 0, busyUs: 0 };

  constructor(
    private readonly air: Air,
    { address, kind = 'softmac', pathLossDb = DEFAULT_PATH_LOSS_DB }: VirtualCardOptions,
  ) {
    this.address = address;
    this.abilities = ABILITIES[kind];
    this.pathLossDb = pathLossDb;
  }

  get state(): RadioState {
    return this.asSender.state;
  }

  get host(): CardHost {
    if (!this.opened) throw new Error('No stack has opened the card.');
    return this.opened.host;
  }

  channelsUnder(domain: RegulatoryDomain): RegulatedChannel[] {
    return regulatedChannels(domain, CHANNELS);
  }

  open(host: CardHost): void {
    this.opened = { host, hardware: new CardHardware(host.data) };
    host.data.link.hasRoomFor = (priority) => this.queueFor(priority).packets.length < QUEUE_LIMIT;
  }

  apply(state: RadioState): void {
    this.updateSurvey();
    for (const queue of this.queues) this.medium?.withdraw(queue);
    this.medium?.cards.delete(this.address);
    this.medium?.monitors.delete(this);

    this.asSender = { card: this, state };
    this.medium = state.frequencyMhz === null ? undefined : this.air.mediumAt(state.frequencyMhz);
    this.tally.busyUs = this.medium?.busyUs ?? 0;
    if (state.monitors) this.medium?.monitors.add(this);
    else this.medium?.cards.set(this.address, this);
    for (const queue of this.queues) this.contend(queue);
  }

  transmit(packets: readonly TxPacket[]): void {
    for (const packet of this.opened?.hardware.finish(packets) ?? []) {
      if (packet.management) this.medium?.sendManagement(this.asSender, packet);
      else this.enqueue(packet);
    }
  }

  discardQueued(receiver?: MacAddress): void {
    for (const queue of this.queues) {
      queue.packets = queue.packets.filter(
        (packet) => receiver !== undefined && packet.receiver !== receiver,
      );
      if (queue.packets.length === 0) this.medium?.withdraw(queue);
    }
  }

  survey(): ChannelSurvey[] {
    this.updateSurvey();
    return [...this.visits]
      .sort(([one], [other]) => one - other)
      .map(([frequencyMhz, { activeMs, busyMs }]) => ({
        frequencyMhz,
        inUse: frequencyMhz === this.state.frequencyMhz,
        noiseDbm: this.noiseDbm ?? this.air.noiseDbm,
        activeMs: Math.round(activeMs),
        busyMs: Math.round(Math.min(busyMs, activeMs)),
      }));
  }

  isAlone(): boolean {
    return this.medium?.cards.size === 1 && !this.medium.isWatched;
  }

  /** The filter that keeps other networks' broadcasts from waking the stack. */
  wantsBroadcast(frame: Buffer, sender: Sender): boolean {
    const { bssid, hearsAllBeacons, hearsProbes } = this.state;
    if (frame[0] === PROBE_REQUEST) return hearsProbes;
    if (frame[0] === FrameKind.beacon && hearsAllBeacons) return true;
    return bssid !== null && bssid === sender.state.bssid;
  }

  /** Keeps a frame for `passOnHeard`. Returns whether it is the first to wait. */
  hear(frame: HeardFrame): boolean {
    return this.heard.push(frame) === 1;
  }

  passOnHeard(frequencyMhz: number): void {
    const frames = this.heard;
    this.heard = [];
    this.host.receive(frames, frequencyMhz, this.opened?.hardware);
  }

  unplug(): void {
    this.discardQueued();
    this.apply(RADIO_OFF);
  }

  private enqueue(packet: TxPacket): void {
    const queue = this.queueFor(packet.priority);
    if (queue.packets.push(packet) === 1) this.contend(queue);
  }

  private queueFor(priority: number): TxQueue {
    const queue = this.queues[ACCESS_CATEGORIES.indexOf(accessCategoryOf(priority))];
    if (!queue) throw new Error(`No queue takes priority ${priority}.`);
    return queue;
  }

  private contend(queue: TxQueue): void {
    if (queue.packets.length > 0 && !this.state.holdsData) this.medium?.contend(queue);
  }

  private updateSurvey(): void {
    const before = this.tally;
    this.tally = { atMs: this.air.clock.nowMs(), busyUs: this.medium?.busyUs ?? 0 };
    if (!this.medium) return;
    const { activeMs = 0, busyMs = 0 } = this.visits.get(this.medium.frequencyMhz) ?? {};
    this.visits.set(this.medium.frequencyMhz, {
      activeMs: activeMs + this.tally.atMs - before.atMs,
      busyMs: busyMs + (this.tally.busyUs - before.busyUs) / 1000,
    });
  }
}
