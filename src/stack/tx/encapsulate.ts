/** From Ethernet to 802.11: the header, SNAP, A-MSDUs and the sequence number. */
import { copyBytes } from '../../common/bytes.js';
import { ADDRESS_LENGTH } from '../../ieee80211/address.js';
import { SUBFRAME_HEADER_LENGTH, paddedLength } from '../../ieee80211/amsdu.js';
import {
  ETHERNET_HEADER_LENGTH,
  EthernetOffset,
  MIN_ETHER_TYPE,
  SNAP_LENGTH,
  SNAP_PREFIX_LENGTH,
  readEtherType,
  snapPrefixFor,
} from '../../ieee80211/ethernet.js';
import {
  DataSubtypeBit,
  Direction,
  FrameType,
  isQosData,
  readFrameControl,
} from '../../ieee80211/frame-control.js';
import {
  HeaderOffset,
  QosBit,
  SEQUENCE_SHIFT,
  destinationOffset,
  headerLength,
  qosOffset,
  sourceOffset,
} from '../../ieee80211/mac-header.js';
import type { Link } from '../link/link.js';
import { isEapol } from './admit.js';
import type { TxVerdict } from './chain.js';
import { newDraft, type Draft } from './draft.js';
import type { TxPacket } from './tx-packet.js';

/** What an Ethernet frame becomes, or 0 if it is an IEEE 802.3 frame that is shorter than it says. */
export function msduLength(ethernet: Buffer): number {
  const type = readEtherType(ethernet, EthernetOffset.type);
  const payloadLength = ethernet.length - ETHERNET_HEADER_LENGTH;
  if (type >= MIN_ETHER_TYPE) return SNAP_LENGTH + payloadLength;
  return type <= payloadLength ? type : 0;
}

function amsduLength(payloads: readonly Buffer[]): number {
  return payloads.reduce(
    (sum, ethernet) => paddedLength(sum) + SUBFRAME_HEADER_LENGTH + msduLength(ethernet),
    0,
  );
}

/** Joins a packet to the one before it. Only packets that came together are joined: none waits for another. */
export function aggregate(packet: TxPacket, _link: Link, previous: TxPacket | undefined): TxVerdict {
  const { peer, key, priority, cardWork, payloads } = packet;
  if (!previous || !peer || !mayAggregate(packet) || !mayAggregate(previous)) return 'continue';
  if (previous.peer !== peer || previous.priority !== priority) return 'continue';
  if (previous.key !== key || previous.cardWork !== cardWork) return 'continue';
  if (paddedLength(amsduLength(previous.payloads)) + amsduLength(payloads) > peer.maxAmsduLength)
    return 'continue';
  previous.payloads.push(payloads[0]);
  return 'consumed';
}

function mayAggregate(packet: TxPacket): boolean {
  const { peer, key } = packet;
  if (!peer?.qos || peer.maxAmsduLength === 0 || packet.management || isEapol(packet)) return false;
  return packet.fragmentThreshold === null && key?.cipher.robust !== false;
}

/** A management frame has its header already, and needs only the room that a cipher wants. */
export function takeManagement(packet: TxPacket): TxVerdict {
  if (!packet.management) return 'continue';
  const [frame] = packet.payloads;
  const draft = newDraft(frame.length, packet.key);
  draft.buffer.set(frame, draft.start);
  packet.frameControl = readFrameControl(frame);
  packet.drafts = [draft];
  return 'continue';
}

export function encapsulate(packet: TxPacket, link: Link): TxVerdict {
  if (packet.management) return 'continue';
  const { payloads, peer } = packet;
  const { bssid } = link;
  if (bssid === null) return 'not-connected';
  packet.frameControl = FrameType.data | directionOf(packet, link) | (peer?.qos ? DataSubtypeBit.qos : 0);

  const bodyAt = headerLength(packet.frameControl);
  const draft = newDraft(
    bodyAt + (payloads.length > 1 ? amsduLength(payloads) : msduLength(payloads[0])),
    packet.key,
  );
  writeHeader(packet, link.addressBytes, bssid, draft);
  if (payloads.length > 1) writeSubframes(payloads, draft.buffer, draft.start + bodyAt);
  else writeMsdu(payloads[0], draft.buffer, draft.start + bodyAt);
  packet.drafts = [draft];
  return 'continue';
}

/** A packet that the card has no room for gets no number, so that the peer does not wait for it. */
export function assignSequence(packet: TxPacket, link: Link): TxVerdict {
  const { management, frameControl, peer, priority, drafts } = packet;
  if (!management && !link.hasRoomFor(priority)) return 'queue-full';
  const sequence = peer && isQosData(frameControl) ? peer.takeSequence(priority) : link.takeSequence();
  const { view, start } = drafts[0]!;
  view.setUint16(start + HeaderOffset.sequenceControl, sequence << SEQUENCE_SHIFT, true);
  return 'continue';
}

function directionOf({ peer }: TxPacket, { settings }: Link): number {
  if (peer?.fourAddress) return Direction.fourAddress;
  if (settings.mode === 'managed') return Direction.toAccessPoint;
  return settings.mode === 'master' ? Direction.fromAccessPoint : Direction.direct;
}

function writeHeader(packet: TxPacket, own: Buffer, bssid: Buffer, { buffer, view, start: at }: Draft): void {
  const { frameControl, payloads } = packet;
  const put = (offset: number, from: Buffer, start = 0): void =>
    copyBytes(from, start, start + ADDRESS_LENGTH, buffer, at + offset);
  // An A-MSDU has its addresses in the subframes, and the BSSID in their place (IEEE 802.11-2020, table 9-30).
  const aggregated = payloads.length > 1;
  view.setUint16(at, frameControl, true);
  view.setUint16(at + HeaderOffset.duration, 0);
  put(HeaderOffset.address3, bssid);
  put(destinationOffset(frameControl), aggregated ? bssid : payloads[0]);
  put(sourceOffset(frameControl), aggregated ? bssid : payloads[0], aggregated ? 0 : EthernetOffset.source);
  put(HeaderOffset.receiver, packet.receiverBytes);
  put(HeaderOffset.transmitter, own);
  if (isQosData(frameControl))
    view.setUint16(at + qosOffset(frameControl), packet.priority | (aggregated ? QosBit.amsdu : 0), true);
}

function writeMsdu(ethernet: Buffer, frame: Buffer, at: number): void {
  const type = readEtherType(ethernet, EthernetOffset.type);
  if (type < MIN_ETHER_TYPE) {
    // An IEEE 802.3 frame has its own LLC header, and may be padded beyond its length.
    copyBytes(ethernet, ETHERNET_HEADER_LENGTH, ETHERNET_HEADER_LENGTH + type, frame, at);
    return;
  }
  copyBytes(snapPrefixFor(type), 0, SNAP_PREFIX_LENGTH, frame, at);
  copyBytes(ethernet, EthernetOffset.type, ethernet.length, frame, at + SNAP_PREFIX_LENGTH);
}

function writeSubframes(payloads: readonly Buffer[], frame: Buffer, start: number): void {
  let length = 0;
  for (const ethernet of payloads) {
    const at = start + paddedLength(length);
    for (let padding = start + length; padding < at; padding++) frame[padding] = 0;
    copyBytes(ethernet, 0, EthernetOffset.type, frame, at);
    frame.writeUInt16BE(msduLength(ethernet), at + EthernetOffset.type);
    writeMsdu(ethernet, frame, at + SUBFRAME_HEADER_LENGTH);
    length = at - start + SUBFRAME_HEADER_LENGTH + msduLength(ethernet);
  }
}
