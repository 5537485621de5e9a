import { EMPTY, EMPTY_VIEW, viewOf } from '../../common/bytes.js';
import { readAddress, type MacAddress } from '../../ieee80211/address.js';
import {
  FRAME_CONTROL_LENGTH,
  FrameFlag,
  isData,
  isManagement,
  isQosData,
} from '../../ieee80211/frame-control.js';
import {
  FRAGMENT_MASK,
  HeaderOffset,
  MAX_MPDU_LENGTH,
  MIN_HEADER_LENGTH,
  QosBit,
  bssidOffset,
  headerLength,
  isGroupAt,
  qosOffset,
} from '../../ieee80211/mac-header.js';
import { ReusableJob } from '../crypto/cipher.js';
import type { Key } from '../crypto/key.js';
import { MANAGEMENT_COUNTER } from '../crypto/replay.js';
import { Stream, type Sender } from './sender.js';

/** What sets a frame apart, as bits. Most stages are for frames with one of these, and the rest skip them. */
export const Trait = {
  any: 0x01,
  /** It is no data or management frame, or it is too short or too long for one. */
  irregular: 0x02,
  management: 0x04,
  retry: 0x08,
  fragment: 0x10,
  aggregate: 0x20,
  // These two are known once it has been decrypted.
  michael: 0x40,
  unnumbered: 0x80,
} as const;

/**
 * A frame on its way through the receive chain: offsets into buffers, and what the stages have found out.
 * A receiver fills the same objects for every batch, so that a frame costs no allocation.
 */
export class RxFrame {
  /** The frame as it arrived, which is never written to. */
  bytes = EMPTY;
  view = EMPTY_VIEW;
  start = 0;
  end = 0;
  nowMs = 0;
  /** Whatever number the caller gave with the frame. */
  tag = 0;
  signalDbm: number | null = null;
  noiseDbm: number | null = null;
  /** The `Work` that a card did before, and the work that this run of the chain does. */
  done = 0;
  work = 0;

  traits = 0;
  frameControl = 0;
  /** Zero unless it is a data or management frame with a whole header; only then do the next four hold. */
  headerLength = 0;
  sequenceControl = 0;
  /** The low byte of QoS Control, or 0. */
  qosControl = 0;
  /** Which of the sender's runs of sequence numbers it belongs to. */
  stream = 0;
  toGroup = false;

  sender: Sender | null = null;
  /** The key that it was decrypted with, or null if it came in the clear. */
  key: Key | null = null;
  packetNumber = 0;
  /** The last attempt to decrypt it, which may have been made ahead of its turn. */
  readonly job = new ReusableJob();
  triedKey: Key | null = null;
  attempts = 0;
  /** Of the job's output. */
  plaintextView = EMPTY_VIEW;
  /** Likewise, the check of Michael, and the key that it was made with. */
  readonly msduJob = new ReusableJob();
  checkedKey: Key | null = null;

  /** The payload as it is by now: ciphertext, plaintext, a whole MSDU, a subframe, an Ethernet frame. */
  body = EMPTY;
  bodyView = EMPTY_VIEW;
  bodyStart = 0;
  bodyEnd = 0;
  /** Of the Ethernet frame; 0 for IEEE 802.3. */
  etherType = 0;

  load(bytes: Buffer, view: DataView, start: number, end: number, nowMs: number, tag: number): this {
    this.nowMs = nowMs;
    this.tag = tag;
    this.signalDbm = this.noiseDbm = null;
    this.done = this.packetNumber = this.attempts = 0;
    this.sender = this.key = this.triedKey = this.checkedKey = null;
    this.readHeader(bytes, view, start, end);
    this.setBody(bytes, view, start + this.headerLength, end);
    return this;
  }

  /** Lets go of every buffer and key. */
  unload(): void {
    this.load(EMPTY, EMPTY_VIEW, 0, 0, 0, 0);
    this.job.clear();
    this.msduJob.clear();
    this.plaintextView = EMPTY_VIEW;
  }

