/** The first stages: may this packet go, under which key, and who does the work? */
import { EtherType, EthernetOffset, readEtherType } from '../../ieee80211/ethernet.js';
import { KIND_MASK, readFrameControl } from '../../ieee80211/frame-control.js';
import { headerLength } from '../../ieee80211/mac-header.js';
import { isRobust } from '../../ieee80211/robust-frames.js';
import type { Key } from '../crypto/key.js';
import type { Link } from '../link/link.js';
import { transmitShare } from '../offload.js';
import type { TxVerdict } from './chain.js';
import type { TxPacket } from './tx-packet.js';

export function isEapol({ management, payloads }: TxPacket): boolean {
  return !management && readEtherType(payloads[0], EthernetOffset.type) === EtherType.eapol;
}

export function isRobustManagement({ management, payloads: [frame] }: TxPacket): boolean {
  const control = readFrameControl(frame);
  return management && isRobust(control & KIND_MASK, frame[headerLength(control)]);
}

export function checkPort(packet: TxPacket): TxVerdict {
  return packet.peer?.authorized === false && !packet.management && !isEapol(packet)
    ? 'port-closed'
    : 'continue';
}

export function selectKey(packet: TxPacket, link: Link): TxVerdict {
  const { chosenKey } = packet;
  packet.key = chosenKey === undefined || chosenKey?.retired ? usualKey(packet, link) : chosenKey;
  // EAPOL is what makes the keys, and what reports the failure that starts the countermeasures.
  if (packet.management || isEapol(packet)) return 'continue';
  if (packet.key === null) return link.keys.protects(packet.peer) ? 'no-key' : 'continue';
  return packet.key.cipher.msduCheck && link.countermeasures.areActive(packet.nowMs)
    ? 'countermeasures'
    : 'continue';
}

function usualKey(packet: TxPacket, { keys }: Link): Key | null {
  const { peer } = packet;
  if (!packet.management) return packet.toGroup ? keys.group.sending : keys.unicastKey(peer);
  const key = peer?.managementProtection && isRobustManagement(packet) ? peer.keys.sending : null;
  return key?.cipher.robust ? key : null;
}

export function divideWork(packet: TxPacket, { abilities, settings }: Link): TxVerdict {
  // Nobody acknowledges the fragments of a group frame, so there are none.
  packet.fragmentThreshold = packet.toGroup ? null : settings.fragmentThreshold;
  const { management, key, fragmentThreshold } = packet;
  const needs = { cipher: key?.cipher, fragmented: fragmentThreshold !== null, management };
  packet.cardWork = transmitShare(abilities, needs, settings.hostEncrypt);
  return 'continue';
}
