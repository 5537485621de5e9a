/** The numbers of the pcapng format (draft-ietf-opsawg-pcapng), for its reader and its writer. */
export const BlockType = {
  section: 0x0a0d_0d0a,
  interface: 1,
  obsoletePacket: 2,
  simplePacket: 3,
  statistics: 5,
  packet: 6,
} as const;

export const OptionCode = {
  end: 0,
  sectionApplication: 4,
  interfaceName: 2,
  timeResolution: 9,
  timeOffset: 14,
  packetsReceived: 4,
  packetsDropped: 5,
} as const;

export const BYTE_ORDER_MAGIC = 0x1a2b_3c4d;
export const MAJOR_VERSION = 1;

/** A block has its type and length in front, and its length again behind. */
export const BLOCK_HEADER_LENGTH = 8;
export const BLOCK_TRAILER_LENGTH = 4;
export const OPTION_HEADER_LENGTH = 4;

/** Blocks, packets and options all take a multiple of four bytes. */
export function paddedLength(length: number): number {
  return length + (-length & 3);
}
