/** An A-MSDU is a run of subframes, each laid out like an IEEE 802.3 frame (IEEE 802.11-2020, 9.3.2.2). */
import { ETHERNET_HEADER_LENGTH, EthernetOffset, readEtherType } from './ethernet.js';

export const SUBFRAME_HEADER_LENGTH = ETHERNET_HEADER_LENGTH;
const ALIGNMENT = 4;

/** Where the subframe at `start` ends, by its own account. */
export function subframeEnd(bytes: Buffer, start: number): number {
  return start + SUBFRAME_HEADER_LENGTH + readEtherType(bytes, start + EthernetOffset.type);
}

/** Every subframe but the last is padded to this length. */
export function paddedLength(length: number): number {
  return (length + ALIGNMENT - 1) & -ALIGNMENT;
}
