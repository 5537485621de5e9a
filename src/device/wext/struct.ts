import {
  readSigned,
  readUnsigned,
  writeInteger,
  type ByteOrder,
  type IntegerWidth,
} from '../../common/byte-order.js';
import { IwkitError } from '../../common/errors.js';
import { addressBytes, readAddress, type MacAddress } from '../../ieee80211/address.js';
import type { LegacyQuality } from '../../model/signal.js';

/** What the layouts of Wireless Extensions depend on. */
export interface Abi {
  readonly order: ByteOrder;
  readonly pointerBytes: number;
}

/** `struct iw_param`. */
export interface Parameter {
  readonly value: number;
  readonly fixed: boolean;
  readonly disabled: boolean;
  readonly flags: number;
}

export const PARAMETER_BYTES = 8;
export const FLOAT_BYTES = 8;
export const QUALITY_BYTES = 4;
export const SOCKADDR_BYTES = 16;

const ARPHRD_ETHER = 1;
const SOCKADDR_DATA = 2;
const GIGA = 1e9;
/** The mantissa of a large `iw_freq` keeps this many digits after its first; the last two are zeros. */
const MANTISSA_DIGITS = 8;

/** A C structure in the machine's byte order, with the small structures that recur inside the others. */
export class Struct {
  constructor(
    readonly bytes: Buffer,
    readonly abi: Abi,
  ) {}

  /** A view of a part. */
  slice(offset: number, length = this.bytes.length - offset): Struct {
    return new Struct(this.bytes.subarray(offset, offset + length), this.abi);
  }

  /** Views of the first `count` items of an array; of fewer if the bytes end sooner. */
  array(itemBytes: number, count = Infinity): Struct[] {
    const length = Math.min(count, Math.floor(this.bytes.length / itemBytes));
    return Array.from({ length }, (_, index) => this.slice(index * itemBytes, itemBytes));
  }

  unsigned(offset: number, width: IntegerWidth): number {
    return readUnsigned(this.bytes, offset, width, this.abi.order);
  }

  signed(offset: number, width: IntegerWidth): number {
    return readSigned(this.bytes, offset, width, this.abi.order);
  }

  write(offset: number, width: IntegerWidth, value: number): void {
    const limit = 2 ** (8 * width);
    if (!Number.isInteger(value) || value >= limit || value < -limit / 2)
      throw new IwkitError('invalid-argument', `Wireless Extensions cannot carry the value ${value}.`);
    writeInteger(this.bytes, offset, width, value, this.abi.order);
  }

  parameter(): Parameter {
    return {
      value: this.signed(0, 4),
      fixed: this.unsigned(4, 1) !== 0,
      disabled: this.unsigned(5, 1) !== 0,
      flags: this.unsigned(6, 2),
    };
  }

  writeParameter({ value = 0, fixed = false, disabled = false, flags = 0 }: Partial<Parameter>): void {
    this.write(0, 4, value);
    this.write(4, 1, Number(fixed));
    this.write(5, 1, Number(disabled));
    this.write(6, 2, flags);
  }

  /** `struct iw_freq`: a mantissa and a power of ten. */
  float(): number {
    return this.signed(0, 4) * 10 ** this.signed(4, 2);
  }

  /** Kernels take a number with an exponent for a frequency, and one without for a channel. */
  writeFloat(value: number): void {
    const exponent = value >= GIGA ? Math.floor(Math.log10(value)) - MANTISSA_DIGITS : 0;
    this.write(0, 4, exponent > 0 ? Math.floor(value / 10 ** (exponent + 2)) * 100 : Math.trunc(value));
    this.write(4, 2, exponent);
  }

  /** `struct sockaddr`. */
  address(offset = 0): MacAddress {
    return readAddress(this.bytes, offset + SOCKADDR_DATA);
  }

  writeAddress(address: MacAddress, offset = 0): void {
    this.write(offset, 2, ARPHRD_ETHER);
    addressBytes(address).copy(this.bytes, offset + SOCKADDR_DATA);
  }

  /** `struct iw_quality`. */
  quality(offset = 0): LegacyQuality {
    const byte = (index: number): number => this.unsigned(offset + index, 1);
    return { quality: byte(0), level: byte(1), noise: byte(2), flags: byte(3) };
  }
}
