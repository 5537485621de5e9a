/** Group 19: the curve NIST P-256, and its numbers and points as SAE writes them (IEEE 802.11-2020, 12.4.7.2). */
import type { WeierstrassPoint } from '@noble/curves/abstract/weierstrass.js';
import { p256 } from '@noble/curves/nist.js';
import type { Random } from '../../../common/random.js';

export type Point = WeierstrassPoint<bigint>;
export const { Point } = p256;
/** The field of the coordinates, and that of the scalars. */
export const { Fp, Fn } = Point;

export const GROUP = 19;
export const NUMBER_LENGTH = 32;

export function toNumber(bytes: Buffer): bigint {
  return BigInt(`0x${bytes.toString('hex')}`);
}

export function numberBytes(value: bigint): Buffer {
  return Buffer.from(value.toString(16).padStart(2 * NUMBER_LENGTH, '0'), 'hex');
}

export function pointBytes(point: Point): Buffer {
  return Buffer.from(point.toBytes(false).subarray(1));
}

const UNCOMPRESSED = 0x04;

/** Null unless both coordinates are in range and the point is on the curve. */
export function parsePoint(bytes: Buffer): Point | null {
  try {
    return Point.fromBytes(Buffer.concat([Buffer.of(UNCOMPRESSED), bytes]));
  } catch {
    return null;
  }
}

/** Above 1 and below `limit`, without bias. */
export function randomNumber(random: Pick<Random, 'bytes'>, limit: bigint): bigint {
  while (true) {
    const value = toNumber(random.bytes(NUMBER_LENGTH));
    if (value > 1n && value < limit) return value;
  }
}
