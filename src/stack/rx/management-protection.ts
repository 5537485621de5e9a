/** Which management frames a link believes (IEEE 802.11-2020, 11.12 and 12.6.19). */
import { FrameKind, KIND_MASK } from '../../ieee80211/frame-control.js';
import { isRobust, isDisconnect } from '../../ieee80211/robust-frames.js';
import { isSignedBy, readMicElement } from '../crypto/bip.js';
import type { IntegrityCipher } from '../crypto/cipher.js';
import type { KeyRing } from '../crypto/key-ring.js';
import type { Link } from '../link/link.js';
import type { LinkReceiver } from './link-receiver.js';
import type { RxVerdict } from './receiver.js';
import type { RxFrame } from './rx-frame.js';

const REASON_CODE_LENGTH = 2;

export function checkManagementProtection(frame: RxFrame, rx: LinkReceiver): RxVerdict {
  const { link } = rx;
  const kind = frame.frameControl & KIND_MASK;
  const peer = rx.peerOf(frame);
  if (kind === FrameKind.action && frame.bodyStart === frame.bodyEnd) return 'short-body';
  const robust = isRobust(kind, frame.body[frame.bodyStart]);

  if (frame.key) {
    const { cipher } = frame.key;
    const expected = robust ? cipher.robust && peer?.managementProtection : isSharedKeyAnswer(kind, frame);
    if (!expected || frame.toGroup) return 'unexpected-protection';
  }
  if (kind === FrameKind.beacon && peer && !link.keys.beacon.isEmpty)
    return checkSignature(frame, link.keys.beacon);
  if (!robust) return 'continue';
  if (kind === FrameKind.action && !peer?.associated) return 'not-associated';
  if (!peer?.managementProtection || frame.key) return 'continue';

  // Until the handshake has made a key, there is no other way to end the association.
  if (isDisconnect(kind) && peer.keys.isEmpty) return 'continue';
  const verdict = frame.toGroup ? checkSignature(frame, link.keys.management) : 'unprotected-management';
  if (verdict === 'unprotected-management' && isDisconnect(kind)) reportDisconnect(frame, link);
  return verdict;
}

function isSharedKeyAnswer(kind: number, { key }: RxFrame): boolean {
  return kind === FrameKind.authentication && key?.cipher.numbered === false;
}

function checkSignature(frame: RxFrame, ring: KeyRing<IntegrityCipher>): RxVerdict {
  const cipher = ring.keys[0]?.cipher;
  const bytes = frame.bytes.subarray(frame.start, frame.end);
  const element = cipher && readMicElement(bytes, cipher);
  if (!element) return 'unprotected-management';
  const key = ring.find(element.keyId);
  if (key?.cipher !== cipher) return 'no-key';
  if (!key.replay.isFresh(frame.replayCounter, element.packetNumber)) return 'replay';
  if (!isSignedBy(bytes, key, element.packetNumber)) return 'bad-management-mic';
  key.replay.accept(frame.replayCounter, element.packetNumber);
  return 'continue';
}

function reportDisconnect(frame: RxFrame, { host }: Link): void {
  if (frame.bodyEnd - frame.bodyStart < REASON_CODE_LENGTH) return;
  const reasonCode = frame.body.readUInt16LE(frame.bodyStart);
  host.event({ type: 'unprotected-disconnect', address: frame.transmitter(), reasonCode });
}
