import { EMPTY, EMPTY_VIEW, viewOf } from '../../common/bytes.js';
import type { Key } from '../crypto/key.js';
import type { RxDropReason } from '../drops.js';
import type { FragmentCache } from './fragment-cache.js';
import { RxFrame } from './rx-frame.js';
import { Scratch } from './scratch.js';
import type { Sender } from './sender.js';

export type RxVerdict = 'continue' | 'consumed' | RxDropReason;
export type RxStage<Rx = Receiver> = (frame: RxFrame, rx: Rx) => RxVerdict;

export interface RxStep<Rx = Receiver> {
  readonly run: RxStage<Rx>;
  /** The `Trait` of the frames that it is for. */
  readonly on: number;
}

/** The most frames that wait for their turn: enough to fill the cipher kernels, and few enough for the cache. */
export const BATCH_SIZE = 128;

/**
 * Runs the receive chain. Frames are queued, and then go through it strictly one after the other, so
 * that whatever one of them causes, a rekey included, holds for the next. The queue exists only to let
 * `decrypt` work ahead. What a subclass adds is a point of view: a live link's, or an observer's.
 */
export abstract class Receiver {
  /** The frames from `next` up to `count` have not had their turn. */
  readonly queue: RxFrame[] = [];
  next = 0;
  count = 0;
  private running = false;
  private previousCount = 0;
  /** The frames of a capture share a buffer, and so one view of it. */
  private lastBytes = EMPTY;
  private lastView = EMPTY_VIEW;

  abstract readonly fragments: FragmentCache;
  /** Its packets go on to a network, and must be the very ones that were sent. */
  abstract readonly isBridge: boolean;

  constructor(readonly scratch = new Scratch()) {}

  /** Who sent it, if that is known already. It changes nothing, so it may be asked ahead of a frame's turn. */
  abstract lookUp(frame: RxFrame): Sender | null;
  /** Decides about a frame from somebody new, and may give it a `sender`. */
  abstract admit(frame: RxFrame): RxVerdict;
  /** The key most likely to fit. Like `lookUp`, it changes nothing. */
  abstract keyFor(frame: RxFrame, keyId: number): Key | undefined;
  /** When that one does not fit: puts other keys to `fits`, and returns the first that does. */
  abstract searchKeys(frame: RxFrame, keyId: number, fits: (key: Key) => boolean): Key | RxDropReason;
  abstract deliverPacket(frame: RxFrame): void;
  abstract deliverManagement(frame: RxFrame, bytes: Buffer): void;
  abstract drop(reason: RxDropReason, frame: RxFrame): void;
  /** Sets the frame's `work`, and does it: `runChain` with the right stages. */
  protected abstract run(frame: RxFrame, after?: RxStage<never>): void;

  /** The frame's bytes must stay as they are until `flush` returns. */
  protected enqueue(bytes: Buffer, start: number, end: number, nowMs: number, tag: number): RxFrame {
    if (this.count >= BATCH_SIZE) this.flush();
    const frame = (this.queue[this.count++] ??= new RxFrame());
    frame.work = 0;
    if (bytes !== this.lastBytes) this.lastView = viewOf((this.lastBytes = bytes));
    return frame.load(bytes, this.lastView, start, end, nowMs, tag);
  }

  /** Runs the chain over all that waits. Called from within the chain, it leaves that to the outer call. */
  flush(): void {
    if (this.running) return;
    this.running = true;
    try {
      while (this.next < this.count) this.run(this.queue[this.next++]!);
    } finally {
      this.running = false;
      this.endBatch();
    }
  }

  private endBatch(): void {
    // A frame that this batch did not need would keep the buffers and keys of an earlier one alive.
    for (let index = this.count; index < this.previousCount; index++) this.queue[index]!.unload();
    this.previousCount = this.count;
    this.next = this.count = 0;
    this.scratch.reset();
  }

  /** Takes a frame through the stages that follow `stage`: one that was held back, or each part of one. */
  resume(frame: RxFrame, stage: RxStage<never>): void {
    const nested = this.running;
    this.running = true;
    try {
      this.run(frame, stage);
    } finally {
      this.running = nested;
    }
    this.flush();
  }
}

/** The one place where a verdict becomes a counted drop. */
export function runChain<Rx extends Receiver>(
  chain: readonly RxStep<Rx>[],
  frame: RxFrame,
  rx: Rx,
  after?: RxStage<never>,
): void {
  const first = after ? chain.findIndex(({ run }) => run === after) + 1 : 0;
  for (let index = first; index < chain.length; index++) {
    const { run, on } = chain[index]!;
    if (!frame.is(on)) continue;
    const verdict = run(frame, rx);
    if (verdict === 'continue') continue;
    if (verdict !== 'consumed') rx.drop(verdict, frame);
    return;
  }
}
