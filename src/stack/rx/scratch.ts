import { EMPTY, viewOf } from '../../common/bytes.js';

/** Room in front of every payload, for the Ethernet header that it will get. */
export const HEADROOM = 16;
const FIRST_SIZE = 4096;

/** Where plaintext is written during one batch. It is reused, and so stays in the processor's cache. */
export class Scratch {
  view: DataView;
  private used = 0;

  /** It starts out in the first `capacity` of these bytes, and moves to its own if a batch needs more. */
  constructor(
    public bytes = EMPTY,
    private capacity = 0,
  ) {
    this.view = viewOf(bytes);
  }

  /** Returns an offset into `bytes`, which may have become a new buffer: read it after this call. */
  claim(length: number): number {
    if (this.used + HEADROOM + length > this.capacity) {
      // Earlier claims hold on to the old buffer.
      this.capacity = Math.max(FIRST_SIZE, 2 * this.capacity, HEADROOM + length);
      this.bytes = Buffer.alloc(this.capacity);
      this.view = viewOf(this.bytes);
      this.used = 0;
    }
    const start = this.used + HEADROOM;
    this.used = start + length;
    return start;
  }

  reset(): void {
    this.used = 0;
  }
}
