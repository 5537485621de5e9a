/** `struct iw_range`, which is the same on machines of every word size. */
import { IwkitError } from '../../common/errors.js';
import type { LegacyBounds, LegacyRange } from '../../model/legacy.js';
import { BitRateFlag, EventCode, Request } from './constants.js';
import type { Driver } from './driver.js';
import { txPowerUnitOf } from './settings.js';
import { FLOAT_BYTES, type Struct } from './struct.js';

/** The kernel's ends at 568; the rest is from drivers that were built against wireless-tools' own header. */
const RANGE_BYTES = 588;
/** Wireless Extensions 16 gave the structure its present order; Linux 2.4.21 brought them. */
const FIRST_VERSION = 16;
const FREQUENCY_CHANNEL = 6;
/** The bit of `event_capa` at which the codes of events take over from those of requests. */
const FIRST_EVENT_BIT = 0x80;

interface Table {
  readonly countAt: number;
  readonly offset: number;
  readonly itemBytes: number;
  readonly room: number;
}

const BIT_RATES: Table = { countAt: 52, offset: 56, itemBytes: 4, room: 32 };
const KEY_LENGTHS: Table = { countAt: 238, offset: 222, itemBytes: 2, room: 8 };
const TX_POWERS: Table = { countAt: 244, offset: 248, itemBytes: 4, room: 8 };
const FREQUENCIES: Table = { countAt: 306, offset: 308, itemBytes: FLOAT_BYTES, room: 32 };

/** Whatever the driver leaves out reads as zeros. */
export function readRange(driver: Driver): LegacyRange {
  const { data } = driver.point(Request.getRange, "read the driver's tables", Buffer.alloc(2 * RANGE_BYTES));
  const range = parseRange(data);
  if (range.compiledVersion >= FIRST_VERSION) return range;
  throw new IwkitError(
    'bad-reply',
    `The tables of ${driver.name}'s driver are cut short, or too old to be read.`,
  );
}

function parseRange(range: Struct): LegacyRange {
  /** A count that exceeds its table cannot be believed. */
  const items = ({ countAt, offset, itemBytes, room }: Table): Struct[] => {
    const count = range.unsigned(countAt, 1);
    return count <= room ? range.slice(offset).array(itemBytes, count) : [];
  };
  const bounds = (flagsAt: number, minAt: number): LegacyBounds => ({
    flags: range.unsigned(flagsAt, 2),
    min: range.signed(minAt, 4),
    max: range.signed(minAt + 4, 4),
  });
  return {
    scanCapabilities: range.unsigned(15, 1),
    events: eventCodes(range.slice(16, 24)),
    maxSensitivity: range.signed(40, 4),
    maxQuality: range.quality(44),
    averageQuality: range.quality(48),
    bitRates: items(BIT_RATES).map((item) => item.unsigned(0, 4)),
    powerPeriod: bounds(216, 200),
    powerTimeout: bounds(218, 208),
    powerCapabilities: range.unsigned(220, 2),
    keyLengths: items(KEY_LENGTHS).map((item) => item.unsigned(0, 2)),
    keySlots: range.unsigned(239, 1),
    loginKeySlot: range.unsigned(240, 1),
    txPowerUnit: txPowerUnitOf(range.unsigned(242, 2)),
    txPowers: items(TX_POWERS).map((item) => item.signed(0, 4)),
    compiledVersion: range.unsigned(280, 1),
    sourceVersion: range.unsigned(281, 1),
    retryCapabilities: range.unsigned(282, 2),
    retryLimit: bounds(284, 288),
    retryLifetime: bounds(286, 296),
    channelCount: range.unsigned(304, 2),
    frequencies: items(FREQUENCIES).map((item) => ({
      channel: item.unsigned(FREQUENCY_CHANNEL, 1),
      hertz: item.float(),
    })),
    securityCapabilities: range.unsigned(564, 4),
    powerSaving: bounds(576, 568),
    modulations: range.unsigned(580, 4),
    broadcastRate: (range.unsigned(584, 4) & BitRateFlag.broadcast) !== 0,
  };
}

function eventCodes(mask: Struct): number[] {
  const bits = mask.array(4).flatMap((word, index) => {
    const set = Array.from({ length: 32 }, (_, bit) => bit).filter(
      (bit) => (word.unsigned(0, 4) >>> bit) & 1,
    );
    return set.map((bit) => 32 * index + bit);
  });
  return bits.map((bit) =>
    bit < FIRST_EVENT_BIT ? Request.commit + bit : EventCode.txDropped + bit - FIRST_EVENT_BIT,
  );
}
