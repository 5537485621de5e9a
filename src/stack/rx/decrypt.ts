/**
 * Decryption, the one stage that works on many frames at once. The first frame that needs a cipher takes
 * along all that wait behind it, each under the key that it seems to need. That is only a guess: it writes
 * to scratch memory alone, and each frame checks it at its own turn, when the keys may have changed.
 */
import { FrameFlag } from '../../ieee80211/frame-control.js';
import { KeyIdByte, NOT_THIS_CIPHER, type Cipher, type CipherJob } from '../crypto/cipher.js';
import type { Key } from '../crypto/key.js';
import { Work } from '../offload.js';
import type { Receiver, RxVerdict } from './receiver.js';
import { Trait, type RxFrame } from './rx-frame.js';

/** Frames that fit no key must not be guessed at anew for each frame before them. */
const MAX_ATTEMPTS_AHEAD = 2;
const NO_KEY_ID = -1;

export function decrypt(frame: RxFrame, rx: Receiver): RxVerdict {
  if (!frame.has(FrameFlag.protected)) return 'continue';
  if (frame.triedKey?.retired === false && frame.job.authentic) return acceptPlaintext(frame, frame.triedKey);

  const keyId = keyIdOf(frame);
  if (keyId === NO_KEY_ID) return 'short-body';
  const likely = rx.keyFor(frame, keyId);
  if (likely !== undefined && likely !== frame.triedKey && prepare(frame, likely, rx)) {
    likely.cipher.decrypt(withFramesBehind(frame, likely.cipher, rx));
    if (frame.job.authentic) return acceptPlaintext(frame, likely);
  }

  const found = rx.searchKeys(frame, keyId, (key) => key !== likely && decryptAlone(frame, key, rx));
  if (typeof found !== 'string') return acceptPlaintext(frame, found);
  return likely === undefined
    ? found
    : (defectUnder(frame, likely.cipher, likely.cipher.trailerLength) ?? found);
}

/** A card has decrypted the frame and left its security header, whose packet number is still to be checked. */
export function acceptCardsDecryption(frame: RxFrame, rx: Receiver): RxVerdict {
  const key = frame.has(FrameFlag.protected) ? (frame.key ?? rx.keyFor(frame, keyIdOf(frame))) : null;
  frame.key = null;
  if (key === null) return 'continue';
  if (key === undefined || key.retired) return 'no-key';
  const defect = defectUnder(frame, key.cipher, 0);
  if (defect) return defect;
  frame.setKey(key, key.cipher.readHeader(frame.view, frame.bodyStart));
  frame.bodyStart += key.cipher.headerLength;
  return 'continue';
}

export function keyIdOf({ bytes, start, headerLength, end }: RxFrame): number {
  const at = start + headerLength + KeyIdByte.offset;
  return at < end ? bytes[at]! >> KeyIdByte.shift : NO_KEY_ID;
}

function defectUnder(frame: RxFrame, cipher: Cipher, trailerLength: number): 'short-body' | 'bad-iv' | null {
  if (frame.bodyEnd - frame.bodyStart < cipher.headerLength + trailerLength) return 'short-body';
  return cipher.readHeader(frame.view, frame.bodyStart) === NOT_THIS_CIPHER ? 'bad-iv' : null;
}

/** Fills in the frame's job; false if the frame does not even have the shape of this key's cipher. */
function prepare(frame: RxFrame, key: Key, { scratch }: Receiver): boolean {
  const { cipher } = key;
  const { bytes, view, bodyStart, job } = frame;
  const start = bodyStart + cipher.headerLength;
  const end = frame.bodyEnd - cipher.trailerLength;
  const packetNumber = start <= end ? cipher.readHeader(view, bodyStart) : NOT_THIS_CIPHER;
  if (packetNumber === NOT_THIS_CIPHER) return false;

  // One claim serves every key that is tried.
  if (frame.attempts++ === 0) {
    job.outputStart = scratch.claim(frame.bodyEnd - bodyStart);
    job.output = scratch.bytes;
    frame.plaintextView = scratch.view;
  }
  job.setFrame(key.context(), view, frame.start, packetNumber);
  job.setText(bytes, start, end, job.output, job.outputStart);
  frame.triedKey = key;
  return true;
}

function withFramesBehind(frame: RxFrame, cipher: Cipher, rx: Receiver): CipherJob[] {
  const jobs: CipherJob[] = [frame.job];
  for (let index = rx.next; index < rx.count; index++) {
    const later = rx.queue[index]!;
    if (!isWorthAGuess(later)) continue;
    later.sender ??= rx.lookUp(later);
    const key = rx.keyFor(later, keyIdOf(later));
    if (key?.cipher === cipher && key !== later.triedKey && prepare(later, key, rx)) jobs.push(later.job);
  }
  return jobs;
}

function isWorthAGuess(frame: RxFrame): boolean {
  if (frame.is(Trait.irregular) || !frame.has(FrameFlag.protected) || frame.done & Work.decryption)
    return false;
  return frame.attempts === 0 || (frame.attempts < MAX_ATTEMPTS_AHEAD && !frame.job.authentic);
}

function decryptAlone(frame: RxFrame, key: Key, rx: Receiver): boolean {
  if (!prepare(frame, key, rx)) return false;
  key.cipher.decrypt([frame.job]);
  return frame.job.authentic;
}

function acceptPlaintext(frame: RxFrame, key: Key): 'continue' {
  const { job } = frame;
  frame.setKey(key, job.packetNumber);
  frame.setBody(job.output, frame.plaintextView, job.outputStart, job.outputStart + job.end - job.start);
  return 'continue';
}
