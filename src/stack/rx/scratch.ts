/** Room in front of every payload, for the Ethernet header that it will get. */
export const HEADROOM = 16;
const FIRST_SIZE = 4096;

/** Where plaintext is written during one batch. It is reused, and so stays in the processor's cache. */
export class Scratch {
  bytes: Buffer = Buffer.alloc(0);
  private used = 0;

  /** Returns an offset into `bytes`, which may have become a new buffer: read it after this call. */
  claim(length: number): number {
    if (this.used + HEADROOM + length > this.bytes.length) {
      // Earlier claims hold on to the old buffer.
      this.bytes = Buffer.alloc(Math.max(FIRST_SIZE, 2 * this.bytes.length, HEADROOM + length));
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
