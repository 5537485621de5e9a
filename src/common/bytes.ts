/** Work on ranges of a buffer without making a view of them, which would cost more than the work. */

/** Up to here a loop is quicker than the call into Node. */
const SHORT_COPY_LENGTH = 32;

/** The ranges must not overlap. */
export function copyBytes(source: Buffer, start: number, end: number, target: Buffer, at: number): void {
  if (end - start > SHORT_COPY_LENGTH) source.copy(target, at, start, end);
  else for (let index = start; index < end; index++) target[at++] = source[index] as number;
}

/** Not for secrets: it stops at the first difference. */
export function sameBytes(a: Buffer, aStart: number, b: Buffer, bStart: number, length: number): boolean {
  for (let index = 0; index < length; index++) if (a[aStart + index] !== b[bStart + index]) return false;
  return true;
}
