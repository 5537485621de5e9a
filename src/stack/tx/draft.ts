import { EMPTY, EMPTY_VIEW, viewOf } from '../../common/bytes.js';
import type { Key } from '../crypto/key.js';

/** A frame being built, with free room on both sides for what the cipher will add. */
export interface Draft {
  readonly buffer: Buffer;
  readonly view: DataView;
  start: number;
  end: number;
  packetNumber: number;
}

/** Node's own pool of buffers would need a new block, and the collector another visit, every few frames. */
const SLAB_LENGTH = 64 * 1024;
const slab = { buffer: EMPTY, view: EMPTY_VIEW, used: 0 };

/** A draft of `length` bytes, which are not cleared: the caller writes every one. */
export function newDraft(length: number, key: Key | null): Draft {
  const room = length + overheadOf(key) + (key?.cipher.msduCheck?.length ?? 0);
  if (slab.used + room > slab.buffer.length) {
    // The old one lives on until the cards have let go of its frames.
    slab.buffer = Buffer.allocUnsafeSlow(Math.max(SLAB_LENGTH, room));
    slab.view = viewOf(slab.buffer);
    slab.used = 0;
  }
  const start = slab.used + (key?.cipher.headerLength ?? 0);
  slab.used += room;
  return { buffer: slab.buffer, view: slab.view, start, end: start + length, packetNumber: 0 };
}

/** What encryption adds to each frame. */
export function overheadOf(key: Key | null): number {
  return key ? key.cipher.headerLength + key.cipher.trailerLength : 0;
}
