import { ElementId, buildElement, findElement, type Element } from './elements.js';
import { HT_RATES, type Rate } from './rates.js';

/** What a 20 MHz, one-stream radio needs of the HT Capabilities element (IEEE 802.11-2020, 9.4.2.55). */
export interface HtCapabilities {
  readonly rates: readonly Rate[];
  readonly maxAmsduLength: number;
}

export const SHORT_AMSDU_LENGTH = 3839;
const LONG_AMSDU_LENGTH = 7935;

const CAPABILITIES_LENGTH = 26;
const OPERATION_LENGTH = 22;
const Info = { smPowerSaveDisabled: 0x000c, longAmsdu: 0x0800 } as const;
const Offset = { ampduParameters: 2, receiveMcs: 3, transmitMcs: 15 } as const;
const AMPDU_OF_64_KIB = 0x03;
const TRANSMITS_WHAT_IT_RECEIVES = 0x01;

export function findHtCapabilities(elements: readonly Element[]): HtCapabilities | null {
  const body = findElement(elements, ElementId.htCapabilities)?.body;
  if (!body || body.length < CAPABILITIES_LENGTH) return null;
  return {
    rates: HT_RATES.filter((_, mcs) => body[Offset.receiveMcs]! & (1 << mcs)),
    maxAmsduLength: body.readUInt16LE() & Info.longAmsdu ? LONG_AMSDU_LENGTH : SHORT_AMSDU_LENGTH,
  };
}

export function buildHtCapabilities({ rates, maxAmsduLength }: HtCapabilities): Buffer {
  const body = Buffer.alloc(CAPABILITIES_LENGTH);
  body.writeUInt16LE(Info.smPowerSaveDisabled | (maxAmsduLength >= LONG_AMSDU_LENGTH ? Info.longAmsdu : 0));
  body[Offset.ampduParameters] = AMPDU_OF_64_KIB;
  body[Offset.receiveMcs] = HT_RATES.reduce(
    (mask, rate, mcs) => mask | (rates.includes(rate) ? 1 << mcs : 0),
    0,
  );
  body[Offset.transmitMcs] = TRANSMITS_WHAT_IT_RECEIVES;
  return buildElement(ElementId.htCapabilities, body);
}

/** A BSS that is 20 MHz wide (9.4.2.56). */
export function buildHtOperation(primaryChannel: number): Buffer {
  return buildElement(ElementId.htOperation, [primaryChannel], Buffer.alloc(OPERATION_LENGTH - 1));
}
