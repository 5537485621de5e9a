/** The frame exchanges that a card's hardware runs by itself (IEEE 802.11-2020, 10.3 and 10.25). */
import { buildControlFrame, type ControlFrame } from '../ieee80211/control-frame.js';
import { FrameFlag, setFrameFlag } from '../ieee80211/frame-control.js';
import {
  FCS_LENGTH,
  HeaderOffset,
  SEQUENCE_COUNT,
  SEQUENCE_SHIFT,
  sequenceDistance,
} from '../ieee80211/mac-header.js';
import { DSSS_RATES, OFDM_RATES, airtimeUs, type Rate } from '../ieee80211/rates.js';
import type { QueueParameters } from '../ieee80211/wmm-element.js';
import type { TxPacket } from '../stack/tx/tx-packet.js';
import type { TxPlan } from '../stack/radio-card.js';
import { SIFS_US, type Medium, type Sender } from './medium.js';
import type { VirtualCard } from './virtual-card.js';

/** With the FCS. */
const CONTROL_LENGTH = { ack: 14, cts: 14, rts: 20, 'block-ack-request': 24, 'block-ack': 32, 'ps-poll': 20 };
const BITMAP_LENGTH = 8;
const DELIMITER_LENGTH = 4;
const MAX_DURATION_US = 0x7fff;
const UNBUILT = Buffer.alloc(0);

/** The rates that every station of a kind has, fastest first. */
const MANDATORY_RATES = {
  dsss: DSSS_RATES.filter(({ mbps }) => mbps <= 2).reverse(),
  ofdm: OFDM_RATES.filter(({ mbps }) => [6, 12, 24].includes(mbps)).reverse(),
};

/** Sends a packet's fragments, each until it is acknowledged or its attempts are used up. */
export function sendPacket(
  medium: Medium,
  sender: Sender,
  packet: TxPacket,
  plan: TxPlan,
  access: QueueParameters,
): void {
  if (packet.toGroup) {
    for (const mpdu of packet.mpdus) broadcast(medium, sender, mpdu, plan.rateFor(0));
    return;
  }
  const link = new Link(medium, sender, packet);
  let retries = 0;
  const acknowledged = packet.mpdus.every((original) => {
    let mpdu = original;
    for (let attempt = 0, sent = false; attempt < link.maxAttempts; attempt++) {
      if (attempt > 0) {
        retries++;
        medium.pause(medium.backoffUs(access, attempt));
      }
      const rate = plan.rateFor(attempt);
      if (!link.reserve(rate, mpdu.length)) continue;
      if (sent) mpdu = asRetry(mpdu);
      else
        mpdu.writeUInt16LE(SIFS_US + airtimeUs(CONTROL_LENGTH.ack, controlRate(rate)), HeaderOffset.duration);
      sent = true;
      const delivered = link.send(mpdu, rate) && link.answer('ack', rate);
      plan.report(rate, delivered);
      if (delivered) return true;
    }
    return false;
  });
  sender.card.host.transmitted(packet, acknowledged, retries);
}

/** Sends unfragmented packets of one TID as A-MPDUs, each time those that no block-ack has covered. */
export function sendBurst(
  medium: Medium,
  sender: Sender,
  packets: readonly TxPacket[],
  plan: TxPlan,
  firstRate: Rate,
  access: QueueParameters,
): void {
  const [first] = packets;
  if (!first) return;
  const { host } = sender.card;
  const link = new Link(medium, sender, first);
  const subframes = packets.map((packet) => ({ packet, mpdu: packet.mpdus[0] ?? UNBUILT, arrived: false }));
  let pending = subframes;
  for (let attempt = 0; attempt < link.maxAttempts && pending.length > 0; attempt++) {
    if (attempt > 0) medium.pause(medium.backoffUs(access, attempt));
    const rate = attempt === 0 ? firstRate : plan.rateFor(attempt);
    const length = pending.reduce((sum, { mpdu }) => sum + mpdu.length, 0);
    if (!link.reserve(rate, length)) continue;
    let preambleUs = airtimeUs(0, rate);
    let heard = false;
    for (const subframe of pending) {
      if (attempt > 0) subframe.mpdu = asRetry(subframe.mpdu);
      const bits = 8 * (DELIMITER_LENGTH + subframe.mpdu.length + FCS_LENGTH);
      if (link.send(subframe.mpdu, rate, preambleUs + bits / rate.mbps)) heard = subframe.arrived = true;
      preambleUs = 0;
    }
    const answered = heard && link.answerBurst(subframes, rate);
    pending = pending.filter(({ packet, arrived }) => {
      plan.report(rate, answered && arrived);
      if (answered && arrived) host.transmitted(packet, true, attempt);
      return !(answered && arrived);
    });
  }
  if (pending.length === 0) return;
  for (const { packet } of pending) host.transmitted(packet, false, link.maxAttempts - 1);
  link.moveWindow(subframes, plan.rateFor(link.maxAttempts));
}

function broadcast(medium: Medium, sender: Sender, mpdu: Buffer, rate: Rate): void {
  medium.radiate(mpdu, rate, sender);
  for (const card of medium.cards.values())
    if (card !== sender.card && card.wantsBroadcast(mpdu, sender)) medium.carry(mpdu, rate, sender, card);
}

interface Subframe {
  readonly mpdu: Buffer;
  readonly arrived: boolean;
}

