/**
 * Packet numbers have 48 bits, which a JavaScript number holds exactly. Every security header but WEP's
 * has the low 16 bits in its first half, and the high 32, little-endian, in its second.
 */
import { KeyIdByte } from './cipher.js';

export const PACKET_NUMBER_LENGTH = 6;
export const EXTENDED_HEADER_LENGTH = 8;
const HIGH_OFFSET = 4;
const LOW_RANGE = 0x1_0000;

export function hasExtendedIv(frame: Buffer, at: number): boolean {
  return (frame[at + KeyIdByte.offset]! & KeyIdByte.extendedIv) !== 0;
}

/** Joins the high bits in the header at `at` to the `low` ones. */
export function readExtendedIv(frame: Buffer, at: number, low: number): number {
  const from = at + HIGH_OFFSET;
  const high = frame[from]! | (frame[from + 1]! << 8) | (frame[from + 2]! << 16) | (frame[from + 3]! << 24);
  return (high >>> 0) * LOW_RANGE + low;
}

export function writeExtendedIv(frame: Buffer, at: number, packetNumber: number, keyId: number): void {
  frame[at + KeyIdByte.offset] = (keyId << KeyIdByte.shift) | KeyIdByte.extendedIv;
  frame.writeUInt32LE(Math.floor(packetNumber / LOW_RANGE), at + HIGH_OFFSET);
}

/** Most significant byte first, as nonces have it. A byte takes the low eight bits of what it is given. */
export function writePacketNumber(bytes: Buffer, at: number, packetNumber: number): void {
  const high = (packetNumber / LOW_RANGE) >>> 0;
  bytes[at] = high >>> 24;
  bytes[at + 1] = high >>> 16;
  bytes[at + 2] = high >>> 8;
  bytes[at + 3] = high;
  bytes[at + 4] = packetNumber >>> 8;
  bytes[at + 5] = packetNumber >>> 0;
}
