/** A frame whose acknowledgement was lost comes again, with Retry set (IEEE 802.11-2020, 10.3.2.14). */
import { FrameFlag } from '../../ieee80211/frame-control.js';
import { SEQUENCE_COUNT, SEQUENCE_SHIFT } from '../../ieee80211/mac-header.js';
import { NumberWindow } from '../crypto/replay.js';
import type { RxVerdict } from './receiver.js';
import type { RxFrame } from './rx-frame.js';

export function dropDuplicate(frame: RxFrame): RxVerdict {
  if (frame.toGroup) return 'continue';
  return frame.sender?.lastSequence[frame.stream] === frame.sequenceControl ? 'duplicate' : 'continue';
}

export function rememberSequence(frame: RxFrame): RxVerdict {
  if (frame.sender !== null && !frame.toGroup)
    frame.sender.lastSequence[frame.stream] = frame.sequenceControl;
  return 'continue';
}

const SEQUENCE_CONTROL_COUNT = SEQUENCE_COUNT << SEQUENCE_SHIFT;

/**
 * Under block-ack, a frame is sent again long after others have followed it. An observer has no reorder
 * buffer to catch that, so where no packet number will, it keeps a window of sequence numbers.
 */
export function dropLateDuplicate(frame: RxFrame): RxVerdict {
  const { sender, stream } = frame;
  if (sender === null || frame.toGroup) return 'continue';
  const window = (sender.recentSequences[stream] ??= new NumberWindow());
  const number = unwrap(frame.sequenceControl, Math.max(window.highest, SEQUENCE_CONTROL_COUNT));
  const state = window.stateOf(number);
  if (state === 'seen' && frame.has(FrameFlag.retry)) return 'duplicate';
  // Any other number from the past means that the sender has started again.
  if (state === 'new') window.add(number);
  else window.restartAt(number);
  return 'continue';
}

/** The number nearest to `near` that has this Sequence Control in its low bits. */
function unwrap(sequenceControl: number, near: number): number {
  const half = SEQUENCE_CONTROL_COUNT / 2;
  return near + ((sequenceControl - near + half) & (SEQUENCE_CONTROL_COUNT - 1)) - half;
}
