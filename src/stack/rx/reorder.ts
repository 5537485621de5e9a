/** Puts the frames of a block-ack agreement back in order (IEEE 802.11-2020, 10.25.6.6). */
import { FrameFlag } from '../../ieee80211/frame-control.js';
import { QosBit, SEQUENCE_COUNT, SEQUENCE_SHIFT, sequenceDistance } from '../../ieee80211/mac-header.js';
import type { LinkReceiver } from './link-receiver.js';
import type { RxVerdict } from './receiver.js';
import type { RxFrame } from './rx-frame.js';

/** How long a frame waits for those before it. */
const REORDER_TIMEOUT_MS = 100;
export const MAX_REORDER_WINDOW = 256;

export function reorder(frame: RxFrame, rx: LinkReceiver): RxVerdict {
  if (frame.toGroup || (frame.qosControl & QosBit.ackPolicy) === QosBit.noAck) return 'continue';
  return rx.peerOf(frame)?.reorderBuffers.get(frame.stream)?.take(frame, rx) ?? 'continue';
}

interface Held {
  readonly frame: RxFrame;
  /** The host or the card's hardware: whichever began with the frame finishes it. */
  readonly rx: LinkReceiver;
}

const sequenceOf = (frame: RxFrame): number => frame.sequenceControl >> SEQUENCE_SHIFT;

export class ReorderBuffer {
  /** In the order of their sequence and fragment numbers. */
  private held: Held[] = [];

  /** `head` is the number that is due next. A buffer is in `waiting` while it holds frames. */
  constructor(
    private head: number,
    private readonly size: number,
    private readonly waiting: Set<ReorderBuffer>,
  ) {}

  get deadlineMs(): number {
    return Math.min(...this.held.map(({ frame }) => frame.nowMs)) + REORDER_TIMEOUT_MS;
  }

  take(frame: RxFrame, rx: LinkReceiver): RxVerdict {
    const distance = this.distanceOf(frame);
    if (distance < 0) return frame.has(FrameFlag.retry) ? 'duplicate' : 'behind-window';
    if (distance === 0 && this.held.length === 0) {
      this.pass(frame);
      return 'continue';
    }
    if (this.held.some((held) => held.frame.sequenceControl === frame.sequenceControl)) return 'duplicate';

    const later = this.held.findIndex(({ frame: other }) => this.comesBefore(frame, other));
    this.held.splice(later < 0 ? this.held.length : later, 0, { frame: frame.keep(), rx });
    this.waiting.add(this);
    // A frame beyond the window shows that its sender has given up on the oldest ones.
    this.skipTo(this.head + Math.max(0, distance - this.size + 1));
    return 'consumed';
  }

  /** Stops waiting for anything before `sequence`, and releases what is then in order. */
  skipTo(sequence: number): void {
    for (let first = this.held[0]; first; first = this.held[0]) {
      const overtaken = sequenceDistance(sequenceOf(first.frame), sequence) <= 0;
      if (!overtaken && this.distanceOf(first.frame) > 0) break;
      this.held.shift();
      this.pass(first.frame);
      first.rx.resume(first.frame, reorder);
    }
    if (sequenceDistance(sequence, this.head) > 0) this.head = sequence % SEQUENCE_COUNT;
    if (this.held.length === 0) this.waiting.delete(this);
  }

  releaseExpired(nowMs: number): void {
    const last = this.held.findLast(({ frame }) => frame.nowMs + REORDER_TIMEOUT_MS <= nowMs);
    if (last) this.skipTo(sequenceOf(last.frame));
  }

  releaseAll(): void {
    this.releaseExpired(Infinity);
  }

  /** Its peer has gone: returns how many frames go with it. */
  discard(): number {
    this.waiting.delete(this);
    return this.held.splice(0).length;
  }

  private pass(frame: RxFrame): void {
    this.head = (sequenceOf(frame) + (frame.has(FrameFlag.moreFragments) ? 0 : 1)) % SEQUENCE_COUNT;
  }

  private distanceOf(frame: RxFrame): number {
    return sequenceDistance(sequenceOf(frame), this.head);
  }

  private comesBefore(a: RxFrame, b: RxFrame): boolean {
    return (this.distanceOf(a) - this.distanceOf(b) || a.sequenceControl - b.sequenceControl) < 0;
  }
}
