/** The stages that use a key. */
import { FrameFlag, FrameKind, KIND_MASK, readFrameControl } from '../../ieee80211/frame-control.js';
import { headerLength } from '../../ieee80211/mac-header.js';
import { signFrame } from '../crypto/bip.js';
import { ReusableJob, type Cipher, type CipherJob } from '../crypto/cipher.js';
import type { Link } from '../link/link.js';
import { isRobustManagement } from './admit.js';
import type { TxVerdict } from './chain.js';
import type { TxPacket } from './tx-packet.js';

export function signManagement(packet: TxPacket, { keys }: Link): TxVerdict {
  if (!packet.management || !packet.toGroup) return 'continue';
  const [frame] = packet.payloads;
  const beacon = (readFrameControl(frame) & KIND_MASK) === FrameKind.beacon;
  const key = beacon ? keys.beacon.sending : isRobustManagement(packet) && keys.management.sending;
  if (!key) return 'continue';
  const packetNumber = key.nextPacketNumber();
  if (packetNumber === null) return 'key-exhausted';
  packet.payloads[0] = signFrame(frame, key, packetNumber);
  return 'continue';
}

export function addMichael(packets: readonly TxPacket[]): void {
  const batches = new JobsByCipher();
  for (const { key, drafts, frameControl } of packets) {
    if (!key?.cipher.msduCheck) continue;
    const draft = drafts[0]!;
    const job = new ReusableJob().setFrame(key.context(), draft.view, draft.start, 0);
    batches.add(key.cipher, job.setText(draft.buffer, draft.start + headerLength(frameControl), draft.end));
    draft.end += key.cipher.msduCheck.length;
  }
  for (const [cipher, jobs] of batches) cipher.msduCheck?.append(jobs);
}

/** Numbers each fragment, and moves its MAC header forward to let the security header in. */
export function buildIv({ key, drafts, frameControl }: TxPacket): TxVerdict {
  if (key === null) return 'continue';
  const header = headerLength(frameControl);
  for (const draft of drafts) {
    const packetNumber = key.nextPacketNumber();
    if (packetNumber === null) return 'key-exhausted';
    const { buffer, start: oldStart } = draft;
    const start = oldStart - key.cipher.headerLength;
    buffer.copyWithin(start, oldStart, oldStart + header);
    buffer.writeUInt16LE(readFrameControl(buffer, start) | FrameFlag.protected, start);
    key.cipher.writeHeader(draft.view, start + header, packetNumber, key.keyId);
    draft.start = start;
    draft.packetNumber = packetNumber;
  }
  return 'continue';
}

export function encrypt(packets: readonly TxPacket[]): void {
  const batches = new JobsByCipher();
  for (const { key, drafts, frameControl } of packets) {
    if (key === null) continue;
    const textOffset = headerLength(frameControl) + key.cipher.headerLength;
    for (const draft of drafts) {
      const job = new ReusableJob().setFrame(key.context(), draft.view, draft.start, draft.packetNumber);
      batches.add(key.cipher, job.setText(draft.buffer, draft.start + textOffset, draft.end));
      draft.end += key.cipher.trailerLength;
    }
  }
  for (const [cipher, jobs] of batches) cipher.encrypt(jobs);
}

class JobsByCipher extends Map<Cipher, CipherJob[]> {
  add(cipher: Cipher, job: CipherJob): void {
    const jobs = this.get(cipher);
    if (jobs) jobs.push(job);
    else this.set(cipher, [job]);
  }
}
