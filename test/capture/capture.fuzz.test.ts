import { readFileSync } from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeCapture } from '../../src/capture/decode-capture.js';
import { followDirectLink } from '../../src/capture/decode/direct-link.js';
import { FrameFinder } from '../../src/capture/radio/frame-finder.js';
import { scanCapture } from '../../src/capture/scan-capture.js';
import { isIwkitError } from '../../src/common/errors.js';
import { derivePsk } from '../../src/stack/rsn/key-derivation.js';
import { hex } from '../support/bytes.js';
import { mutationsOf } from '../support/mutations.js';
import { inPieces, packetsOf, pcap, pcapng, radiotap, withFcs } from './containers.js';
import { RADIO_HEADERS } from './radio-samples.js';
import { StagedNetwork, datagram } from './staged-network.js';

const network = new StagedNetwork({ groupCipher: 'TKIP' });
const station = network.station();
const frames = [
  ...[
    network.beacon(),
    ...station.handshake(),
    station.up.send(datagram(1)),
    network.group.send(datagram(2)),
  ],
  ...[...station.handshake(), ...station.groupHandshake(), station.down.send(datagram(3))],
];

/** What a run gives, and the cause if it is refused. Anything but a refusal is thrown. */
async function outcomeOf(source, keys) {
  const packets = [];
  const code = await decodeCapture(source, { keys, onPacket: (packet) => packets.push(packet) }).then(
    () => null,
    (error) => (isIwkitError(error, 'bad-capture', 'not-decrypted') ? error.code : Promise.reject(error)),
  );
  return { code, packets };
}

test.for(RADIO_HEADERS)(
  '$name: the frame lies in the packet, and nothing around it counts',
  ({ linkType, header }) => {
    const packets = mutationsOf(
      Buffer.concat([header, withFcs(frames[1])]),
      Buffer.concat([header, hex('8801')]),
    );
    const property = fc.property(packets, fc.nat(6), (packet, missingBytes) => {
      const [first, second] = [0x00, 0xff].map((filler) => {
        const margin = Buffer.alloc(16, filler);
        const bytes = Buffer.concat([margin, packet, margin]);
        const finder = new FrameFinder(linkType);
        const finding = finder.find(bytes, 16, 16 + packet.length, missingBytes);
        expect([bytes.subarray(0, 16), bytes.subarray(-16)]).toEqual([margin, margin]);
        return { finding, start: finder.start, end: finder.end, header: finder.header };
      });
      expect(first).toEqual(second);
      expect(16 <= first.start && first.start <= first.end && first.end <= 16 + packet.length).toBe(true);
    });
    fc.assert(property);
  },
);

const [little, big] = [pcapng(), pcapng(true)];
const CONTAINERS = {
  pcap: [
    pcap(frames.slice(0, 6)),
    pcap(
      frames.slice(0, 2).map((frame) => radiotap(frame)),
      { bigEndian: true, linkType: 127 },
    ),
  ],
  pcapng: [little, big].map((ng) =>
    Buffer.concat([
      ...[ng.section(), ng.interface(105, ng.option(9, [1, 9]), ng.option(14, [8, 5])), ng.interface(1)],
      ...[
        ng.packet(frames[0]),
        ng.block(5, Buffer.alloc(12)),
        ng.simplePacket(frames[1]),
        ng.obsoletePacket(frames[2]),
      ],
    ]),
  ),
};

test.for(['pcap', 'pcapng'])('%s is read or refused, and alike however it arrives', async (format) => {
  const keys = { pmks: [network.pmk] };
  const property = fc.asyncProperty(
    mutationsOf(...CONTAINERS[format]),
    fc.integer({ min: 7, max: 300 }),
    async (file, size) => {
      expect(await outcomeOf(inPieces(file, size), keys)).toEqual(await outcomeOf(file, keys));
    },
  );
  await fc.assert(property);
});

test('gzip is read or refused', async () => {
  const property = fc.asyncProperty(mutationsOf(gzipSync(CONTAINERS.pcap[0])), async (file) => {
    const outcome = await scanCapture(file).catch((error) => error);
    expect(Array.isArray(outcome.cells) || isIwkitError(outcome, 'bad-capture')).toBe(true);
  });
  await fc.assert(property);
});

const roaming = [
  ...packetsOf(readFileSync(path.join(import.meta.dirname, 'recordings', 'ft-roam.pcap'))),
].map(({ bytes }) => bytes.subarray(bytes.readUInt16LE(2)));

test.for([
  ['rekeys', frames, network.pmk],
  ['a fast transition', roaming, derivePsk(Buffer.from('lab passphrase'), Buffer.from('roam'))],
])('damaged frames of %s never decrypt to anything that was not sent', async ([, sent, pmk]) => {
  const keys = { pmks: [pmk], wepKeys: ['first'] };
  const secrets = async (heard) => {
    const { packets } = await outcomeOf(pcap(heard), keys);
    return packets.filter(({ cipher }) => cipher).map(({ bytes }) => bytes.toString('hex'));
  };
  const genuine = await secrets(sent);
  expect(genuine.length).toBeGreaterThan(8);
  const heard = sent.map((frame) =>
    fc.oneof({ arbitrary: fc.constant(frame), weight: 6 }, mutationsOf(frame)),
  );
  await fc.assert(
    fc.asyncProperty(fc.tuple(...heard), async (damaged) => {
      expect(genuine).toEqual(expect.arrayContaining(await secrets(damaged)));
    }),
  );
});

test('a TDLS setup gives a key for both directions, or none', () => {
  const confirm = hex(
    '02 0c 02 0000 01', // TDLS, Setup Confirm, success, dialogue
    '3014 0100 000fac07 0100 000fac04 0100 000fac07 0c02', // RSN: CCMP
    `3752 0000 ${'11'.repeat(16)} ${'22'.repeat(32)} ${'33'.repeat(32)}`, // MIC and nonces
    '6512 020000000001 020000000002 020000000003', // BSSID, initiator, responder
  );
  const keysOf = (payload) => {
    const keys = [];
    followDirectLink(payload, { installKey: (from, to, key) => keys.push(key) });
    return keys;
  };
  expect(keysOf(confirm)).toHaveLength(2);
  fc.assert(fc.property(mutationsOf(confirm), (payload) => [0, 2].includes(keysOf(payload).length)));
});
