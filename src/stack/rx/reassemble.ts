/** Defragmentation (IEEE 802.11-2020, 10.6), with the rules that the FragAttacks paper made necessary. */
import { viewOf } from '../../common/bytes.js';
import { FrameFlag, KIND_MASK, setFrameFlag } from '../../ieee80211/frame-control.js';
import { FRAGMENT_MASK, MAX_MPDU_LENGTH, SEQUENCE_SHIFT } from '../../ieee80211/mac-header.js';
import type { RxDropReason } from '../drops.js';
import { FRAGMENT_TIMEOUT_MS, type PartialMsdu } from './fragment-cache.js';
import type { Receiver, RxVerdict } from './receiver.js';
import type { RxFrame } from './rx-frame.js';
import { HEADROOM } from './scratch.js';
import type { Sender } from './sender.js';

export function reassemble(frame: RxFrame, { fragments }: Receiver): RxVerdict {
  const { sender } = frame;
  if (frame.toGroup || sender === null) return 'fragment-to-group';
  const partial = sender.partials.find(({ first }) => belongTogether(first, frame));

  if ((frame.sequenceControl & FRAGMENT_MASK) === 0) {
    if (partial) fragments.giveUp(partial);
    fragments.add(begin(frame, sender));
    return 'consumed';
  }
  if (partial === undefined) return 'fragment-orphan';
  const refusal = refusalOf(frame, partial);
  // A stray fragment leaves the others alone, or anybody could spoil them.
  if (refusal === 'fragment-timeout' || refusal === 'too-long') fragments.remove(partial);
  if (refusal) return refusal;

  append(frame, partial);
  if (frame.has(FrameFlag.moreFragments)) return 'consumed';
  fragments.remove(partial);
  becomeWhole(frame, partial);
  return 'continue';
}

/** The addresses need no comparing: a `Sender` stands for one transmitter and one receiver. */
function belongTogether(first: RxFrame, frame: RxFrame): boolean {
  return (
    first.sequenceControl >> SEQUENCE_SHIFT === frame.sequenceControl >> SEQUENCE_SHIFT &&
    first.stream === frame.stream &&
    (first.frameControl & KIND_MASK) === (frame.frameControl & KIND_MASK)
  );
}

function refusalOf(
  frame: RxFrame,
  { first, payloads, length, lastPacketNumber }: PartialMsdu,
): RxDropReason | null {
  if (frame.nowMs - first.nowMs > FRAGMENT_TIMEOUT_MS) return 'fragment-timeout';
  if ((frame.sequenceControl & FRAGMENT_MASK) !== payloads.length) return 'fragment-out-of-order';
  // Each installation is an object of its own, so this also refuses plaintext after ciphertext.
  if (frame.key !== first.key) return 'fragment-key-mismatch';
  if (frame.key?.cipher.numbered) {
    // Michael binds TKIP's fragments together; for the other ciphers, only their numbers do.
    const step = frame.packetNumber - lastPacketNumber;
    if (frame.key.cipher.msduCheck ? step < 1 : step !== 1) return 'fragment-number-gap';
  }
  return length + frame.bodyEnd - frame.bodyStart > MAX_MPDU_LENGTH ? 'too-long' : null;
}

function begin(frame: RxFrame, sender: Sender): PartialMsdu {
  const first = frame.keep(frame.headerLength + (frame.key?.cipher.headerLength ?? 0));
  const partial = { sender, first, payloads: [], length: 0, lastPacketNumber: 0 };
  append(frame, partial);
  return partial;
}

function append(frame: RxFrame, partial: PartialMsdu): void {
  partial.payloads.push(Buffer.from(frame.body.subarray(frame.bodyStart, frame.bodyEnd)));
  partial.length += frame.bodyEnd - frame.bodyStart;
  partial.lastPacketNumber = frame.packetNumber;
}

/** The last fragment goes on as the whole MSDU, under the header of the first. */
function becomeWhole(frame: RxFrame, { first, payloads }: PartialMsdu): void {
  setFrameFlag(first.bytes, FrameFlag.moreFragments, false);
  frame.readHeader(first.bytes, first.view, first.start, first.end);
  if (frame.key) frame.setKey(frame.key, frame.packetNumber);
  const whole = Buffer.concat([Buffer.alloc(HEADROOM), ...payloads]);
  frame.setBody(whole, viewOf(whole), HEADROOM, whole.length);
}