  /** Measures the header once, so that no stage has to check an offset into it. */
  readHeader(bytes: Buffer, view: DataView, start: number, end: number): void {
    this.bytes = bytes;
    this.view = view;
    this.start = start;
    this.end = end;
    const control = (this.frameControl =
      end - start < FRAME_CONTROL_LENGTH ? 0 : view.getUint16(start, true));
    const length = isData(control) || isManagement(control) ? headerLength(control) : 0;
    this.headerLength = end - start >= Math.max(length, MIN_HEADER_LENGTH) ? length : 0;
    this.traits = Trait.any | Trait.irregular;
    if (this.headerLength === 0) return;

    this.sequenceControl = view.getUint16(start + HeaderOffset.sequenceControl, true);
    this.toGroup = isGroupAt(bytes, start + HeaderOffset.receiver);
    this.qosControl = isQosData(control) ? bytes[start + qosOffset(control)]! : 0;
    if (isQosData(control)) this.stream = this.qosControl & QosBit.tid;
    else this.stream = isData(control) ? Stream.plainData : Stream.management;
    this.traits = this.traitsOfHeader();
  }

  private traitsOfHeader(): number {
    const fragment = this.has(FrameFlag.moreFragments) || (this.sequenceControl & FRAGMENT_MASK) !== 0;
    return (
      Trait.any |
      Trait.unnumbered |
      (this.end - this.start > MAX_MPDU_LENGTH ? Trait.irregular : 0) |
      (this.isManagement ? Trait.management : 0) |
      (this.has(FrameFlag.retry) ? Trait.retry : 0) |
      (fragment ? Trait.fragment : 0) |
      (this.qosControl & QosBit.amsdu ? Trait.aggregate : 0)
    );
  }

  /** It has proved to be under this key. */
  setKey(key: Key, packetNumber: number): void {
    this.key = key;
    this.packetNumber = packetNumber;
    if (key.cipher.numbered) this.traits &= ~Trait.unnumbered;
    if (key.cipher.msduCheck) this.traits |= Trait.michael;
    key.firstUsedMs ??= this.nowMs;
  }

  is(trait: number): boolean {
    return (this.traits & trait) !== 0;
  }

  setBody(body: Buffer, view: DataView, start: number, end: number): void {
    this.body = body;
    this.bodyView = view;
    this.bodyStart = start;
    this.bodyEnd = end;
  }

  has(flag: number): boolean {
    return (this.frameControl & flag) !== 0;
  }

  get isManagement(): boolean {
    return this.stream === Stream.management;
  }

  /** Which of its key's counters it answers to. Data without QoS has the nonce of TID 0. */
  get replayCounter(): number {
    return this.isManagement ? MANAGEMENT_COUNTER : this.qosControl & QosBit.tid;
  }

  // These make strings: they are for the rare frame, and need a whole header.

  receiver(): MacAddress {
    return readAddress(this.bytes, this.start + HeaderOffset.receiver);
  }

  transmitter(): MacAddress {
    return readAddress(this.bytes, this.start + HeaderOffset.transmitter);
  }

  bssid(): MacAddress | null {
    const offset = bssidOffset(this.frameControl);
    return offset === null ? null : readAddress(this.bytes, this.start + offset);
  }

  /** A new buffer with the first `prefixLength` bytes of the frame, and then its body as it is now. */
  joinedWithBody(prefixLength: number): Buffer {
    const prefix = this.bytes.subarray(this.start, this.start + prefixLength);
    return Buffer.concat([prefix, this.body.subarray(this.bodyStart, this.bodyEnd)]);
  }

  /** A frame that outlives the batch, with its own copy of the first `length` bytes. */
  keep(length = this.end - this.start): RxFrame {
    const bytes = Buffer.from(this.bytes.subarray(this.start, this.start + length));
    const { signalDbm, noiseDbm, done, work, sender, key } = this;
    const copy = new RxFrame().load(bytes, viewOf(bytes), 0, length, this.nowMs, this.tag);
    return Object.assign(copy, { signalDbm, noiseDbm, done, work, sender, key });
  }
}
