import {
  ETHERNET_HEADER_LENGTH,
  EtherType,
  EthernetOffset,
  readEtherType,
} from '../../ieee80211/ethernet.js';
import type { TxVerdict } from './chain.js';
import type { TxPacket } from './tx-packet.js';

const NETWORK_CONTROL = 7;
const VLAN_TAG_LENGTH = 4;
const VLAN_PRIORITY_SHIFT = 5;
/** Where the DSCP lies in the first 16 bits of an IP header. */
const Dscp = { ipv4Shift: 2, ipv6Shift: 6, mask: 0x3f, classShift: 3 } as const;

/** Where RFC 8325 and RFC 8622 depart from taking a DSCP's top three bits as the priority. */
const PRIORITY_BY_DSCP: ReadonlyMap<number, number> = new Map(
  [
    { priority: 1, points: [1] }, // LE
    { priority: 0, points: [10, 12, 14, 16] }, // AF1x, CS2
    { priority: 3, points: [18, 20, 22] }, // AF2x
    { priority: 4, points: [24, 26, 28, 30] }, // CS3, AF3x
    { priority: 6, points: [44, 46] }, // VA, EF
    { priority: 7, points: [48] }, // CS6
  ].flatMap(({ priority, points }) => points.map((point) => [point, priority] as const)),
);

/** Frames without QoS share one replay counter, so they must share one queue as well. */
export function classify(packet: TxPacket): TxVerdict {
  if (packet.management) packet.priority = NETWORK_CONTROL;
  else if (packet.peer?.qos) packet.priority = priorityOf(packet.payloads[0], EthernetOffset.type);
  return 'continue';
}

function priorityOf(ethernet: Buffer, typeAt: number): number {
  const payloadAt = typeAt + ETHERNET_HEADER_LENGTH - EthernetOffset.type;
  if (payloadAt + 2 > ethernet.length) return 0;
  const firstWord = ethernet.readUInt16BE(payloadAt);
  switch (readEtherType(ethernet, typeAt)) {
    case EtherType.vlan:
    case EtherType.serviceVlan:
      return ethernet[payloadAt]! >> VLAN_PRIORITY_SHIFT || priorityOf(ethernet, typeAt + VLAN_TAG_LENGTH);
    case EtherType.ipv4:
      return priorityOfDscp((firstWord >> Dscp.ipv4Shift) & Dscp.mask);
    case EtherType.ipv6:
      return priorityOfDscp((firstWord >> Dscp.ipv6Shift) & Dscp.mask);
    case EtherType.eapol:
      return NETWORK_CONTROL;
    default:
      return 0;
  }
}

function priorityOfDscp(dscp: number): number {
  return PRIORITY_BY_DSCP.get(dscp) ?? dscp >> Dscp.classShift;
}
