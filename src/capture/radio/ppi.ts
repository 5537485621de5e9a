import { LinkType } from '../file/link-type.js';
import { RATE_UNIT_KBPS, type RadioHeader } from './radio-header.js';

/** Per-Packet Information: a fixed part, then fields that each have a type and a length. Little-endian. */
const VERSION = 0;
const Offset = { flags: 1, length: 2, linkType: 4 } as const;
const FIXED_LENGTH = 8;
const FIELDS_ALIGNED = 0x01;
const FIELD_HEADER_LENGTH = 4;

const COMMON_FIELD = 2;
const COMMON_FIELD_LENGTH = 20;
const Common = { flags: 8, rate: 10, frequency: 12, signal: 18, noise: 19 } as const;
const CommonFlag = { fcs: 0x01, failedFcs: 0x04, phyError: 0x08 } as const;
const UNKNOWN_DBM = -128;

export function readPpi(bytes: Buffer, start: number, end: number, header: RadioHeader): boolean {
  if (end - start < FIXED_LENGTH || bytes[start] !== VERSION) return false;
  const length = bytes.readUInt16LE(start + Offset.length);
  if (length < FIXED_LENGTH || length > end - start) return false;
  if (bytes.readUInt32LE(start + Offset.linkType) !== LinkType.ieee80211) return false;
  header.reset(start + length);

  const alignmentMask = bytes[start + Offset.flags]! & FIELDS_ALIGNED ? 3 : 0;
  for (let offset = FIXED_LENGTH; offset + FIELD_HEADER_LENGTH <= length;) {
    const type = bytes.readUInt16LE(start + offset);
    const fieldLength = bytes.readUInt16LE(start + offset + 2);
    offset += FIELD_HEADER_LENGTH;
    if (offset + fieldLength > length) return false;
    if (type === COMMON_FIELD && fieldLength >= COMMON_FIELD_LENGTH)
      readCommon(bytes, start + offset, header);
    offset += (fieldLength + alignmentMask) & ~alignmentMask;
  }
  return true;
}

function readCommon(bytes: Buffer, at: number, header: RadioHeader): void {
  const flags = bytes.readUInt16LE(at + Common.flags);
  header.hasFcs = (flags & CommonFlag.fcs) !== 0;
  header.failedFcs = (flags & (CommonFlag.failedFcs | CommonFlag.phyError)) !== 0;
  header.rateKbps = bytes.readUInt16LE(at + Common.rate) * RATE_UNIT_KBPS || null;
  header.frequencyMhz = bytes.readUInt16LE(at + Common.frequency) || null;
  header.signalDbm = knownDbm(bytes.readInt8(at + Common.signal));
  header.noiseDbm = knownDbm(bytes.readInt8(at + Common.noise));
}

function knownDbm(value: number): number | null {
  return value === UNKNOWN_DBM ? null : value;
}
