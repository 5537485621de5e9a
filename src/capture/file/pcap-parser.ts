import { viewOf } from '../../common/bytes.js';
import {
  FILE_HEADER_LENGTH,
  FileOffset,
  NANOSECONDS_PER_MICROSECOND,
  PcapMagic,
  RECORD_HEADER_LENGTH,
  RecordOffset,
} from './pcap-format.js';
import {
  CaptureRecord,
  MAX_PACKET_LENGTH,
  NEEDS_MORE,
  checkLength,
  type RecordListener,
  type RecordParser,
} from './record.js';

const MAGICS: readonly number[] = Object.values(PcapMagic);
const MODIFIED_RECORD_HEADER_LENGTH = 24;
/** The upper half of the field is for flags. */
const LINK_TYPE_MASK = 0xffff;

export function isPcap(magic: Buffer): boolean {
  return MAGICS.includes(magic.readUInt32LE()) || MAGICS.includes(magic.readUInt32BE());
}

export class PcapParser implements RecordParser {
  private readonly record: CaptureRecord;
  private readonly view: DataView;
  private hasHeader = false;
  private littleEndian = true;
  private nanosecondsPerTick = 1;
  private recordHeaderLength = RECORD_HEADER_LENGTH;

  constructor(
    bytes: Buffer,
    private readonly listener: RecordListener,
  ) {
    this.record = new CaptureRecord(bytes);
    this.view = viewOf(bytes);
  }

  step(start: number, end: number): number {
    if (!this.hasHeader) return this.readFileHeader(start, end);
    const { view, littleEndian, record, recordHeaderLength } = this;
    if (end - start < recordHeaderLength) return NEEDS_MORE;
    const length = view.getUint32(start + RecordOffset.capturedLength, littleEndian);
    checkLength('a record', length, MAX_PACKET_LENGTH);
    if (end - start < recordHeaderLength + length) return NEEDS_MORE;

    record.start = start + recordHeaderLength;
    record.end = record.start + length;
    record.missingBytes = view.getUint32(start + RecordOffset.originalLength, littleEndian) - length;
    record.seconds = view.getUint32(start + RecordOffset.seconds, littleEndian);
    record.nanoseconds =
      view.getUint32(start + RecordOffset.fraction, littleEndian) * this.nanosecondsPerTick;
    this.listener.onRecord(record);
    return recordHeaderLength + length;
  }

  private readFileHeader(start: number, end: number): number {
    if (end - start < FILE_HEADER_LENGTH) return NEEDS_MORE;
    this.hasHeader = true;
    this.littleEndian = MAGICS.includes(this.view.getUint32(start, true));
    const magic = this.view.getUint32(start, this.littleEndian);
    const inMicroseconds = magic !== PcapMagic.nanoseconds;
    if (inMicroseconds) this.nanosecondsPerTick = NANOSECONDS_PER_MICROSECOND;
    if (magic === PcapMagic.modified) this.recordHeaderLength = MODIFIED_RECORD_HEADER_LENGTH;
    const linkType = this.view.getUint32(start + FileOffset.linkType, this.littleEndian) & LINK_TYPE_MASK;
    this.listener.onInterface({ linkType, isOnly: true, inMicroseconds });
    return FILE_HEADER_LENGTH;
  }
}
