/** The numbers of the pcap format (draft-ietf-opsawg-pcap), for its reader and its writer. */
export const PcapMagic = {
  microseconds: 0xa1b2_c3d4,
  nanoseconds: 0xa1b2_3c4d,
  /** A patched libpcap with longer record headers, which lives on in some routers. */
  modified: 0xa1b2_cd34,
} as const;

export const FILE_HEADER_LENGTH = 24;
export const FileOffset = { majorVersion: 4, minorVersion: 6, snapLength: 16, linkType: 20 } as const;
export const VERSION = { major: 2, minor: 4 } as const;

export const RECORD_HEADER_LENGTH = 16;
export const RecordOffset = { seconds: 0, fraction: 4, capturedLength: 8, originalLength: 12 } as const;

export const NANOSECONDS_PER_MICROSECOND = 1000;
