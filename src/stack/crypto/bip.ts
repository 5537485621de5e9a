/** BIP (IEEE 802.11-2020, 12.5.4): a Management MIC element at the end of a group-addressed frame. */
import { createCipheriv, timingSafeEqual } from 'node:crypto';
import { viewOf } from '../../common/bytes.js';
import { ElementId } from '../../ieee80211/elements.js';
import { littleEndian16 } from '../../ieee80211/fields.js';
import { FrameKind, KIND_MASK, readFrameControl } from '../../ieee80211/frame-control.js';
import { HeaderOffset, headerLength } from '../../ieee80211/mac-header.js';
import { MUTABLE_FLAGS } from './aes.js';
import type { IntegrityCipher } from './cipher.js';
import { aesCmac } from './cmac.js';
import type { Key } from './key.js';
import { NONCE_LENGTH, PACKET_NUMBER_LENGTH, writeNonce } from './packet-number.js';

function cmac(name: string, keyLength: number, micLength: number): IntegrityCipher {
  const computeMic = (key: Buffer, _nonce: Buffer, message: Buffer): Buffer =>
    aesCmac(key, message).subarray(0, micLength);
  return { kind: 'integrity', name, keyLength, micLength, computeMic };
}

function gmac(name: string, keyLength: number, mode: 'aes-128-gcm' | 'aes-256-gcm'): IntegrityCipher {
  const computeMic = (key: Buffer, nonce: Buffer, message: Buffer): Buffer => {
    const cipher = createCipheriv(mode, key, nonce).setAAD(message);
    cipher.final();
    return cipher.getAuthTag();
  };
  return { kind: 'integrity', name, keyLength, micLength: 16, computeMic };
}

export const BIP_CIPHERS: readonly IntegrityCipher[] = [
  cmac('BIP-CMAC-128', 16, 8),
  cmac('BIP-CMAC-256', 32, 16),
  gmac('BIP-GMAC-128', 16, 'aes-128-gcm'),
  gmac('BIP-GMAC-256', 32, 'aes-256-gcm'),
];

/** The Management MIC element (9.4.2.54). */
const MicOffset = { length: 1, keyId: 2, packetNumber: 4, mic: 10 } as const;
const TIMESTAMP_LENGTH = 8;

export interface MicElement {
  readonly keyId: number;
  readonly packetNumber: number;
}

/** The frame with a Management MIC element at its end. */
export function signFrame(frame: Buffer, key: Key<IntegrityCipher>, packetNumber: number): Buffer {
  const element = Buffer.alloc(MicOffset.mic + key.cipher.micLength);
  element[0] = ElementId.managementMic;
  element[MicOffset.length] = element.length - MicOffset.keyId;
  element.writeUInt16LE(key.keyId, MicOffset.keyId);
  element.writeUIntLE(packetNumber, MicOffset.packetNumber, PACKET_NUMBER_LENGTH);
  const signed = Buffer.concat([frame, element]);
  signed.set(micOf(signed, key, packetNumber), signed.length - key.cipher.micLength);
  return signed;
}

/** Null if the frame does not end in such an element of the cipher's length. */
export function readMicElement(frame: Buffer, cipher: IntegrityCipher): MicElement | null {
  const start = frame.length - MicOffset.mic - cipher.micLength;
  if (start < headerLength(readFrameControl(frame))) return null;
  const element = frame.subarray(start);
  if (element[0] !== ElementId.managementMic) return null;
  if (element[MicOffset.length] !== element.length - MicOffset.keyId) return null;
  return {
    keyId: element.readUInt16LE(MicOffset.keyId),
    packetNumber: element.readUIntLE(MicOffset.packetNumber, PACKET_NUMBER_LENGTH),
  };
}

export function isSignedBy(frame: Buffer, key: Key<IntegrityCipher>, packetNumber: number): boolean {
  return timingSafeEqual(micOf(frame, key, packetNumber), frame.subarray(-key.cipher.micLength));
}

function micOf(frame: Buffer, { cipher, bytes }: Key<IntegrityCipher>, packetNumber: number): Buffer {
  const control = readFrameControl(frame);
  const body = Buffer.from(frame.subarray(headerLength(control)));
  body.fill(0, body.length - cipher.micLength);
  // The card writes a beacon's timestamp as it leaves, after it was signed.
  if ((control & KIND_MASK) === FrameKind.beacon) body.fill(0, 0, TIMESTAMP_LENGTH);
  const addresses = frame.subarray(HeaderOffset.receiver, HeaderOffset.sequenceControl);
  const nonce = Buffer.alloc(NONCE_LENGTH);
  writeNonce(viewOf(nonce), 0, { header: viewOf(frame), headerStart: 0, packetNumber });
  const message = Buffer.concat([littleEndian16(control & ~MUTABLE_FLAGS), addresses, body]);
  return cipher.computeMic(bytes, nonce, message);
}
