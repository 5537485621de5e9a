/**
 * The Frame Control field that opens every frame (IEEE 802.11-2020, 9.2.4.1), read as one
 * little-endian number.
 */
import { readLe16 } from '../common/bytes.js';

export const FRAME_CONTROL_LENGTH = 2;

/** The protocol version, which must be zero, and the type. */
export const TYPE_MASK = 0x000f;
export const FrameType = { management: 0x0000, control: 0x0004, data: 0x0008, extension: 0x000c } as const;

/** The version, type and subtype. */
export const KIND_MASK = 0x00ff;
/** The kinds that the data path tells apart (table 9-1). */
export const FrameKind = {
  beacon: 0x80,
  disassociation: 0xa0,
  authentication: 0xb0,
  deauthentication: 0xc0,
  action: 0xd0,
  blockAckRequest: 0x84,
  blockAck: 0x94,
  psPoll: 0xa4,
  rts: 0xb4,
  cts: 0xc4,
  ack: 0xd4,
} as const;

/** In a data frame, the bits of the subtype are flags. */
export const DataSubtypeBit = { contentionFree: 0x0030, noPayload: 0x0040, qos: 0x0080 } as const;

export const FrameFlag = {
  toDs: 0x0100,
  fromDs: 0x0200,
  moreFragments: 0x0400,
  retry: 0x0800,
  powerManagement: 0x1000,
  moreData: 0x2000,
  protected: 0x4000,
  /** In QoS data and management frames: an HT Control field follows. */
  order: 0x8000,
} as const;

export const DIRECTION_MASK = FrameFlag.toDs | FrameFlag.fromDs;
/** The four values of To DS and From DS (table 9-3). */
export const Direction = {
  direct: 0,
  toAccessPoint: FrameFlag.toDs,
  fromAccessPoint: FrameFlag.fromDs,
  fourAddress: DIRECTION_MASK,
} as const;

export function readFrameControl(bytes: Buffer, start = 0): number {
  return readLe16(bytes, start);
}

export function setFrameFlag(frame: Buffer, flag: number, on = true): void {
  frame[1] = on ? frame[1]! | (flag >> 8) : frame[1]! & ~(flag >> 8);
}

export function isData(frameControl: number): boolean {
  return (frameControl & TYPE_MASK) === FrameType.data;
}

export function isManagement(frameControl: number): boolean {
  return (frameControl & TYPE_MASK) === FrameType.management;
}

export function isQosData(frameControl: number): boolean {
  return (frameControl & (TYPE_MASK | DataSubtypeBit.qos)) === (FrameType.data | DataSubtypeBit.qos);
}

export function hasFourAddresses(frameControl: number): boolean {
  return (frameControl & (TYPE_MASK | DIRECTION_MASK)) === (FrameType.data | Direction.fourAddress);
}
