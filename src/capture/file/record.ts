import { grouped } from '../../common/counting.js';

/** The most that libpcap records of a packet. The longest 802.11 frame has 11,454 bytes. */
export const MAX_PACKET_LENGTH = 256 * 1024;
/** The most that a parser asks to see at once: a packet with its options. */
export const MAX_UNIT_LENGTH = 1024 * 1024;

/** One packet of a capture. A parser fills the same object for each. */
export class CaptureRecord {
  constructor(readonly bytes: Buffer) {}

  /** Counts the interfaces in the order in which they were announced. */
  interfaceIndex = 0;
  start = 0;
  end = 0;
  /** What the snap length cut off. */
  missingBytes = 0;
  /** Since 1970. */
  seconds = 0;
  nanoseconds = 0;
}

export interface CaptureInterface {
  readonly linkType: number;
  /** No other interface can follow: the file is a pcap. */
  readonly isOnly: boolean;
  /** No timestamp in the file is finer than a microsecond. */
  readonly inMicroseconds: boolean;
}

export interface RecordListener {
  onInterface(description: CaptureInterface): void;
  onRecord(record: CaptureRecord): void;
}

export const NEEDS_MORE = 0;

/** Reads one format, unit by unit, from the buffer that it was made for. */
export interface RecordParser {
  /**
   * Reads the header, record or block at `start`, and returns its length or `NEEDS_MORE`.
   * The length of a unit that is of no interest may reach past `end`.
   */
  step(start: number, end: number): number;
}

/** What a parser throws. The reader adds the file's name and the place. */
export class Damage extends Error {}

export function checkLength(what: string, length: number, limit: number): void {
  if (length > limit)
    throw new Damage(
      `${what} claims a length of ${grouped(length)} bytes, and the limit is ${grouped(limit)}`,
    );
}
