import { constants, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { PcapWriter } from '../../src/capture/file/pcap-writer.js';
import {
  START_SECONDS,
  inPieces,
  pack,
  packetsOf,
  pcap,
  pcapHeader,
  pcapng,
  radiotap,
  withFcs,
} from './containers.js';
import { decode, failureOf } from './decoding.js';
import { StagedNetwork, datagram } from './staged-network.js';

const network = new StagedNetwork();
const station = network.station();
const opening = [network.beacon(), ...station.handshake()];
const traffic = [station.up.send(datagram(1, 61)), station.down.send(datagram(2, 1500))];
const frames = [...opening, ...traffic];

const ng = pcapng();
const ngFile = (blocks, ...head) =>
  Buffer.concat([blocks.section(), ...head, ...frames.map((f) => blocks.packet(f))]);

describe('every container gives the same packets', () => {
  const bigEndian = pcapng(true);
  const files = {
    pcap: pcap(frames),
    'big-endian pcap': pcap(frames, { bigEndian: true }),
    'nanosecond pcap': pcap(frames, { magic: 0xa1b23c4d }),
    'modified pcap': pcap(frames, { magic: 0xa1b2cd34, extraHeader: 8 }),
    'pcap with flags in its link type': pcap(frames.map(withFcs), { linkType: 0x24000000 + 105 }),
    'gzipped pcap': gzipSync(pcap(frames)),
    'two gzip members': Buffer.concat(
      [pcap(frames).subarray(0, 99), pcap(frames).subarray(99)].map((p) => gzipSync(p)),
    ),
    pcapng: ngFile(ng, ng.interface(105)),
    'big-endian pcapng': ngFile(bigEndian, bigEndian.interface(105)),
    'gzipped pcapng': gzipSync(ngFile(ng, ng.interface(105))),
    'pcapng with other blocks': ngFile(ng, ng.block(4, Buffer.alloc(99)), ng.interface(105), ng.block(0xbad)),
    'simple and obsolete blocks': Buffer.concat([
      ng.section(),
      ng.interface(105),
      ...opening.map(ng.simplePacket),
      ...traffic.map(ng.obsoletePacket),
    ]),
    'two sections of different byte order': Buffer.concat([
      ...[ng.section(), ng.interface(127), ...opening.map((frame) => ng.packet(radiotap(frame)))],
      ...[bigEndian.section(), bigEndian.interface(105), ...traffic.map((frame) => bigEndian.packet(frame))],
    ]),
  };

  test.for(Object.keys(files))('%s, whole and a few bytes at a time', async (name) => {
    for (const source of [files[name], inPieces(files[name], 1), inPieces(files[name], 37)]) {
      const { packets, ...summary } = await decode(source);
      expect(summary).toMatchObject({ frames: 7, delivered: 6, decrypted: 2, warnings: [] });
      expect(packets.slice(4).map(({ bytes }) => bytes.subarray(14))).toEqual([
        datagram(1, 61),
        datagram(2, 1500),
      ]);
    }
  });
});

test('an Ethernet interface among others is counted and skipped', async () => {
  const file = Buffer.concat([
    ...[ng.section(), ng.interface(1), ng.interface(127), ng.packet(Buffer.alloc(60))],
    ...opening.map((frame) => ng.packet(radiotap(frame), { id: 1 })),
    ...[ng.interface(105), ng.packet(traffic[0], { id: 2 }), ng.packet(traffic[1])],
  ]);
  const { serials, dropped, frames } = await decode(file);
  expect({ serials, dropped, frames }).toEqual({ serials: [1], dropped: { 'not-802.11': 2 }, frames: 8 });
});

test('records and skipped blocks may straddle the chunks of a large file', async () => {
  const many = Array.from({ length: 3000 }, (_, serial) => station.up.send(datagram(serial, 1499)));
  const blocks = [...opening, ...many].map((frame) => ng.packet(frame));
  blocks.splice(900, 0, ng.block(4, Buffer.alloc(3_000_000, 6)));
  const { serials } = await decode(Buffer.concat([ng.section(), ng.interface(105), ...blocks]));
  expect(serials).toEqual([...many.keys()]);
});

describe('timestamps', () => {
  const plain = new StagedNetwork({ cipher: null }).station().up.send(datagram(1));
  const timeOf = async (file) => {
    const [{ seconds, nanoseconds }] = (await decode(file, {})).packets.slice(-1);
    return [seconds, nanoseconds];
  };
  const start = BigInt(START_SECONDS);

  test('of pcap', async () => {
    expect(await timeOf(pcap([opening[0], plain]))).toEqual([START_SECONDS, 1000]);
    expect(await timeOf(pcap([opening[0], plain], { magic: 0xa1b23c4d }))).toEqual([START_SECONDS, 1]);
  });

  test.for([
    ['microseconds, the default', null, start * 10n ** 6n + 999_999n, [START_SECONDS, 999_999_000]],
    ['the last nanosecond of a second', 9, start * 10n ** 9n - 1n, [START_SECONDS - 1, 999_999_999]],
    ['the first nanosecond of a second', 9, start * 10n ** 9n + 1n, [START_SECONDS, 1]],
    ['milliseconds', 3, start * 1000n + 7n, [START_SECONDS, 7_000_000]],
    ['picoseconds', 12, 5n * 10n ** 12n + 123_456n, [5, 123]],
    ['1024ths of a second', 0x8a, start * 1024n + 512n, [START_SECONDS, 500_000_000]],
    ['a power of two beyond nanoseconds', 0xa0, (start << 32n) + (1n << 30n), [START_SECONDS, 250_000_000]],
  ])('of pcapng in %s', async ([, resolution, ticks, expected]) => {
    const options =
      resolution === null ? [] : [ng.option(2, Buffer.from('wlan0')), ng.option(9, [1, resolution])];
    const file = Buffer.concat([ng.section(), ng.interface(105, ...options), ng.packet(plain, { ticks })]);
    expect(await timeOf(file)).toEqual(expected);
  });

  test('of pcapng with an offset', async () => {
    const head = [ng.section(), ng.interface(105, ng.option(14, [8, -100]))];
    expect(await timeOf(Buffer.concat([...head, ng.packet(plain, { ticks: 300_000_001n })]))).toEqual([
      200, 1000,
    ]);
  });
});

describe('a capture that is cut', () => {
  const whole = { pcap: pcap(frames), pcapng: ngFile(ng, ng.interface(105)) };

  test.for(['pcap', 'pcapng'])('gives all before the cut, with a warning: %s', async (format) => {
    for (const missing of [1, 700, 1555]) {
      const { serials, warnings } = await decode(whole[format].subarray(0, -missing));
      expect(serials).toEqual([1]);
      expect(warnings).toEqual([
        expect.stringMatching(/ends in the middle of a frame, after 6 whole frames/),
      ]);
    }
  });

  test('gives what gzip can inflate', async () => {
    const cutInFrame = await decode(gzipSync(whole.pcap).subarray(0, -500));
    expect(cutInFrame).toMatchObject({ serials: [1], warnings: [expect.stringMatching(/truncated/)] });
    const unfinished = await decode(gzipSync(whole.pcap, { finishFlush: constants.Z_SYNC_FLUSH }));
    expect(unfinished).toMatchObject({ serials: [1, 2], warnings: [expect.stringMatching(/truncated/)] });
  });

  test('right after its header holds no frames', async () => {
    expect(await decode(pcapHeader())).toMatchObject({
      frames: 0,
      warnings: ['The capture holds no frames.'],
    });
  });
});

describe('what is no readable capture is refused with the cause', () => {
  const head = Buffer.concat([ng.section(), ng.interface(105)]);
  const after = (...parts) => Buffer.concat([head, ...parts]);
  const patched = (bytes, at, value) => Buffer.from(bytes).fill(value, at, at + 1);
  const packet = ng.packet(frames[0]);
  const zipped = gzipSync(pcap(frames));

  test.for([
    ['nothing', Buffer.alloc(0), /it is empty/],
    ['nothing, gzipped', gzipSync(Buffer.alloc(0)), /it is empty/],
    ['two bytes', Buffer.from('hi'), /not a pcap or pcapng capture/],
    ['text', Buffer.from('Dear diary,\n'), /not a pcap or pcapng capture/],
    ['gzipped text', gzipSync('Dear diary,\n'), /not a pcap or pcapng capture/],
    ['xz', Buffer.from('fd377a585a00', 'hex'), /compressed with xz/],
    ['half a header', pcapHeader().subarray(0, 12), /ends inside its header/],
    ['Ethernet pcap', pcap([Buffer.alloc(60)], { linkType: 1 }), /no 802.11 frames, only Ethernet/],
    ['Ethernet pcapng', ngFile(ng, ng.interface(1)), /no 802.11 frames, only Ethernet/],
    ['a section alone', ng.section(), /no 802.11 frames/],
    [
      'a record of 2 GiB',
      pack(false, pcapHeader(), [8, 0], [4, 2 ** 31], [4, 2 ** 31]),
      /2,147,483,648 bytes, and the limit is 262,144 \(damage at byte 24\)/,
    ],
    ['a packet block of 2 GiB', after(pack(false, [4, 6], [4, 2 ** 31], [4, 0])), /limit is 1,048,576/],
    ['another block of 2 GiB', after(pack(false, [4, 4], [4, 2 ** 31], [4, 0])), /limit is 16,777,216/],
    ['a block of no length', after(Buffer.alloc(12)), /impossible length 0/],
    ['lengths that differ', after(patched(packet, packet.length - 2, 1)), /two lengths of a block differ/],
    ['a packet that overruns', after(patched(packet, 21, 1)), /longer than its block/],
    ['an unknown interface', after(ng.packet(frames[0], { id: 1 })), /interface 1, which the file does not/],
    ['a future version', patched(head, 12, 2), /unknown pcapng version 2/],
    ['no byte order', patched(head, 8, 0), /names no byte order/],
    ['too many interfaces', after(...Array(4096).fill(ng.interface(105))), /limit of 4,096/],
    ['corrupt gzip', patched(zipped, zipped.length - 6, ~zipped.at(-6)), /gzip data is corrupt/],
  ])('%s', async ([, bytes, message]) => {
    expect(await failureOf(decode(bytes))).toMatchObject({
      code: 'bad-capture',
      message: expect.stringMatching(message),
    });
  });
});

describe('a stream', () => {
  test.for([
    ['plain', (bytes) => bytes],
    ['gzipped', (bytes) => gzipSync(bytes, { finishFlush: constants.Z_SYNC_FLUSH })],
  ])('gives each packet before the next has come, and ends on abort: %s', async ([, encode]) => {
    const stop = new AbortController();
    async function* stalling() {
      yield encode(pcap([...opening, traffic[0]]));
      await new Promise(() => {});
    }
    const onPacket = ({ cipher }) => cipher && stop.abort();
    expect(await decode(stalling(), undefined, { signal: stop.signal, onPacket })).toMatchObject({
      decrypted: 1,
    });
  });

  test('passes on its own failure', async () => {
    async function* failing() {
      yield pcap(frames);
      throw new Error('the line went dead');
    }
    await expect(decode(failing())).rejects.toThrow('the line went dead');
  });
});

test('the writer keeps its order when a chunk gives more than it has room for', async () => {
  const written = [];
  const writer = new PcapWriter(async (bytes) => void written.push(Buffer.from(bytes)));
  writer.begin(true);
  for (let serial = 0; serial < 3000; serial++) {
    const packet = datagram(serial, 1500);
    writer.add(packet, 0, packet.length, serial, 0);
    if (serial === 2500) await writer.flush();
  }
  await writer.flush();
  await writer.drain();
  const packets = [...packetsOf(Buffer.concat(written))];
  expect(
    packets.filter(({ bytes, seconds }, n) => seconds === n && bytes.equals(datagram(n, 1500))),
  ).toHaveLength(3000);
});
