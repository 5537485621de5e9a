/** EAPOL-Key frames (IEEE 802.11-2020, 12.7.2), from the EAPOL header on. */
import { aesCmac } from '../crypto/cmac.js';
import type { KeySuite } from './key-suite.js';
import { hmac, sameSecret } from './primitives.js';

/** Bits of the Key Information field. */
export const KeyInfo = {
  descriptorVersion: 0x0007,
  pairwise: 0x0008,
  /** WPA only: the slot of the group key. */
  keyIndex: 0x0030,
  install: 0x0040,
  ack: 0x0080,
  mic: 0x0100,
  secure: 0x0200,
  error: 0x0400,
  request: 0x0800,
  encryptedData: 0x1000,
} as const;

export const KEY_INDEX_SHIFT = 4;
export const NONCE_LENGTH = 32;
export const KEY_IV_LENGTH = 16;
/** Packet numbers have 48 bits. */
export const COUNTER_LENGTH = 6;

export interface EapolKeyFields {
  readonly protocol: 'WPA' | 'RSN';
  /** That of IEEE 802.1X. */
  readonly eapolVersion: number;
  readonly info: number;
  readonly keyLength: number;
  readonly replayCounter: bigint;
  readonly nonce: Buffer;
  readonly iv: Buffer;
  /** The last packet number that was sent under the group key. */
  readonly groupCounter: number;
  readonly data: Buffer;
}

/** The buffers are views of the bytes that the frame was read from. */
export interface EapolKey extends EapolKeyFields {
  readonly mic: Buffer;
  /** The whole frame, without the padding that may have followed it. */
  readonly bytes: Buffer;
}

export type KeyMessage =
  'message-1' | 'message-2' | 'message-3' | 'message-4' | 'group-1' | 'group-2' | 'request';

const Offset = {
  eapolVersion: 0,
  packetType: 1,
  bodyLength: 2,
  descriptorType: 4,
  info: 5,
  keyLength: 7,
  replayCounter: 9,
  nonce: 17,
  iv: 49,
  groupCounter: 65,
  mic: 81,
} as const;

const HEADER_LENGTH = 4;
const DATA_LENGTH_SIZE = 2;
const KEY_PACKET_TYPE = 3;
const DescriptorType = { RSN: 2, WPA: 254 } as const;
const USUAL_MIC_LENGTH = 16;
const MIC_LENGTHS = [USUAL_MIC_LENGTH, 24, 32];

/**
 * The frame does not say how long its MIC is: the AKM does. Without `micLength`, that length is taken
 * at which the key data ends with the frame.
 */
export function parseEapolKey(frame: Buffer, micLength?: number): EapolKey | 'not-a-key-frame' | 'malformed' {
  if (frame.length < HEADER_LENGTH) return 'malformed';
  if (frame[Offset.packetType] !== KEY_PACKET_TYPE) return 'not-a-key-frame';
  const length = HEADER_LENGTH + frame.readUInt16BE(Offset.bodyLength);
  if (length > frame.length || length <= Offset.descriptorType) return 'malformed';
  const bytes = frame.subarray(0, length);
  const type = bytes[Offset.descriptorType];
  if (type !== DescriptorType.RSN && type !== DescriptorType.WPA) return 'not-a-key-frame';

  micLength ??= MIC_LENGTHS.find((candidate) => dataEnd(bytes, candidate) === length) ?? USUAL_MIC_LENGTH;
  const end = dataEnd(bytes, micLength);
  if (end > length) return 'malformed';
  return {
    protocol: type === DescriptorType.RSN ? 'RSN' : 'WPA',
    eapolVersion: bytes[Offset.eapolVersion]!,
    info: bytes.readUInt16BE(Offset.info),
    keyLength: bytes.readUInt16BE(Offset.keyLength),
    replayCounter: bytes.readBigUInt64BE(Offset.replayCounter),
    nonce: bytes.subarray(Offset.nonce, Offset.iv),
    iv: bytes.subarray(Offset.iv, Offset.groupCounter),
    groupCounter: bytes.readUIntLE(Offset.groupCounter, COUNTER_LENGTH),
    mic: bytes.subarray(Offset.mic, Offset.mic + micLength),
    data: bytes.subarray(dataStart(micLength), end),
    bytes,
  };
}

function dataStart(micLength: number): number {
  return Offset.mic + micLength + DATA_LENGTH_SIZE;
}

function dataEnd(bytes: Buffer, micLength: number): number {
  const start = dataStart(micLength);
  return start > bytes.length ? Infinity : start + bytes.readUInt16BE(start - DATA_LENGTH_SIZE);
}

type RequiredField = 'protocol' | 'eapolVersion' | 'info' | 'replayCounter';
export type NewEapolKey = Pick<EapolKeyFields, RequiredField> & Partial<EapolKeyFields>;

/** Fields left out are zero. The descriptor version is filled in, and with a `kck` the MIC and its flag. */
export function buildEapolKey(fields: NewEapolKey, suite: KeySuite, kck?: Buffer): Buffer {
  const start = dataStart(suite.micLength);
  const frame = Buffer.alloc(start + (fields.data?.length ?? 0));
  frame[Offset.eapolVersion] = fields.eapolVersion;
  frame[Offset.packetType] = KEY_PACKET_TYPE;
  frame.writeUInt16BE(frame.length - HEADER_LENGTH, Offset.bodyLength);
  frame[Offset.descriptorType] = DescriptorType[fields.protocol];
  frame.writeUInt16BE(fields.info | suite.descriptorVersion | (kck ? KeyInfo.mic : 0), Offset.info);
  frame.writeUInt16BE(fields.keyLength ?? 0, Offset.keyLength);
  frame.writeBigUInt64BE(fields.replayCounter, Offset.replayCounter);
  fields.nonce?.copy(frame, Offset.nonce);
  fields.iv?.copy(frame, Offset.iv);
  frame.writeUIntLE(fields.groupCounter ?? 0, Offset.groupCounter, COUNTER_LENGTH);
  frame.writeUInt16BE(frame.length - start, start - DATA_LENGTH_SIZE);
  fields.data?.copy(frame, start);
  if (kck) computeMic(suite, kck, frame).copy(frame, Offset.mic);
  return frame;
}

export function hasValidMic(key: EapolKey, suite: KeySuite, kck: Buffer): boolean {
  const unsigned = Buffer.from(key.bytes).fill(0, Offset.mic, Offset.mic + key.mic.length);
  return (key.info & KeyInfo.mic) !== 0 && sameSecret(computeMic(suite, kck, unsigned), key.mic);
}

export function computeMic({ mic, micLength }: KeySuite, kck: Buffer, message: Buffer): Buffer {
  return mic === 'aes-cmac' ? aesCmac(kck, message) : hmac(mic, kck, message).subarray(0, micLength);
}

export function keyMessageOf({ info, data }: EapolKey): KeyMessage {
  if (info & KeyInfo.request) return 'request';
  if (!(info & KeyInfo.pairwise)) return info & KeyInfo.ack ? 'group-1' : 'group-2';
  if (info & KeyInfo.ack) return info & KeyInfo.mic ? 'message-3' : 'message-1';
  // Neither the Secure bit nor the nonce tells these two apart: WPA and real stations vary in both.
  return data.length > 0 ? 'message-2' : 'message-4';
}
