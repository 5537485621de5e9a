/**
 * Packet numbers have 48 bits, which a JavaScript number holds exactly. Every security header but WEP's
 * has the low 16 bits in its first half, and the high 32, little-endian, in its second. A DataView
 * drops the fraction and the excess bits of what it is given, which is how a number is split here.
 */
import { HeaderOffset, copyAddress } from '../../ieee80211/mac-header.js';
import { KeyIdByte, type CipherJob } from './cipher.js';

export const PACKET_NUMBER_LENGTH = 6;
export const EXTENDED_HEADER_LENGTH = 8;
export const NONCE_LENGTH = 12;
const NonceOffset = { high: 6, low: 10 } as const;
const HIGH_OFFSET = 4;
const LOW_RANGE = 0x1_0000;

export function hasExtendedIv(frame: DataView, at: number): boolean {
  return (frame.getUint8(at + KeyIdByte.offset) & KeyIdByte.extendedIv) !== 0;
}

/** Joins the high bits in the header at `at` to the `low` ones. */
export function readExtendedIv(frame: DataView, at: number, low: number): number {
  return frame.getUint32(at + HIGH_OFFSET, true) * LOW_RANGE + low;
}

export function writeExtendedIv(frame: DataView, at: number, packetNumber: number, keyId: number): void {
  frame.setUint8(at + KeyIdByte.offset, (keyId << KeyIdByte.shift) | KeyIdByte.extendedIv);
  frame.setUint32(at + HIGH_OFFSET, packetNumber / LOW_RANGE, true);
}

/** The transmitter and the packet number, big-endian: the nonce of GCMP and BIP, and the end of CCMP's. */
export function writeNonce(
  nonce: DataView,
  at: number,
  { header, headerStart, packetNumber }: Pick<CipherJob, 'header' | 'headerStart' | 'packetNumber'>,
): void {
  copyAddress(header, headerStart + HeaderOffset.transmitter, nonce, at);
  nonce.setUint32(at + NonceOffset.high, packetNumber / LOW_RANGE);
  nonce.setUint16(at + NonceOffset.low, packetNumber);
}
