/** The kernel's structures are in the machine's byte order. Codecs take it as an argument, to be tested in both. */
export type ByteOrder = 'LE' | 'BE';

export const HOST_ORDER: ByteOrder = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1 ? 'LE' : 'BE';

export type IntegerWidth = 1 | 2 | 4;

export function readUnsigned(bytes: Buffer, offset: number, width: IntegerWidth, order = HOST_ORDER): number {
  return order === 'LE' ? bytes.readUIntLE(offset, width) : bytes.readUIntBE(offset, width);
}

export function readSigned(bytes: Buffer, offset: number, width: IntegerWidth, order = HOST_ORDER): number {
  return order === 'LE' ? bytes.readIntLE(offset, width) : bytes.readIntBE(offset, width);
}

/** Writes a signed or an unsigned number; one that fits neither way is a RangeError. */
export function writeInteger(
  bytes: Buffer,
  offset: number,
  width: IntegerWidth,
  value: number,
  order = HOST_ORDER,
): void {
  if (value < 0) bytes[`writeInt${order}`](value, offset, width);
  else bytes[`writeUInt${order}`](value, offset, width);
}

/** A C `int` or `unsigned`, as socket options and ioctls take one. */
export function hostInteger(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  writeInteger(bytes, 0, 4, value);
  return bytes;
}
