import {
  HOST_ORDER,
  readSigned,
  readUnsigned,
  writeInteger,
  type ByteOrder,
  type IntegerWidth,
} from '../../common/byte-order.js';
import { ADDRESS_LENGTH, addressBytes, readAddress, type MacAddress } from '../../ieee80211/address.js';

const HEADER_BYTES = 4;
const MAX_ATTRIBUTE_BYTES = 0xffff;
const NLA_F_NESTED = 0x8000;
/** The type without NLA_F_NESTED and NLA_F_NET_BYTEORDER. */
const TYPE_MASK = 0x3fff;

/** Messages and attributes start on multiples of four bytes. */
export function aligned(length: number): number {
  return Math.ceil(length / 4) * 4;
}

/** An attribute to send. It becomes bytes when the byte order is known. */
export interface Attribute {
  readonly type: number;
  readonly payload: (order: ByteOrder) => Buffer;
}

/** Gaps are skipped, so that `condition && attr.flag(…)` can stand in a list. */
export type AttributeList = readonly (Attribute | false | null | undefined)[];

function integers(type: number, width: IntegerWidth, values: readonly number[]): Attribute {
  const payload = (order: ByteOrder): Buffer => {
    const bytes = Buffer.alloc(width * values.length);
    values.forEach((value, index) => writeInteger(bytes, index * width, width, value, order));
    return bytes;
  };
  return { type, payload };
}

function raw(type: number, bytes: Buffer): Attribute {
  return { type, payload: () => bytes };
}

/** The makers of attributes. */
export const attr = {
  u8: (type: number, value: number): Attribute => integers(type, 1, [value]),
  u16: (type: number, value: number): Attribute => integers(type, 2, [value]),
  u32: (type: number, value: number): Attribute => integers(type, 4, [value]),
  /** A C array, such as a list of cipher suites. */
  u32s: (type: number, values: readonly number[]): Attribute => integers(type, 4, values),
  flag: (type: number): Attribute => raw(type, Buffer.alloc(0)),
  bytes: raw,
  string: (type: number, text: string): Attribute => raw(type, Buffer.from(`${text}\0`)),
  address: (type: number, address: MacAddress): Attribute => raw(type, addressBytes(address)),
  nested: (type: number, children: AttributeList): Attribute => ({
    type: type | NLA_F_NESTED,
    payload: (order) => encodeAttributes(children, order),
  }),
};

export function encodeAttributes(attributes: AttributeList, order = HOST_ORDER): Buffer {
  const encoded = attributes.map((attribute) => {
    if (!attribute) return Buffer.alloc(0);
    const payload = attribute.payload(order);
    const length = HEADER_BYTES + payload.length;
    if (length > MAX_ATTRIBUTE_BYTES)
      throw new RangeError(`An attribute cannot hold ${payload.length} bytes.`);
    const bytes = Buffer.alloc(aligned(length));
    writeInteger(bytes, 0, 2, length, order);
    writeInteger(bytes, 2, 2, attribute.type, order);
    payload.copy(bytes, HEADER_BYTES);
    return bytes;
  });
  return Buffer.concat(encoded);
}

/**
 * Received attributes. Nothing here throws: one that is absent, cut off, or too short for what it is
 * read as gives null, and those that nobody asks for, such as a newer kernel's, are passed over.
 */
export class Attributes {
  /** Where the last attribute of each type starts. */
  private index: Map<number, number> | undefined;

  constructor(
    private readonly run: Buffer,
    private readonly order = HOST_ORDER,
  ) {}

  has(type: number): boolean {
    return this.startOf(type) !== undefined;
  }

  /** A view of the message, not a copy. */
  bytes(type: number): Buffer | null {
    const start = this.startOf(type);
    return start === undefined ? null : this.payloadAt(start);
  }

  u8(type: number): number | null {
    return this.integer(type, 1, readUnsigned);
  }

  u16(type: number): number | null {
    return this.integer(type, 2, readUnsigned);
  }

  u32(type: number): number | null {
    return this.integer(type, 4, readUnsigned);
  }

  s8(type: number): number | null {
    return this.integer(type, 1, readSigned);
  }

  s32(type: number): number | null {
    return this.integer(type, 4, readSigned);
  }

  u64(type: number): bigint | null {
    return this.atLeast(type, 8)?.[`readBigUInt64${this.order}`]() ?? null;
  }

  /** A 64-bit count as a number, which is exact up to 2^53. */
  counter(type: number): number | null {
    const value = this.u64(type);
    return value === null ? null : Number(value);
  }

  u32s(type: number): number[] {
    const bytes = this.bytes(type) ?? Buffer.alloc(0);
    return Array.from({ length: bytes.length >> 2 }, (_, i) => readUnsigned(bytes, i * 4, 4, this.order));
  }

  string(type: number): string | null {
    const bytes = this.bytes(type);
    const end = bytes?.indexOf(0) ?? -1;
    return bytes?.toString('utf8', 0, end < 0 ? undefined : end) ?? null;
  }

  address(type: number): MacAddress | null {
    const bytes = this.atLeast(type, ADDRESS_LENGTH);
    return bytes && readAddress(bytes);
  }

  /** Empty if it is absent. */
  nested(type: number): Attributes {
    return new Attributes(this.bytes(type) ?? Buffer.alloc(0), this.order);
  }

  /** The members of a nested attribute that serves as an array, in order. */
  list(type: number): Attributes[] {
    const array = this.nested(type);
    return array.starts().map((start) => new Attributes(array.payloadAt(start), this.order));
  }

  /** The types that are present, in order. */
  types(): number[] {
    return this.starts().map((start) => this.typeAt(start));
  }

  private starts(): number[] {
    const starts: number[] = [];
    for (let start = 0; start + HEADER_BYTES <= this.run.length;) {
      const length = this.lengthAt(start);
      if (length < HEADER_BYTES || start + length > this.run.length) break;
      starts.push(start);
      start += aligned(length);
    }
    return starts;
  }

  private startOf(type: number): number | undefined {
    this.index ??= new Map(this.starts().map((start) => [this.typeAt(start), start]));
    return this.index.get(type);
  }

  private lengthAt(start: number): number {
    return readUnsigned(this.run, start, 2, this.order);
  }

  private typeAt(start: number): number {
    return readUnsigned(this.run, start + 2, 2, this.order) & TYPE_MASK;
  }

  private payloadAt(start: number): Buffer {
    return this.run.subarray(start + HEADER_BYTES, start + this.lengthAt(start));
  }

  private atLeast(type: number, length: number): Buffer | null {
    const bytes = this.bytes(type);
    return bytes && bytes.length >= length ? bytes : null;
  }

  private integer(type: number, width: IntegerWidth, read: typeof readUnsigned): number | null {
    const bytes = this.atLeast(type, width);
    return bytes && read(bytes, 0, width, this.order);
  }
}
