/** Ethernet frames, and the LLC/SNAP header that carries their type over 802.11 (IEEE 802.11-2020, annex M). */

export const ETHERNET_HEADER_LENGTH = 14;
export const EthernetOffset = { destination: 0, source: 6, type: 12 } as const;

export const EtherType = {
  ipv4: 0x0800,
  appleTalkArp: 0x80f3,
  vlan: 0x8100,
  ipx: 0x8137,
  ipv6: 0x86dd,
  eapol: 0x888e,
  serviceVlan: 0x88a8,
} as const;

/** A smaller number in the type field is the length of an IEEE 802.3 frame. */
export const MIN_ETHER_TYPE = 0x0600;

/** The prefix and the EtherType. */
export const SNAP_LENGTH = 8;
export const SNAP_PREFIX_LENGTH = 6;
export const RFC_1042_PREFIX: Buffer = Buffer.of(0xaa, 0xaa, 0x03, 0x00, 0x00, 0x00);
const BRIDGE_TUNNEL_PREFIX: Buffer = Buffer.of(0xaa, 0xaa, 0x03, 0x00, 0x00, 0xf8);
/** The two prefixes differ only in their last 16 bits. */
const Prefix = {
  start: RFC_1042_PREFIX.readUInt32BE(),
  endOffset: 4,
  rfc1042End: RFC_1042_PREFIX.readUInt16BE(4),
  tunnelEnd: BRIDGE_TUNNEL_PREFIX.readUInt16BE(4),
} as const;

export function readEtherType(bytes: Buffer, offset: number): number {
  return (bytes[offset]! << 8) | bytes[offset + 1]!;
}

/** These two also exist with an RFC 1042 header on the wire, so 802.1H gives their Ethernet form its own. */
function isTunnelled(etherType: number): boolean {
  return etherType === EtherType.ipx || etherType === EtherType.appleTalkArp;
}

export function snapPrefixFor(etherType: number): Buffer {
  return isTunnelled(etherType) ? BRIDGE_TUNNEL_PREFIX : RFC_1042_PREFIX;
}

/**
 * The EtherType that an MSDU stands for, or 0 if it must become an 802.3 frame with its LLC header kept.
 * `exact` follows 802.1H, as a bridge must; without it, any type under RFC 1042 counts, as analysers have it.
 */
export function snapEtherType(msdu: DataView, start: number, end: number, exact: boolean): number {
  if (end - start < SNAP_LENGTH || msdu.getUint32(start) !== Prefix.start) return 0;
  const etherType = msdu.getUint16(start + SNAP_PREFIX_LENGTH);
  if (etherType < MIN_ETHER_TYPE) return 0;
  const prefixEnd = msdu.getUint16(start + Prefix.endOffset);
  if (prefixEnd === Prefix.rfc1042End) return exact && isTunnelled(etherType) ? 0 : etherType;
  return prefixEnd === Prefix.tunnelEnd ? etherType : 0;
}
