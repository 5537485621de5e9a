import { LinkType } from './link-type.js';
import {
  BLOCK_HEADER_LENGTH,
  BLOCK_TRAILER_LENGTH,
  BYTE_ORDER_MAGIC,
  BlockType,
  MAJOR_VERSION,
  OptionCode,
  paddedLength,
} from './pcapng-format.js';

const ONLY_INTERFACE = 0;
const NO_SNAP_LENGTH = 0;
const UNKNOWN_SECTION_LENGTH = Buffer.alloc(8, 0xff);

/** What a pcapng file of one interface starts with. It is whole after this and each later block. */
export function pcapngHeader(interfaceName: string, linkType: number = LinkType.radiotap): Buffer {
  return Buffer.concat([
    block(BlockType.section, [
      words(BYTE_ORDER_MAGIC, MAJOR_VERSION),
      UNKNOWN_SECTION_LENGTH,
      ...options([OptionCode.sectionApplication, Buffer.from('iwkit')]),
    ]),
    block(BlockType.interface, [
      words(linkType, NO_SNAP_LENGTH),
      ...options([OptionCode.interfaceName, Buffer.from(interfaceName)]),
    ]),
  ]);
}

/** One packet, which is a radiotap header and a frame. `timeUs` counts from 1970. */
export function pcapngPacket(timeUs: number, ...parts: Uint8Array[]): Buffer {
  const length = totalLength(parts);
  return block(BlockType.packet, [words(ONLY_INTERFACE, ...highAndLow(timeUs), length, length), ...parts]);
}

/** The closing block, from which Wireshark and capinfos learn how many frames were lost. */
export function pcapngStatistics(timeUs: number, counts: { received: number; dropped: number }): Buffer {
  const u64 = (value: number): Buffer => words(...highAndLow(value).reverse());
  return block(BlockType.statistics, [
    words(ONLY_INTERFACE, ...highAndLow(timeUs)),
    ...options(
      [OptionCode.packetsReceived, u64(counts.received)],
      [OptionCode.packetsDropped, u64(counts.dropped)],
    ),
  ]);
}

function block(type: number, body: Uint8Array[]): Buffer {
  const length = BLOCK_HEADER_LENGTH + paddedLength(totalLength(body)) + BLOCK_TRAILER_LENGTH;
  const bytes = Buffer.concat([words(type, length), ...body], length);
  bytes.writeUInt32LE(length, length - BLOCK_TRAILER_LENGTH);
  return bytes;
}

function options(...list: [code: number, value: Buffer][]): Buffer[] {
  const encoded = list.flatMap(([code, value]) => [
    words(code | (value.length << 16)),
    Buffer.concat([value], paddedLength(value.length)),
  ]);
  return [...encoded, words(OptionCode.end)];
}

/** Little-endian, so two 16-bit fields make one word with the first of them in its low half. */
function words(...values: number[]): Buffer {
  const bytes = Buffer.allocUnsafe(values.length * 4);
  values.forEach((value, index) => bytes.writeUInt32LE(value >>> 0, index * 4));
  return bytes;
}

function highAndLow(value: number): number[] {
  return [Math.floor(value / 2 ** 32), value >>> 0];
}

function totalLength(parts: Uint8Array[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}
