/** Just enough of ARP (RFC 826), IPv4 (RFC 791) and ICMP (RFC 792) to ping a simulated access point. */
import { ADDRESS_LENGTH } from '../ieee80211/address.js';
import { ETHERNET_HEADER_LENGTH, EtherType, EthernetOffset } from '../ieee80211/ethernet.js';

/** From the range that RFC 5737 keeps for examples, so that it is nobody's. */
export const ACCESS_POINT_IP = Buffer.of(192, 0, 2, 1);
const STATION_IP = Buffer.of(192, 0, 2, 2);
const IP_LENGTH = 4;

const ARP_TYPE = 0x0806;
/** Ethernet and IPv4, their address lengths, and the operation. */
const ARP_REQUEST = Buffer.of(0, 1, 8, 0, ADDRESS_LENGTH, IP_LENGTH, 0, 1);
const ARP_REPLY = Buffer.of(0, 1, 8, 0, ADDRESS_LENGTH, IP_LENGTH, 0, 2);
const Arp = { sender: 8, target: 18, targetIp: 24, length: 28 } as const;

const Ip = {
  totalLength: 2,
  fragment: 6,
  ttl: 8,
  protocol: 9,
  checksum: 10,
  source: 12,
  destination: 16,
  length: 20,
};
const VERSION_4_NO_OPTIONS = 0x45;
const MORE_FRAGMENTS_AND_OFFSET = 0x3fff;
const USUAL_TTL = 64;
const PROTOCOL_ICMP = 1;

const Icmp = { checksum: 2, sequence: 6, length: 8 } as const;
const ECHO_REQUEST = 8;
const ECHO_REPLY = 0;
const PING_PAYLOAD_BYTES = 1000;

export function echoRequest(from: Buffer, to: Buffer, sequence: number): Buffer {
  const message = Buffer.alloc(Icmp.length + PING_PAYLOAD_BYTES).fill('iwkit ', Icmp.length);
  message.writeUInt16BE(sequence & 0xffff, Icmp.sequence);
  return ethernet(to, from, EtherType.ipv4, icmpPacket(STATION_IP, ACCESS_POINT_IP, ECHO_REQUEST, message));
}

/** What the access point at `own` says to an Ethernet frame, if anything. */
export function answerTo(frame: Buffer, own: Buffer): Buffer | null {
  const sender = frame.subarray(EthernetOffset.source, EthernetOffset.type);
  const body = frame.subarray(ETHERNET_HEADER_LENGTH);
  if (body.length < Arp.length) return null;
  const type = frame.readUInt16BE(EthernetOffset.type);
  const answer = type === ARP_TYPE ? arpReply(body, own) : type === EtherType.ipv4 ? echoReply(body) : null;
  return answer && ethernet(sender, own, type, answer);
}

function arpReply(request: Buffer, own: Buffer): Buffer | null {
  const asksForUs =
    request.subarray(0, Arp.sender).equals(ARP_REQUEST) &&
    request.subarray(Arp.targetIp, Arp.length).equals(ACCESS_POINT_IP);
  return asksForUs
    ? Buffer.concat([ARP_REPLY, own, ACCESS_POINT_IP, request.subarray(Arp.sender, Arp.target)])
    : null;
}

function echoReply(packet: Buffer): Buffer | null {
  const message = Buffer.from(packet.subarray(Ip.length, packet.readUInt16BE(Ip.totalLength)));
  const pingsUs =
    packet[0] === VERSION_4_NO_OPTIONS &&
    packet[Ip.protocol] === PROTOCOL_ICMP &&
    (packet.readUInt16BE(Ip.fragment) & MORE_FRAGMENTS_AND_OFFSET) === 0 &&
    packet.subarray(Ip.destination, Ip.length).equals(ACCESS_POINT_IP) &&
    message.length >= Icmp.length &&
    message[0] === ECHO_REQUEST;
  return pingsUs
    ? icmpPacket(ACCESS_POINT_IP, packet.subarray(Ip.source, Ip.destination), ECHO_REPLY, message)
    : null;
}

function icmpPacket(from: Buffer, to: Buffer, type: number, message: Buffer): Buffer {
  message[0] = type;
  fillChecksum(message, Icmp.checksum);
  const header = Buffer.concat([Buffer.alloc(Ip.source), from, to]);
  header[0] = VERSION_4_NO_OPTIONS;
  header.writeUInt16BE(Ip.length + message.length, Ip.totalLength);
  header[Ip.ttl] = USUAL_TTL;
  header[Ip.protocol] = PROTOCOL_ICMP;
  fillChecksum(header, Ip.checksum);
  return Buffer.concat([header, message]);
}

/** RFC 1071: the ones' complement of the ones' complement sum. */
function fillChecksum(bytes: Buffer, offset: number): void {
  bytes.writeUInt16BE(0, offset);
  let sum = bytes.reduce((total, byte, index) => total + (index % 2 === 0 ? byte << 8 : byte), 0);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  bytes.writeUInt16BE(~sum & 0xffff, offset);
}

function ethernet(to: Buffer, from: Buffer, type: number, body: Buffer): Buffer {
  return Buffer.concat([to, from, Buffer.of(type >> 8, type & 0xff), body]);
}
