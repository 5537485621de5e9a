/** Work on ranges of a buffer without making a view of them, which would cost more than the work. */

/** Up to here a loop is quicker than the call into Node. */
const SHORT_COPY_LENGTH = 32;

/** The ranges must not overlap. */
export function copyBytes(source: Buffer, start: number, end: number, target: Buffer, at: number): void {
  if (source === target) target.copyWithin(at, start, end);
  else if (end - start > SHORT_COPY_LENGTH) source.copy(target, at, start, end);
  else for (let index = start; index < end; index++) target[at++] = source[index] as number;
}

/** Not for secrets: it stops at the first difference. */
export function sameBytes(a: Buffer, aStart: number, b: Buffer, bStart: number, length: number): boolean {
  for (let index = 0; index < length; index++) if (a[aStart + index] !== b[bStart + index]) return false;
  return true;
}

/** Node's `readUInt16LE` checks its argument through a wrapper, which V8 does not inline. */
export function readLe16(bytes: Buffer, at: number): number {
  return (bytes[at] as number) | ((bytes[at + 1] as number) << 8);
}

export function readLe32(bytes: Buffer, at: number): number {
  return (readLe16(bytes, at) | (readLe16(bytes, at + 2) << 16)) >>> 0;
}

/** Compiled code reads a whole word through a view for the price of one byte of a Buffer. */
export function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

const WORD = 4;

/** Copies four bytes or more. Up to some 300, this is quicker than `copyBytes`. The ranges must not overlap. */
export function copyWords(source: DataView, start: number, end: number, target: DataView, at: number): void {
  const last = end - WORD;
  const shift = at - start;
  for (let from = start; from < last; from += WORD)
    target.setInt32(from + shift, source.getInt32(from, true), true);
  // The last word may repeat a part of the one before it.
  target.setInt32(last + shift, source.getInt32(last, true), true);
}

export const EMPTY: Buffer = Buffer.alloc(0);
export const EMPTY_VIEW = viewOf(EMPTY);
