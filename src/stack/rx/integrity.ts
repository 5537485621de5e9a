/** The checks between decryption and delivery: replays, and TKIP's Michael with its countermeasures. */
import { FrameFlag } from '../../ieee80211/frame-control.js';
import { Work } from '../offload.js';
import type { LinkReceiver } from './link-receiver.js';
import type { RxVerdict } from './receiver.js';
import type { RxFrame } from './rx-frame.js';

export function enforceCountermeasures(frame: RxFrame, { link }: LinkReceiver): RxVerdict {
  return frame.key?.cipher.msduCheck && link.countermeasures.areActive(frame.nowMs)
    ? 'countermeasures'
    : 'continue';
}

export function checkReplay(frame: RxFrame): RxVerdict {
  const { key, packetNumber, replayCounter } = frame;
  if (!key?.cipher.numbered) return 'continue';
  if (!key.replay.isFresh(replayCounter, packetNumber))
    return frame.has(FrameFlag.retry) ? 'duplicate' : 'replay';
  // Anybody can make a TKIP frame whose ICV is right: only Michael may move its counter.
  if (!key.cipher.msduCheck || frame.done & Work.michael) key.replay.accept(replayCounter, packetNumber);
  return 'continue';
}

export function checkMichael(frame: RxFrame): RxVerdict {
  const { key, job } = frame;
  const check = key?.cipher.msduCheck;
  if (!check) return 'continue';
  if (frame.isManagement) return 'unexpected-protection';
  const end = frame.bodyEnd - check.length;
  if (end < frame.bodyStart) return 'short-body';

  job.setFrame(key.context(), frame.bytes, frame.start, frame.packetNumber);
  check.verify([job.setText(frame.body, frame.bodyStart, end)]);
  const checkedForReplay = (frame.work & Work.reassembly) !== 0;
  if (job.authentic) {
    frame.bodyEnd = end;
    if (checkedForReplay) key.replay.accept(frame.replayCounter, frame.packetNumber);
    return 'continue';
  }
  if (checkedForReplay) return 'michael-failure';
  // A cipher engine cannot tell a forgery from a replay, so it leaves the verdict to the host.
  frame.work &= ~Work.michael;
  return 'continue';
}
