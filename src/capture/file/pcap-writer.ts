import { copyBytes, viewOf } from '../../common/bytes.js';
import { LinkType } from './link-type.js';
import {
  FILE_HEADER_LENGTH,
  FileOffset,
  NANOSECONDS_PER_MICROSECOND,
  PcapMagic,
  RECORD_HEADER_LENGTH,
  RecordOffset,
  VERSION,
} from './pcap-format.js';
import { MAX_PACKET_LENGTH } from './record.js';

/** More than the packets of one of the reader's chunks, unless they were aggregated or fragmented. */
const HALF_LENGTH = 1280 * 1024;
/** Holds the plaintext of a batch of the longest frames. */
const SCRATCH_LENGTH = 2048 * 1024;
const FIRST_HALF = SCRATCH_LENGTH;
const SECOND_HALF = FIRST_HALF + HALF_LENGTH;

/** Writes an Ethernet pcap. It fills one half of its memory while the other is on its way out. */
export class PcapWriter {
  private readonly memory = Buffer.allocUnsafeSlow(SECOND_HALF + HALF_LENGTH);
  /** For the receive chain to decrypt into: only within one buffer does a copy allocate nothing. */
  readonly scratch = { bytes: this.memory, length: SCRATCH_LENGTH };
  private readonly view = viewOf(this.memory);
  private half = FIRST_HALF;
  private at = FIRST_HALF;
  private nanosecondsPerTick = 1;
  private readonly overflow: Buffer[] = [];
  private writing: Promise<void> = Promise.resolve();

  constructor(private readonly write: (bytes: Buffer) => Promise<void>) {}

  begin(inMicroseconds: boolean): void {
    const header = this.memory.subarray(this.at, (this.at += FILE_HEADER_LENGTH)).fill(0);
    header.writeUInt32LE(inMicroseconds ? PcapMagic.microseconds : PcapMagic.nanoseconds);
    header.writeUInt16LE(VERSION.major, FileOffset.majorVersion);
    header.writeUInt16LE(VERSION.minor, FileOffset.minorVersion);
    header.writeUInt32LE(MAX_PACKET_LENGTH, FileOffset.snapLength);
    header.writeUInt32LE(LinkType.ethernet, FileOffset.linkType);
    if (inMicroseconds) this.nanosecondsPerTick = NANOSECONDS_PER_MICROSECOND;
  }

  add(bytes: Buffer, start: number, end: number, seconds: number, nanoseconds: number): void {
    const length = end - start;
    if (this.at + RECORD_HEADER_LENGTH + length > this.half + HALF_LENGTH) this.setAside();
    const { view, at } = this;
    view.setUint32(at + RecordOffset.seconds, seconds, true);
    view.setUint32(at + RecordOffset.fraction, nanoseconds / this.nanosecondsPerTick, true);
    view.setUint32(at + RecordOffset.capturedLength, length, true);
    view.setUint32(at + RecordOffset.originalLength, length, true);
    copyBytes(bytes, start, end, this.memory, at + RECORD_HEADER_LENGTH);
    this.at = at + RECORD_HEADER_LENGTH + length;
  }

  private setAside(): void {
    this.overflow.push(Buffer.from(this.memory.subarray(this.half, this.at)));
    this.at = this.half;
  }

  /** Waits for the previous write, and starts the next. */
  async flush(): Promise<void> {
    await this.writing;
    const parts = [...this.overflow.splice(0), this.memory.subarray(this.half, this.at)];
    this.half = this.at = this.half === FIRST_HALF ? SECOND_HALF : FIRST_HALF;
    this.writing = this.writeAll(parts);
    // The next call reports the failure.
    this.writing.catch(() => undefined);
  }

  /** Waits for the write that is under way. */
  async drain(): Promise<void> {
    await this.writing;
  }

  private async writeAll(parts: Buffer[]): Promise<void> {
    for (const part of parts) await this.write(part);
  }
}
