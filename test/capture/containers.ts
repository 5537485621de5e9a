/** Writes and reads capture files without the code under test. */
import { crc32 } from 'node:zlib';

export const START_SECONDS = 1_700_000_000;

/** Numbers as `[size, value]`, and buffers as they are. */
export function pack(bigEndian, ...fields) {
  return Buffer.concat(
    fields.map((field) => {
      if (!Array.isArray(field)) return field;
      const bytes = Buffer.alloc(8);
      bytes.writeBigUInt64LE(BigInt.asUintN(64, BigInt(field[1])));
      return bigEndian ? bytes.subarray(0, field[0]).reverse() : bytes.subarray(0, field[0]);
    }),
  );
}

export function withFcs(frame) {
  return pack(false, frame, [4, crc32(frame)]);
}

/** A radiotap header of flags, signal and noise, and the frame. */
export function radiotap(frame, flags = 0) {
  return Buffer.concat([Buffer.of(0, 0, 11, 0, 0x62, 0, 0, 0, flags, -50, -92), frame]);
}

export function pcapHeader({
  linkType = 105,
  bigEndian = false,
  magic = 0xa1b2c3d4,
  snapLength = 65535,
} = {}) {
  return pack(bigEndian, [4, magic], [2, 2], [2, 4], [8, 0], [4, snapLength], [4, linkType]);
}

/** Packet `n` is stamped `n` ticks after the start. */
export function pcapRecords(packets, { bigEndian = false, snapLength = 65535, extraHeader = 0 } = {}) {
  return Buffer.concat(
    packets.map((packet, n) => {
      const kept = packet.subarray(0, snapLength);
      const header = [
        [4, START_SECONDS],
        [4, n],
        [4, kept.length],
        [4, packet.length],
      ];
      return pack(bigEndian, ...header, Buffer.alloc(extraHeader), kept);
    }),
  );
}

export const pcap = (packets, options) => Buffer.concat([pcapHeader(options), pcapRecords(packets, options)]);

/** The blocks of pcapng in one byte order. */
export function pcapng(bigEndian = false) {
  const padded = (bytes) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);
  const block = (type, ...fields) => {
    const body = padded(pack(bigEndian, ...fields));
    return pack(bigEndian, [4, type], [4, body.length + 12], body, [4, body.length + 12]);
  };
  const option = (code, field) => {
    const value = pack(bigEndian, field);
    return pack(bigEndian, [2, code], [2, value.length], padded(value));
  };
  const timed = (packet, ticks) => [
    [4, ticks >> 32n],
    [4, ticks],
    [4, packet.length],
    [4, packet.length],
    packet,
  ];
  return {
    block,
    option,
    section: () => block(0x0a0d0d0a, [4, 0x1a2b3c4d], [2, 1], [2, 0], [8, -1]),
    interface: (linkType, ...options) => block(1, [2, linkType], [2, 0], [4, 0], ...options),
    packet: (packet, { id = 0, ticks = 0n } = {}) => block(6, [4, id], ...timed(packet, ticks)),
    obsoletePacket: (packet) => block(2, [2, 0], [2, 7], ...timed(packet, 0n)),
    simplePacket: (packet) => block(3, [4, packet.length], packet),
  };
}

/** The packets of a little-endian pcap, which must be whole. */
export function* packetsOf(file) {
  const perTick = { 0xa1b2c3d4: 1000, 0xa1b23c4d: 1 }[file.readUInt32LE()];
  for (let at = 24; at < file.length;) {
    const end = at + 16 + file.readUInt32LE(at + 8);
    if (end > file.length) throw new Error('the pcap ends inside a packet');
    const [seconds, ticks] = [file.readUInt32LE(at), file.readUInt32LE(at + 4)];
    yield { seconds, nanoseconds: ticks * perTick, bytes: file.subarray(at + 16, end) };
    at = end;
  }
}

/** As a pipe might give them. */
export async function* inPieces(bytes, length) {
  for (let at = 0; at < bytes.length; at += length) yield bytes.subarray(at, at + length);
}
