import { frequencyMhzOf, isAvs, readAvs } from './avs.js';
import { RATE_UNIT_KBPS, type RadioHeader } from './radio-header.js';

/** A message code, a length and a device name, then ten items, all in the byte order of the recorder. */
const LENGTH = 144;
const MESSAGE_CODES = [0x41, 0x44];
const FIRST_ITEM_OFFSET = 24;
const ITEM_LENGTH = 12;
const Item = { channel: 2, signal: 5, noise: 6, rate: 7 } as const;
const ItemOffset = { status: 4, value: 8 } as const;
const SUPPLIED = 0;

export function readPrism(bytes: Buffer, start: number, end: number, header: RadioHeader): boolean {
  // Some drivers send AVS headers under Prism's link type.
  if (isAvs(bytes, start, end)) return readAvs(bytes, start, end, header);
  if (end - start < LENGTH) return false;
  const littleEndian = MESSAGE_CODES.includes(bytes.readUInt32LE(start));
  if (!littleEndian && !MESSAGE_CODES.includes(bytes.readUInt32BE(start))) return false;

  header.reset(start + LENGTH);
  header.frequencyMhz = frequencyMhzOf(itemValue(bytes, start, Item.channel, littleEndian));
  header.signalDbm = asDbm(itemValue(bytes, start, Item.signal, littleEndian));
  header.noiseDbm = asDbm(itemValue(bytes, start, Item.noise, littleEndian));
  header.rateKbps = itemValue(bytes, start, Item.rate, littleEndian) * RATE_UNIT_KBPS || null;
  return true;
}

/** Zero if the driver did not supply the item. */
function itemValue(bytes: Buffer, start: number, item: number, littleEndian: boolean): number {
  const at = start + FIRST_ITEM_OFFSET + item * ITEM_LENGTH;
  if (bytes.readUInt16LE(at + ItemOffset.status) !== SUPPLIED) return 0;
  return littleEndian ? bytes.readInt32LE(at + ItemOffset.value) : bytes.readInt32BE(at + ItemOffset.value);
}

/** Prism names no unit. A negative level can only be dBm; any other is on a scale of the driver's own. */
function asDbm(level: number): number | null {
  return level < 0 ? level : null;
}