/** The two ends of a unicast exchange. Each method returns whether its frame got through. */
class Link {
  readonly maxAttempts: number;
  private readonly receiver: VirtualCard | undefined;

  constructor(
    private readonly medium: Medium,
    private readonly sender: Sender,
    private readonly packet: TxPacket,
  ) {
    this.receiver = medium.cards.get(packet.receiver);
    this.maxAttempts =
      packet.protection === 'rts' ? sender.state.longRetryLimit : sender.state.shortRetryLimit;
  }

  send(mpdu: Buffer, rate: Rate, durationUs?: number): boolean {
    this.medium.radiate(mpdu, rate, this.sender, durationUs);
    return this.receiver !== undefined && this.medium.carry(mpdu, rate, this.sender, this.receiver);
  }

  /** Claims the channel by RTS and CTS, or by CTS-to-self, if the packet asks for it. */
  reserve(rate: Rate, length: number): boolean {
    const { protection, receiver } = this.packet;
    if (protection === 'none') return true;
    const transmitter = this.sender.card.address;
    const replyUs = SIFS_US + airtimeUs(CONTROL_LENGTH.ack, controlRate(rate));
    const durationUs = Math.min(
      SIFS_US + airtimeUs(length + FCS_LENGTH, rate) + replyUs,
      MAX_DURATION_US - replyUs,
    );
    if (protection === 'cts-to-self') {
      // Its purpose is to be understood by 802.11b stations, which hear their own rates anyway.
      if (rate.phy === 'dsss') return true;
      this.control(
        { type: 'cts', receiver: transmitter, durationUs },
        MANDATORY_RATES.dsss[0] ?? rate,
        this.sender,
      );
      return true;
    }
    const rts = { type: 'rts', receiver, transmitter, durationUs: durationUs + replyUs } as const;
    return (
      this.control(rts, controlRate(rate), this.sender, this.receiver) && this.answer('cts', rate, durationUs)
    );
  }

  answer(type: 'ack' | 'cts', rate: Rate, durationUs = 0): boolean {
    return this.reply({ type, receiver: this.sender.card.address, durationUs }, rate);
  }

  answerBurst(subframes: readonly Subframe[], rate: Rate, startSequence = sequenceOf(subframes[0])): boolean {
    const bitmap = this.medium.isWatched ? bitmapOf(subframes, startSequence) : UNBUILT;
    const { receiver: transmitter, priority: tid } = this.packet;
    const receiver = this.sender.card.address;
    return this.reply(
      { type: 'block-ack', receiver, transmitter, durationUs: 0, tid, startSequence, bitmap },
      rate,
    );
  }

  /** Tells the receiver to stop waiting for the frames of a burst that were given up. */
  moveWindow(subframes: readonly Subframe[], rate: Rate): void {
    const startSequence = (sequenceOf(subframes.at(-1)) + 1) % SEQUENCE_COUNT;
    const request = buildControlFrame({
      type: 'block-ack-request',
      receiver: this.packet.receiver,
      transmitter: this.sender.card.address,
      durationUs: SIFS_US + airtimeUs(CONTROL_LENGTH['block-ack'], controlRate(rate)),
      tid: this.packet.priority,
      startSequence,
    });
    for (let attempt = 0; attempt < this.maxAttempts; attempt++)
      if (this.send(request, controlRate(rate)) && this.answerBurst([], rate, startSequence)) return;
  }

  private reply(frame: ControlFrame, rate: Rate): boolean {
    return (
      this.receiver !== undefined &&
      this.control(frame, controlRate(rate), this.receiver.asSender, this.sender.card)
    );
  }

  /** These frames end in the receiver's hardware. */
  private control(frame: ControlFrame, rate: Rate, from: Sender, to?: VirtualCard): boolean {
    const { medium } = this;
    const bytes = medium.isWatched ? buildControlFrame(frame) : UNBUILT;
    medium.pause(SIFS_US);
    medium.radiate(bytes, rate, from, airtimeUs(CONTROL_LENGTH[frame.type], rate));
    return to !== undefined && medium.air.propagate(bytes, rate, from, to) !== null;
  }
}

/** The fastest mandatory rate that is no faster than the frame's own (10.6.6.5). */
function controlRate(rate: Rate): Rate {
  return MANDATORY_RATES[rate.phy === 'dsss' ? 'dsss' : 'ofdm'].find(({ mbps }) => mbps <= rate.mbps) ?? rate;
}

/** A copy, since a receiver may still hold the frame as it was first sent. */
function asRetry(mpdu: Buffer): Buffer {
  const copy = Buffer.from(mpdu);
  setFrameFlag(copy, FrameFlag.retry);
  return copy;
}

function sequenceOf(subframe: Subframe | undefined): number {
  return (subframe?.mpdu.readUInt16LE(HeaderOffset.sequenceControl) ?? 0) >> SEQUENCE_SHIFT;
}

function bitmapOf(subframes: readonly Subframe[], startSequence: number): Buffer {
  const bitmap = Buffer.alloc(BITMAP_LENGTH);
  const bits = subframes
    .filter(({ arrived }) => arrived)
    .reduce(
      (all, subframe) => all | (1n << BigInt(sequenceDistance(sequenceOf(subframe), startSequence))),
      0n,
    );
  bitmap.writeBigUInt64LE(BigInt.asUintN(8 * BITMAP_LENGTH, bits));
  return bitmap;
}
