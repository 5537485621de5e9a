/** Which management frames are "robust": those that management frame protection covers. */
import { FrameKind } from './frame-control.js';

/** The categories of action frames that are not (IEEE 802.11-2020, table 9-51; 802.11ax and be). */
const OPEN_CATEGORIES: ReadonlySet<number> = new Set(
  Object.values({
    public: 4,
    ht: 7,
    unprotectedWnm: 11,
    selfProtected: 15,
    unprotectedDmg: 20,
    vht: 21,
    unprotectedS1g: 22,
    he: 30,
    eht: 36,
    vendor: 127,
  }),
);

export function isDisconnect(kind: number): boolean {
  return kind === FrameKind.deauthentication || kind === FrameKind.disassociation;
}

/** `firstByte` is that of the frame's body, which in an action frame is the category. */
export function isRobust(kind: number, firstByte: number | undefined): boolean {
  if (kind !== FrameKind.action) return isDisconnect(kind);
  return firstByte !== undefined && !OPEN_CATEGORIES.has(firstByte);
}
