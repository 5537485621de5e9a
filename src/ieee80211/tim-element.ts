/** The Traffic Indication Map, by which an access point tells who has frames waiting (IEEE 802.11-2020, 9.4.2.5). */
import { ElementId, buildElement, findElement, type Element } from './elements.js';

const Offset = { control: 2, bitmap: 3 } as const;
/** The rest of the control byte counts the empty bytes that are left out before the bitmap. */
const GROUP_BIT = 0x01;
/** Every beacon is a DTIM, after which the group's frames follow. */
const DTIM_COUNT = 0;
const DTIM_PERIOD = 1;

export function buildTim(associationIds: readonly number[], forGroup: boolean): Buffer {
  const bitmap = Buffer.alloc((Math.max(0, ...associationIds) >> 3) + 1);
  for (const id of associationIds) bitmap[id >> 3]! |= 1 << (id & 7);
  return buildElement(ElementId.tim, [DTIM_COUNT, DTIM_PERIOD, forGroup ? GROUP_BIT : 0], bitmap);
}

export function hasTrafficFor(elements: readonly Element[], associationId: number): boolean {
  const body = findElement(elements, ElementId.tim)?.body;
  const skipped = (body?.[Offset.control] ?? 0) & ~GROUP_BIT;
  const byte = body?.subarray(Offset.bitmap)[(associationId >> 3) - skipped] ?? 0;
  return (byte & (1 << (associationId & 7))) !== 0;
}
