import type { MacAddress } from '../ieee80211/address.js';
import { FCS_LENGTH } from '../ieee80211/mac-header.js';
import { airtimeUs, type Rate } from '../ieee80211/rates.js';
import type { AccessCategory, QueueParameters } from '../ieee80211/wmm-element.js';
import type { TxPacket } from '../stack/tx/tx-packet.js';
import type { HeardFrame, RadioState, TxPlan } from '../stack/radio-card.js';
import type { Air } from './air.js';
import { sendBurst, sendPacket } from './exchanges.js';
import type { VirtualCard } from './virtual-card.js';

/** A card, with its radio as it was when it handed a frame over. */
export interface Sender {
  readonly card: VirtualCard;
  readonly state: RadioState;
}

/** The data frames of one card and access category. */
export interface TxQueue {
  readonly card: VirtualCard;
  readonly category: AccessCategory;
  packets: TxPacket[];
}

const SLOT_US = 9;
export const SIFS_US = 16;
/** Timers are no finer than this, so the medium works this far ahead of the clock. */
const LOOK_AHEAD_MS = 1;
/** The longest that one burst may hold the channel. */
const MAX_BURST_US = 4000;

/**
 * One channel: who is tuned to it, and whose turn it is. Data queues compete by the rules of EDCA.
 * Management frames go first and never wait, so that no crowd of beacons can hide a network.
 */
export class Medium {
  readonly cards = new Map<MacAddress, VirtualCard>();
  readonly monitors = new Set<VirtualCard>();
  /** All the airtime that has been used. */
  busyUs = 0;

  private management: { readonly sender: Sender; readonly packet: TxPacket; readonly plan: TxPlan }[] = [];
  private readonly contenders = new Set<TxQueue>();
  /** The cards that have heard something, and have not passed it on yet. */
  private readonly hearers = new Set<VirtualCard>();
  /** When the last data frame will have ended. */
  private freeAtMs = 0;
  /** Time that the frames of the present exchange, and the gaps between them, have taken. */
  private exchangeUs = 0;
  private runsSoon = false;
  private runsLater = false;

  constructor(
    readonly air: Air,
    readonly frequencyMhz: number,
  ) {}

  /** Whether anybody would notice a frame that only hardware reads. If not, it need not be built. */
  get isWatched(): boolean {
    return this.monitors.size > 0 || this.air.listeners.size > 0;
  }

  sendManagement(sender: Sender, packet: TxPacket): void {
    this.management.push({ sender, packet, plan: sender.card.host.planFor(packet) });
    this.runSoon();
  }

  contend(queue: TxQueue): void {
    if (this.contenders.has(queue)) return;
    this.contenders.add(queue);
    this.runSoon();
  }

  withdraw(queue: TxQueue): void {
    this.contenders.delete(queue);
  }

  /** Puts a frame on the channel, for those who watch it. `carry` takes it to a receiver. */
  radiate(
    bytes: Buffer,
    rate: Rate,
    sender: Sender,
    durationUs = airtimeUs(bytes.length + FCS_LENGTH, rate),
  ): void {
    this.busyUs += durationUs;
    this.exchangeUs += durationUs;
    if (!this.isWatched || !sender.card.powered) return;
    for (const monitor of this.monitors) this.carry(bytes, rate, sender, monitor);
    const { frequencyMhz, air } = this;
    const timeUs = Math.round(air.clock.nowMs() * 1000);
    for (const listener of air.listeners)
      listener({ timeUs, frequencyMhz, signalDbm: null, noiseDbm: null, rateMbps: rate.mbps, bytes });
  }

  /** Returns whether the frame arrived. */
  carry(bytes: Buffer, rate: Rate, sender: Sender, receiver: VirtualCard): boolean {
    const heard: HeardFrame | null = this.air.propagate(bytes, rate, sender, receiver);
    if (heard && receiver.hear(heard)) this.hearers.add(receiver);
    return heard !== null;
  }

