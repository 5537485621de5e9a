import { viewOf } from '../../common/bytes.js';
import { grouped } from '../../common/counting.js';
import { PcapngClock } from './pcapng-clock.js';
import {
  BLOCK_HEADER_LENGTH,
  BLOCK_TRAILER_LENGTH,
  BYTE_ORDER_MAGIC,
  BlockType,
  MAJOR_VERSION,
  OPTION_HEADER_LENGTH,
  OptionCode,
  paddedLength,
} from './pcapng-format.js';
import {
  CaptureRecord,
  Damage,
  MAX_PACKET_LENGTH,
  MAX_UNIT_LENGTH,
  NEEDS_MORE,
  checkLength,
  type RecordListener,
  type RecordParser,
} from './record.js';

const MAX_INTERFACES = 4096;
/** For blocks that are only skipped, such as name tables. Wireshark stops at about the same length. */
const MAX_BLOCK_LENGTH = 16 * 1024 * 1024;
const MIN_BLOCK_LENGTH = BLOCK_HEADER_LENGTH + BLOCK_TRAILER_LENGTH;
const LENGTH_OFFSET = 4;

// Offsets in the bodies of the blocks.
const Section = { magic: 0, majorVersion: 4, options: 16 } as const;
const Interface = { linkType: 0, snapLength: 4, options: 8 } as const;
const Packet = { interface: 0, timeHigh: 4, timeLow: 8, captured: 12, original: 16, data: 20 } as const;
const SimplePacket = { original: 0, data: 4 } as const;

interface KnownInterface {
  readonly index: number;
  readonly snapLength: number;
  readonly clock: PcapngClock;
}

export function isPcapng(magic: Buffer): boolean {
  return magic.readUInt32BE() === BlockType.section;
}

export class PcapngParser implements RecordParser {
  private readonly record: CaptureRecord;
  private readonly view: DataView;
  private littleEndian = true;
  /** Those of the current section, in which packets number them from zero again. */
  private interfaces: KnownInterface[] = [];
  private interfaceCount = 0;

  constructor(
    bytes: Buffer,
    private readonly listener: RecordListener,
  ) {
    this.record = new CaptureRecord(bytes);
    this.view = viewOf(bytes);
  }

  step(start: number, end: number): number {
    if (end - start < MIN_BLOCK_LENGTH) return NEEDS_MORE;
    const type = this.u32(start);
    const body = start + BLOCK_HEADER_LENGTH;
    if (type === BlockType.section) this.learnByteOrder(body);
    const length = this.u32(start + LENGTH_OFFSET);
    const fixedLength = fixedLengthOf(type);
    checkLength('a block', length, fixedLength > 0 ? MAX_UNIT_LENGTH : MAX_BLOCK_LENGTH);
    if (length < MIN_BLOCK_LENGTH + fixedLength || length !== paddedLength(length))
      throw new Damage(`a block has the impossible length ${length}`);
    if (fixedLength === 0) return length;
    if (end - start < length) return NEEDS_MORE;

    const bodyEnd = start + length - BLOCK_TRAILER_LENGTH;
    if (this.u32(bodyEnd) !== length) throw new Damage('the two lengths of a block differ');
    if (type === BlockType.packet) this.readPacket(this.u32(body + Packet.interface), body, bodyEnd);
    else if (type === BlockType.obsoletePacket) this.readPacket(this.u16(body), body, bodyEnd);
    else if (type === BlockType.simplePacket) this.readSimplePacket(body, bodyEnd);
    else if (type === BlockType.interface) this.readInterface(body, bodyEnd);
    else this.readSection(body);
    return length;
  }

  private learnByteOrder(body: number): void {
    this.littleEndian = this.view.getUint32(body + Section.magic, true) === BYTE_ORDER_MAGIC;
    if (this.u32(body + Section.magic) !== BYTE_ORDER_MAGIC)
      throw new Damage('a section names no byte order');
  }

  private readSection(body: number): void {
    const version = this.u16(body + Section.majorVersion);
    if (version !== MAJOR_VERSION) throw new Damage(`a section has the unknown pcapng version ${version}`);
    this.interfaces = [];
  }

  private readInterface(body: number, end: number): void {
    if (this.interfaceCount === MAX_INTERFACES)
      throw new Damage(`it describes more interfaces than the limit of ${grouped(MAX_INTERFACES)}`);
    const options = body + Interface.options;
    const resolution = this.findOption(options, end, OptionCode.timeResolution, 1);
    const offset = this.findOption(options, end, OptionCode.timeOffset, BigInt64Array.BYTES_PER_ELEMENT);
    this.interfaces.push({
      index: this.interfaceCount++,
      snapLength: this.u32(body + Interface.snapLength) || Infinity,
      clock: new PcapngClock(
        resolution && this.view.getUint8(resolution),
        offset && Number(this.view.getBigInt64(offset, this.littleEndian)),
      ),
    });
    const linkType = this.u16(body + Interface.linkType);
    this.listener.onInterface({ linkType, isOnly: false, inMicroseconds: false });
  }

  /** Where the option's value is. */
  private findOption(start: number, end: number, code: number, length: number): number | undefined {
    for (let at = start; at + OPTION_HEADER_LENGTH + length <= end && this.u16(at) !== OptionCode.end;) {
      const valueLength = this.u16(at + 2);
      if (this.u16(at) === code && valueLength === length) return at + OPTION_HEADER_LENGTH;
      at += OPTION_HEADER_LENGTH + paddedLength(valueLength);
    }
    return undefined;
  }

  private readPacket(interfaceId: number, body: number, end: number): void {
    const { index, clock } = this.interfaceOf(interfaceId);
    clock.stamp(this.record, this.u32(body + Packet.timeHigh), this.u32(body + Packet.timeLow));
    const length = this.u32(body + Packet.captured);
    this.emit(index, body + Packet.data, end, length, this.u32(body + Packet.original));
  }

  /** It has no timestamp, so it keeps that of the packet before it. */
  private readSimplePacket(body: number, end: number): void {
    const { index, snapLength } = this.interfaceOf(0);
    const originalLength = this.u32(body + SimplePacket.original);
    this.emit(index, body + SimplePacket.data, end, Math.min(originalLength, snapLength), originalLength);
  }

  private emit(index: number, start: number, limit: number, length: number, originalLength: number): void {
    checkLength('a record', length, MAX_PACKET_LENGTH);
    if (start + length > limit) throw new Damage('a packet is longer than its block');
    const { record } = this;
    record.interfaceIndex = index;
    record.start = start;
    record.end = start + length;
    record.missingBytes = originalLength - length;
    this.listener.onRecord(record);
  }

  private interfaceOf(id: number): KnownInterface {
    const known = this.interfaces[id];
    if (!known) throw new Damage(`a packet comes from interface ${id}, which the file does not describe`);
    return known;
  }

  private u16(at: number): number {
    return this.view.getUint16(at, this.littleEndian);
  }

  private u32(at: number): number {
    return this.view.getUint32(at, this.littleEndian);
  }
}

/** The fields that the body of such a block must have; zero for a block that is skipped. */
function fixedLengthOf(type: number): number {
  switch (type) {
    case BlockType.packet:
    case BlockType.obsoletePacket:
      return Packet.data;
    case BlockType.simplePacket:
      return SimplePacket.data;
    case BlockType.interface:
      return Interface.options;
    case BlockType.section:
      return Section.options;
    default:
      return 0;
  }
}
