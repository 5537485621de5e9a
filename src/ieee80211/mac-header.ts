/** Where the fields of a data or management header lie (IEEE 802.11-2020, 9.3.2.1 and 9.3.3.1). */
import { ADDRESS_LENGTH } from './address.js';
import {
  DIRECTION_MASK,
  Direction,
  FrameFlag,
  hasFourAddresses,
  isData,
  isManagement,
  isQosData,
} from './frame-control.js';

export const HeaderOffset = {
  duration: 2,
  /** Address 1. */
  receiver: 4,
  /** Address 2. */
  transmitter: 10,
  address3: 16,
  sequenceControl: 22,
  address4: 24,
} as const;

export const MIN_HEADER_LENGTH = 24;
export const QOS_CONTROL_LENGTH = 2;
export const HT_CONTROL_LENGTH = 4;
export const FCS_LENGTH = 4;

/** Table 9-25. The longest MPDU is that of 802.11ac and later. */
export const MAX_MSDU_LENGTH = 2304;
export const MAX_MPDU_LENGTH = 11454;

/** Sequence Control (9.2.4.4) is the sequence number above the fragment number. */
export const FRAGMENT_MASK = 0x000f;
export const SEQUENCE_SHIFT = 4;
export const SEQUENCE_COUNT = 4096;

/** QoS Control (9.2.4.5). */
export const QosBit = { tid: 0x000f, ackPolicy: 0x0060, noAck: 0x0020, amsdu: 0x0080 } as const;
export const TID_COUNT = 16;

export function headerLength(frameControl: number): number {
  const qos = isQosData(frameControl);
  const htControl = (frameControl & FrameFlag.order) !== 0 && (qos || isManagement(frameControl));
  return qosOffset(frameControl) + (qos ? QOS_CONTROL_LENGTH : 0) + (htControl ? HT_CONTROL_LENGTH : 0);
}

export function qosOffset(frameControl: number): number {
  return MIN_HEADER_LENGTH + (hasFourAddresses(frameControl) ? ADDRESS_LENGTH : 0);
}

/** The traffic identifier of the frame at `start`, which is 0 without QoS. */
export function readTid(frame: DataView, start: number): number {
  const frameControl = frame.getUint16(start, true);
  return isQosData(frameControl) ? frame.getUint8(start + qosOffset(frameControl)) & QosBit.tid : 0;
}

export function copyAddress(source: DataView, start: number, target: DataView, at: number): void {
  target.setInt32(at, source.getInt32(start, true), true);
  target.setInt16(at + 4, source.getInt16(start + 4, true), true);
}

export function isGroupAt(bytes: Buffer, addressOffset: number): boolean {
  return (bytes[addressOffset]! & 1) === 1;
}

// What each address of a data frame means depends on its direction (table 9-30).

export function destinationOffset(frameControl: number): number {
  return frameControl & FrameFlag.toDs ? HeaderOffset.address3 : HeaderOffset.receiver;
}

export function sourceOffset(frameControl: number): number {
  if (!(frameControl & FrameFlag.fromDs)) return HeaderOffset.transmitter;
  return frameControl & FrameFlag.toDs ? HeaderOffset.address4 : HeaderOffset.address3;
}

/** Null for a frame with four addresses, which names no BSS. */
export function bssidOffset(frameControl: number): number | null {
  const direction = isData(frameControl) ? frameControl & DIRECTION_MASK : Direction.direct;
  if (direction === Direction.fourAddress) return null;
  if (direction === Direction.direct) return HeaderOffset.address3;
  return direction === Direction.toAccessPoint ? HeaderOffset.receiver : HeaderOffset.transmitter;
}

/** How far `sequence` is ahead of `base`, from -2048 to 2047: sequence numbers wrap (10.25.6.1). */
export function sequenceDistance(sequence: number, base: number): number {
  const half = SEQUENCE_COUNT / 2;
  return ((sequence - base + half) & (SEQUENCE_COUNT - 1)) - half;
}