  /** The channel stays idle in the middle of an exchange. */
  pause(durationUs: number): void {
    this.exchangeUs += durationUs;
  }

  /** The wait before an attempt; the window doubles with each retry (IEEE 802.11-2020, 10.23.2.2). */
  backoffUs({ aifsn, cwMin, cwMax }: QueueParameters, attempt: number): number {
    const window = Math.min((cwMin + 1) << attempt, cwMax + 1);
    return SIFS_US + SLOT_US * (aifsn + Math.floor(this.air.random.fraction() * window));
  }

  private runSoon(): void {
    if (this.runsSoon) return;
    this.runsSoon = true;
    this.air.clock.after(0, () => {
      this.runsSoon = false;
      this.run();
    });
  }

  private run(): void {
    const { clock, rateLimit } = this.air;
    const nowMs = clock.nowMs();
    // A timer that fires a little late must not cost throughput; a channel that was idle saves nothing up.
    this.freeAtMs = rateLimit ? Math.max(this.freeAtMs, nowMs - LOOK_AHEAD_MS) : nowMs;
    this.runManagement();
    while (
      this.contenders.size > 0 &&
      this.management.length === 0 &&
      this.freeAtMs < nowMs + LOOK_AHEAD_MS
    ) {
      this.exchangeUs = 0;
      this.runData();
      if (rateLimit) this.freeAtMs += this.exchangeUs / 1000;
    }
    this.deliver();
    if (this.contenders.size === 0 || this.runsSoon || this.runsLater) return;
    this.runsLater = true;
    clock.after(this.freeAtMs - nowMs, () => {
      this.runsLater = false;
      this.run();
    });
  }

  private runManagement(): void {
    if (this.management.length === 0) return;
    const waiting = this.management;
    this.management = [];
    for (const { sender, packet, plan } of waiting)
      sendPacket(this, sender, packet, plan, sender.state.edca.voice);
    // What these frames set up must be in place before the data that follows them arrives.
    this.deliver();
  }

  private runData(): void {
    const queue = this.winner();
    if (!queue) return;
    const { card, category, packets } = queue;
    const [first] = packets;
    if (packets.length <= 1) this.withdraw(queue);
    if (!first) return;
    const plan = card.host.planFor(first);
    const window = first.mpdus.length === 1 ? plan.blockAckWindow(first.priority) : 0;
    if (window === 0) {
      packets.shift();
      sendPacket(this, card.asSender, first, plan, card.state.edca[category]);
      return;
    }
    const rate = plan.rateFor(0);
    const burst = packets.splice(0, this.burstLength(packets, window, rate));
    if (packets.length === 0) this.withdraw(queue);
    sendBurst(this, card.asSender, burst, plan, rate, card.state.edca[category]);
  }

  private winner(): TxQueue | undefined {
    let winner: TxQueue | undefined;
    let shortestUs = Infinity;
    for (const queue of this.contenders) {
      const waitUs = this.backoffUs(queue.card.state.edca[queue.category], 0);
      if (waitUs < shortestUs) [winner, shortestUs] = [queue, waitUs];
    }
    this.pause(shortestUs);
    return winner;
  }

  /** How many packets at the head of a queue can share one A-MPDU. */
  private burstLength(packets: readonly TxPacket[], window: number, rate: Rate): number {
    const [first] = packets;
    let bytesLeft = this.air.rateLimit ? (MAX_BURST_US * rate.mbps) / 8 : Infinity;
    let count = 0;
    for (const { receiver, priority, mpdus } of packets) {
      if (count === window || bytesLeft <= 0) break;
      if (receiver !== first?.receiver || priority !== first.priority || mpdus.length > 1) break;
      bytesLeft -= mpdus[0]?.length ?? 0;
      count++;
    }
    return count;
  }

  private deliver(): void {
    for (const card of this.hearers) {
      this.hearers.delete(card);
      card.passOnHeard(this.frequencyMhz);
    }
  }
}
