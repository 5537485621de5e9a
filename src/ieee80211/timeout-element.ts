import { ElementId, buildElement, findElement, type Element } from './elements.js';
import { TU_MS } from './management-frame.js';

/** The Timeout Interval element (IEEE 802.11-2020, 9.4.2.48) is a type and a 32-bit value. */
const ASSOCIATION_COMEBACK = 3;
const BODY_LENGTH = 5;

/** How long a station that was refused for now should wait. */
export function findComebackMs(elements: readonly Element[]): number | null {
  const body = findElement(elements, ElementId.timeoutInterval)?.body;
  return body?.length === BODY_LENGTH && body[0] === ASSOCIATION_COMEBACK
    ? body.readUInt32LE(1) * TU_MS
    : null;
}

export function buildComeback(waitMs: number): Buffer {
  const body = Buffer.alloc(BODY_LENGTH);
  body[0] = ASSOCIATION_COMEBACK;
  body.writeUInt32LE(Math.ceil(waitMs / TU_MS), 1);
  return buildElement(ElementId.timeoutInterval, body);
}
