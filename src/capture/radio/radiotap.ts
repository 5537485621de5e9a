import { readLe16, readLe32 } from '../../common/bytes.js';
import { bandOf } from '../../ieee80211/channel.js';
import { RATE_UNIT_KBPS, type RadioHeader } from './radio-header.js';

/** The fields that matter here, by their bit in the first presence word (radiotap.org). */
const Field = {
  flags: 1,
  rate: 2,
  channel: 3,
  signal: 5,
  noise: 6,
  txPower: 10,
  txFlags: 15,
  dataRetries: 17,
  extendedChannel: 18,
  mcs: 19,
} as const;

/** Size and alignment of every field up to the last of those: what follows it need not be understood. */
const FIELD_SIZES = Uint8Array.of(8, 1, 1, 4, 2, 1, 1, 2, 2, 2, 1, 1, 1, 1, 2, 2, 1, 1, 8, 3);
const FIELD_ALIGNMENTS = Uint8Array.of(8, 1, 1, 2, 2, 1, 1, 2, 2, 2, 1, 1, 1, 1, 2, 2, 1, 1, 4, 1);
const KNOWN_FIELDS = (1 << FIELD_SIZES.length) - 1;

const VERSION = 0;
const LENGTH_OFFSET = 2;
const PRESENCE_OFFSET = 4;
const PRESENCE_WORD_LENGTH = 4;
const FIXED_LENGTH = 8;
/** The top bit of a presence word, as seen in its last byte. */
const ANOTHER_WORD = 0x80;

const Flag = { fcs: 0x10, padded: 0x20, failedFcs: 0x40 } as const;
const ChannelFlag = { cck: 0x0020, ofdm: 0x0040, band2Ghz: 0x0080, band5Ghz: 0x0100 } as const;
const CCK_RATES_KBPS = [1000, 2000, 5500, 11_000];
const MCS_INDEX_KNOWN = 0x02;

export const RadiotapTxFlag = {
  failed: 0x01,
  ctsToSelf: 0x02,
  rts: 0x04,
  noAck: 0x08,
  keepSequence: 0x10,
  keepOrder: 0x20,
} as const;

export function readRadiotap(bytes: Buffer, start: number, end: number, header: RadioHeader): boolean {
  if (end - start < FIXED_LENGTH || bytes[start] !== VERSION) return false;
  const length = readLe16(bytes, start + LENGTH_OFFSET);
  if (length < FIXED_LENGTH || length > end - start) return false;
  header.reset(start + length);

  let offset = FIXED_LENGTH;
  while (bytes[start + offset - 1]! & ANOTHER_WORD) {
    offset += PRESENCE_WORD_LENGTH;
    if (offset > length) return false;
  }
  for (let left = readLe32(bytes, start + PRESENCE_OFFSET) & KNOWN_FIELDS; left !== 0; left &= left - 1) {
    const field = 31 - Math.clz32(left & -left);
    offset = aligned(offset, field);
    if (offset + FIELD_SIZES[field]! > length) return false;
    readField(field, bytes, start + offset, header);
    offset += FIELD_SIZES[field]!;
  }
  return true;
}

function aligned(offset: number, field: number): number {
  const mask = FIELD_ALIGNMENTS[field]! - 1;
  return (offset + mask) & ~mask;
}

function readField(field: number, bytes: Buffer, at: number, header: RadioHeader): void {
  const first = bytes[at]!;
  switch (field) {
    case Field.flags:
      header.hasFcs = (first & Flag.fcs) !== 0;
      header.padded = (first & Flag.padded) !== 0;
      header.failedFcs = (first & Flag.failedFcs) !== 0;
      break;
    case Field.rate:
      header.rateKbps = first * RATE_UNIT_KBPS || null;
      break;
    case Field.channel:
      header.frequencyMhz = readLe16(bytes, at) || null;
      break;
    case Field.signal:
      header.signalDbm = (first << 24) >> 24;
      break;
    case Field.noise:
      header.noiseDbm = (first << 24) >> 24;
      break;
    case Field.txFlags:
      header.txFlags = readLe16(bytes, at);
      break;
    case Field.dataRetries:
      header.retries = first;
      break;
    case Field.extendedChannel:
      header.frequencyMhz ??= readLe16(bytes, at + 4) || null;
      break;
    case Field.mcs:
      if (first & MCS_INDEX_KNOWN) header.mcs = bytes[at + 2]!;
      break;
  }
}

/** What to say about a frame. A field that is left out or null stays out of the header. */
export interface RadiotapFields {
  readonly hasFcs?: boolean;
  readonly rateKbps?: number | null;
  readonly frequencyMhz?: number | null;
  readonly signalDbm?: number | null;
  readonly noiseDbm?: number | null;
  readonly txPowerDbm?: number | null;
  /** `RadiotapTxFlag` bits. */
  readonly txFlags?: number | null;
  readonly retries?: number | null;
  readonly mcs?: number | null;
}

export function buildRadiotap(fields: RadiotapFields = {}): Buffer {
  const bytes = Array<number>(FIXED_LENGTH).fill(0);
  let presence = 0;
  const add = (
    field: number,
    value: number | null | undefined,
    encode: (value: number) => number[],
  ): void => {
    if (value === null || value === undefined) return;
    presence |= 1 << field;
    while (bytes.length < aligned(bytes.length, field)) bytes.push(0);
    bytes.push(...encode(value));
  };
  const u16 = (value: number): number[] => [value & 0xff, value >> 8];
  const dbm = (value: number): number[] => [Math.max(-128, Math.min(127, Math.round(value)))];

  add(Field.flags, fields.hasFcs ? Flag.fcs : 0, (flags) => [flags]);
  add(Field.rate, fields.rateKbps, (kbps) => [kbps / RATE_UNIT_KBPS]);
  add(Field.channel, fields.frequencyMhz, (mhz) => [...u16(mhz), ...u16(channelFlags(mhz, fields.rateKbps))]);
  add(Field.signal, fields.signalDbm, dbm);
  add(Field.noise, fields.noiseDbm, dbm);
  add(Field.txPower, fields.txPowerDbm, dbm);
  add(Field.txFlags, fields.txFlags, u16);
  add(Field.dataRetries, fields.retries, (retries) => [retries]);
  add(Field.mcs, fields.mcs, (mcs) => [MCS_INDEX_KNOWN, 0, mcs]);

  const header = Buffer.from(bytes);
  header.writeUInt16LE(header.length, LENGTH_OFFSET);
  header.writeUInt32LE(presence, PRESENCE_OFFSET);
  return header;
}

function channelFlags(frequencyMhz: number, rateKbps: number | null | undefined): number {
  if (bandOf(frequencyMhz) !== '2.4') return ChannelFlag.band5Ghz | ChannelFlag.ofdm;
  return ChannelFlag.band2Ghz | (CCK_RATES_KBPS.includes(rateKbps ?? 0) ? ChannelFlag.cck : ChannelFlag.ofdm);
}
