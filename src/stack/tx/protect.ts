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
  const batches: Batches = [];
  for (const { key, drafts, frameControl } of packets) {
    if (!key?.cipher.msduCheck) continue;
    const draft = drafts[0]!;
    const job = new ReusableJob().setFrame(key.context(), draft.view, draft.start, 0);
    addTo(
      batches,
      key.cipher,
      job.setText(draft.buffer, draft.start + headerLength(frameControl), draft.end),
    );
    draft.end += key.cipher.msduCheck.length;
  }
  for (const { cipher, jobs } of batches) cipher.msduCheck?.append(jobs);
}

/** Numbers each fragment, and moves its MAC header forward to let the security header in. */
export function buildIv({ key, drafts, frameControl }: TxPacket): TxVerdict {
  if (key === null) return 'continue';
  const header = headerLength(frameControl);
  for (const draft of drafts) {
    const packetNumber = key.nextPacketNumber();
    if (packetNumber === null) return 'key-exhausted';
    const { buffer, view, start: oldStart } = draft;
    const start = oldStart - key.cipher.headerLength;
    buffer.copyWithin(start, oldStart, oldStart + header);
    view.setUint16(start, view.getUint16(start, true) | FrameFlag.protected, true);
    key.cipher.writeHeader(view, start + header, packetNumber, key.keyId);
    draft.start = start;
    draft.packetNumber = packetNumber;
  }
  return 'continue';
}

export function encrypt(packets: readonly TxPacket[]): void {
  const batches: Batches = [];
  for (const { key, drafts, frameControl } of packets) {
    if (key === null) continue;
    const textOffset = headerLength(frameControl) + key.cipher.headerLength;
    for (const draft of drafts) {
      const job = new ReusableJob().setFrame(key.context(), draft.view, draft.start, draft.packetNumber);
      addTo(batches, key.cipher, job.setText(draft.buffer, draft.start + textOffset, draft.end));
      draft.end += key.cipher.trailerLength;
    }
  }
  for (const { cipher, jobs } of batches) cipher.encrypt(jobs);
}

/** A batch seldom has more than one cipher, so a list is the quickest way to find each. */
type Batches = { readonly cipher: Cipher; readonly jobs: CipherJob[] }[];

function addTo(batches: Batches, cipher: Cipher, job: CipherJob): void {
  const batch = batches.find((other) => other.cipher === cipher);
  if (batch) batch.jobs.push(job);
  else batches.push({ cipher, jobs: [job] });
}
