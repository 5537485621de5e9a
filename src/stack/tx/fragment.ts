/** The two stages that go by a frame's length on the air: RTS and fragmentation. */
import { copyBytes } from '../../common/bytes.js';
import { FrameFlag } from '../../ieee80211/frame-control.js';
import { FCS_LENGTH, HeaderOffset, headerLength } from '../../ieee80211/mac-header.js';
import type { Link } from '../link/link.js';
import type { TxVerdict } from './chain.js';
import { newDraft, overheadOf, type Draft } from './draft.js';
import type { TxPacket } from './tx-packet.js';

/** The least that the standard allows, which keeps the longest MSDU within 16 fragments. */
const MIN_FRAGMENT_THRESHOLD = 256;

/** The longest frame that this packet may become, with its FCS. All fragments but the last are even. */
function lengthLimit({ fragmentThreshold }: TxPacket): number {
  return fragmentThreshold === null ? Infinity : Math.max(fragmentThreshold, MIN_FRAGMENT_THRESHOLD) & ~1;
}

/** One RTS covers a whole burst of fragments, and the first of them decides (IEEE 802.11-2020, 10.3.5). */
export function chooseProtection(packet: TxPacket, { settings }: Link): TxVerdict {
  const { key, drafts } = packet;
  const { start, end } = drafts[0]!;
  const whole = end - start + (key?.cipher.msduCheck?.length ?? 0) + overheadOf(key) + FCS_LENGTH;
  const length = Math.min(whole, lengthLimit(packet));
  if (!packet.toGroup && length > (settings.rtsThreshold ?? Infinity)) packet.protection = 'rts';
  else if (settings.erpProtection) packet.protection = 'cts-to-self';
  return 'continue';
}

/** IEEE 802.11-2020, 10.5. */
export function fragment(packet: TxPacket): TxVerdict {
  if (packet.fragmentThreshold === null) return 'continue';
  const { key, frameControl } = packet;
  const whole = packet.drafts[0]!;
  const header = headerLength(frameControl);
  const room = lengthLimit(packet) - header - overheadOf(key) - FCS_LENGTH;
  if (whole.end - whole.start - header <= room) return 'continue';

  const fragments: Draft[] = [];
  for (let from = whole.start + header; from < whole.end; from += room) {
    const to = Math.min(from + room, whole.end);
    const draft = newDraft(header + to - from, key);
    const { buffer, start } = draft;
    copyBytes(whole.buffer, whole.start, whole.start + header, buffer, start);
    copyBytes(whole.buffer, from, to, buffer, start + header);
    buffer.writeUInt16LE(frameControl | (to < whole.end ? FrameFlag.moreFragments : 0), start);
    buffer[start + HeaderOffset.sequenceControl]! |= fragments.length;
    fragments.push(draft);
  }
  packet.drafts = fragments;
  return 'continue';
}
