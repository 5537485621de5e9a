/** The checks between decryption and delivery: replays, and TKIP's Michael with its countermeasures. */
import { FrameFlag } from '../../ieee80211/frame-control.js';
import type { CipherJob, MsduCheck } from '../crypto/cipher.js';
import type { Key } from '../crypto/key.js';
import { Work } from '../offload.js';
import type { LinkReceiver } from './link-receiver.js';
import type { Receiver, RxVerdict } from './receiver.js';
import { Trait, type RxFrame } from './rx-frame.js';

export function enforceCountermeasures(frame: RxFrame, { link }: LinkReceiver): RxVerdict {
  return link.countermeasures.areActive(frame.nowMs) ? 'countermeasures' : 'continue';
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

export function checkMichael(frame: RxFrame, rx: Receiver): RxVerdict {
  const key = frame.key!;
  const check = key.cipher.msduCheck!;
  if (frame.isManagement) return 'unexpected-protection';
  const end = frame.bodyEnd - check.length;
  if (end < frame.bodyStart) return 'short-body';

  if (frame.checkedKey !== key)
    check.verify([prepareCheck(frame, key, frame.body, frame.bodyStart, end), ...checksBehind(check, rx)]);
  const checkedForReplay = (frame.work & Work.reassembly) !== 0;
  if (frame.msduJob.authentic) {
    frame.bodyEnd = end;
    if (checkedForReplay) key.replay.accept(frame.replayCounter, frame.packetNumber);
    return 'continue';
  }
  if (checkedForReplay) return 'michael-failure';
  // A cipher engine cannot tell a forgery from a replay, so it leaves the verdict to the host.
  frame.work &= ~Work.michael;
  return 'continue';
}

function prepareCheck(frame: RxFrame, key: Key, msdu: Buffer, start: number, end: number): CipherJob {
  frame.checkedKey = key;
  return frame.msduJob.setFrame(key.context(), frame.view, frame.start, 0).setText(msdu, start, end);
}

/** As `decrypt` does, this takes along the frames that wait: those that it has made whole MSDUs of. */
function checksBehind(check: MsduCheck, { queue, next, count }: Receiver): CipherJob[] {
  const jobs: CipherJob[] = [];
  for (let index = next; index < count; index++) {
    const later = queue[index]!;
    const { triedKey: key, job } = later;
    if (
      key?.cipher.msduCheck !== check ||
      key === later.checkedKey ||
      !job.authentic ||
      later.is(Trait.fragment)
    )
      continue;
    const length = job.end - job.start - check.length;
    if (length >= 0)
      jobs.push(prepareCheck(later, key, job.output, job.outputStart, job.outputStart + length));
  }
  return jobs;
}
