import { bandOf, channelNumber } from './channel.js';
import { ElementId, ExtensionId, findElement, findExtension, type Element } from './elements.js';

/** The stretch of spectrum that a BSS uses. For 80+80 MHz, the centre is that of the primary half. */
export interface BssWidth {
  readonly widthMhz: number;
  readonly centerMhz: number | null;
}

/** A width, and its centre as a channel number. */
interface Span {
  readonly widthMhz: number;
  readonly center: number;
}

const NARROWEST_MHZ = 20;
const DMG_WIDTH_MHZ = 2160;
const MHZ_PER_CHANNEL_NUMBER = 5;

/** Each amendment's element overrides the older ones, unless its span leaves out the primary channel. */
export function findBssWidth(elements: readonly Element[], frequencyMhz: number | null): BssWidth {
  if (frequencyMhz !== null && bandOf(frequencyMhz) === '60')
    return { widthMhz: DMG_WIDTH_MHZ, centerMhz: frequencyMhz };
  const ht = findElement(elements, ElementId.htOperation)?.body;
  const spans = [
    ehtSpan(findExtension(elements, ExtensionId.ehtOperation)),
    heSpan(findExtension(elements, ExtensionId.heOperation)),
    vhtSpan(findElement(elements, ElementId.vhtOperation)?.body, ht),
    htSpan(ht),
  ].filter((span) => span !== null);
  const primary = frequencyMhz === null ? null : channelNumber(frequencyMhz);
  if (frequencyMhz === null || primary === null)
    return { widthMhz: spans[0]?.widthMhz ?? NARROWEST_MHZ, centerMhz: null };

  for (const { widthMhz, center } of spans) {
    const offsetMhz = (center - primary) * MHZ_PER_CHANNEL_NUMBER;
    if (Math.abs(offsetMhz) <= (widthMhz - NARROWEST_MHZ) / 2)
      return { widthMhz, centerMhz: frequencyMhz + offsetMhz };
  }
  return { widthMhz: NARROWEST_MHZ, centerMhz: frequencyMhz };
}

const Ht = { secondaryMask: 0x03, above: 1, below: 3, anyWidth: 0x04, segment2Shift: 5 } as const;

/** IEEE 802.11-2020, 9.4.2.56. */
function htSpan(operation: Buffer | undefined): Span | null {
  const [primary, information = 0] = operation ?? [];
  const secondary = information & Ht.secondaryMask;
  if (primary === undefined || !(information & Ht.anyWidth)) return null;
  if (secondary !== Ht.above && secondary !== Ht.below) return null;
  return { widthMhz: 40, center: primary + (secondary === Ht.above ? 2 : -2) };
}

const VhtWidth = { bySegments: 1, deprecated160: 2, deprecated80Plus80: 3 } as const;

/** 9.4.2.158. A card with fewer streams at 160 MHz puts the second segment into the HT element. */
function vhtSpan(operation: Buffer | undefined, ht?: Buffer): Span | null {
  const [width, segment0 = 0, segment1] = operation ?? [];
  if (segment1 === undefined) return null;
  if (width === VhtWidth.deprecated160 || width === VhtWidth.deprecated80Plus80)
    return { widthMhz: 160, center: segment0 };
  if (width !== VhtWidth.bySegments) return null;
  const segment2 = ht && ht.length >= 4 ? (ht.readUInt16LE(2) >> Ht.segment2Shift) & 0xff : 0;
  const second = segment1 || segment2;
  return second === 0 ? { widthMhz: 80, center: segment0 } : span160(segment0, second);
}

/** The second segment is the centre of the whole when it is 40 MHz from the first, and else the other half. */
function span160(segment0: number, segment1: number): Span {
  return { widthMhz: 160, center: Math.abs(segment1 - segment0) === 8 ? segment1 : segment0 };
}

const He = { fixedLength: 6, hasVht: 1 << 14, coHosted: 1 << 15, has6Ghz: 1 << 17, widthMask: 0x03 } as const;
const VHT_INFORMATION_LENGTH = 3;

/** IEEE 802.11ax-2021, 9.4.2.249. */
function heSpan(operation: Buffer | undefined): Span | null {
  if (!operation || operation.length < He.fixedLength) return null;
  const parameters = operation.readUIntLE(0, 3);
  const optional = operation.subarray(He.fixedLength);
  if (!(parameters & He.has6Ghz)) return parameters & He.hasVht ? vhtSpan(optional) : null;
  const skipped = (parameters & He.hasVht ? VHT_INFORMATION_LENGTH : 0) + (parameters & He.coHosted ? 1 : 0);
  const [, control = 0, segment0 = 0, segment1] = optional.subarray(skipped);
  if (segment1 === undefined) return null;
  const widthMhz = NARROWEST_MHZ << (control & He.widthMask);
  return widthMhz === 160 ? span160(segment0, segment1) : { widthMhz, center: segment0 };
}

const Eht = { fixedLength: 5, hasInformation: 0x01, widthMask: 0x07, widestMhz: 320 } as const;

/** IEEE 802.11be, EHT Operation element. */
function ehtSpan(operation: Buffer | undefined): Span | null {
  if (!operation || !((operation[0] ?? 0) & Eht.hasInformation)) return null;
  const [control = 0, segment0 = 0, segment1] = operation.subarray(Eht.fixedLength);
  const widthMhz = NARROWEST_MHZ << (control & Eht.widthMask);
  if (segment1 === undefined || widthMhz > Eht.widestMhz) return null;
  return { widthMhz, center: widthMhz >= 160 ? segment1 : segment0 };
}
