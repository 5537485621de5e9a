/** Builds what a legacy driver sends, for any machine. It shares no code with the backend that reads it. */
import { endianness } from 'node:os';

export const HOST_ABI = { order: endianness(), pointerBytes: /64|s390x/.test(process.arch) ? 8 : 4 };

export const ALL_ABIS = ['LE', 'BE'].flatMap((order) =>
  [4, 8].map((pointerBytes) => ({ order, pointerBytes })),
);

export function wireFor({ order, pointerBytes }) {
  const integer = (width) => (value) => {
    const bytes = Buffer.alloc(width);
    bytes[`writeUInt${order}`](Number(BigInt.asUintN(8 * width, BigInt(value))), 0, width);
    return bytes;
  };
  const [u8, u16, u32] = [1, 2, 4].map(integer);
  const join = (...parts) => Buffer.concat(parts.flat().map((part) => Buffer.from(part, 'latin1')));
  const padded = (bytes, length) => Buffer.concat([join(bytes)], length);
  /** The kernel does not clear the padding that follows a header on 64-bit machines. */
  const padding = Buffer.alloc(pointerBytes - 4, 0xaa);
  const record = (code, ...parts) => {
    const payload = join(...parts);
    return join(u16(pointerBytes + payload.length), u16(code), padding, payload);
  };

  return {
    u8,
    u16,
    u32,
    join,
    padded,
    param: (value, { fixed = 0, disabled = 0, flags = 0 } = {}) =>
      join(u32(value), u8(fixed), u8(disabled), u16(flags)),
    float: (mantissa, exponent = 0, channel = 0, flags = 0) =>
      join(u32(mantissa), u16(exponent), u8(channel), u8(flags)),
    address: (text) => padded(join(u16(1), Buffer.from(text.replaceAll(':', ''), 'hex')), 16),
    quality: (quality, level, noise, flags) => Buffer.of(quality, level, noise, flags),
    /** A structure from its fields by offset. */
    struct(length, fields) {
      const bytes = Buffer.alloc(length);
      for (const [offset, field] of Object.entries(fields)) join(field).copy(bytes, Number(offset));
      return bytes;
    },
    record,
    variableRecord: (code, data, flags = 0, length = data.length) =>
      record(code, u16(length), u16(flags), padding, data),

    /** Rules: a request is answered by the first that applies. */
    inline: (code, inside = '', more = {}) => ({ code, inside: join(inside), ...more }),
    pointed: (code, data = '', { length = data.length, flags = 0, ...more } = {}) => ({
      code,
      hasPointer: true,
      data: join(data),
      offset: pointerBytes,
      inside: join(u16(length), u16(flags)),
      ...more,
    }),
  };
}
