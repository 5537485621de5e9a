/** Traffic through loss, duplication and reordering: whatever arrives is intact, and arrives once. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seededRandom } from '../../src/common/random.js';
import { FULL_MAC, HALF_MAC, SOFT_MAC } from '../../src/stack/data-card.js';
import {
  AP,
  CIPHER_NAMES,
  STATION,
  WIRED,
  connected,
  ethernet,
  flagged,
  flipped,
  observing,
} from '../support/data-path.js';

const PACKET_COUNT = 24;
/** The first two bytes of an IPv4 header, for TID 0 and for TID 6. */
const CLASSES = [0x4500, 0x45b8];

const links = fc.record({
  cipher: fc.constantFrom(undefined, ...CIPHER_NAMES),
  abilities: fc.constantFrom(SOFT_MAC, HALF_MAC, FULL_MAC),
  fragmentThreshold: fc.constantFrom(null, 256),
  maxAmsduLength: fc.constantFrom(0, 1200),
  seed: fc.nat(),
});

function setUp({ cipher, abilities, fragmentThreshold, maxAmsduLength, seed }, blockAck) {
  const random = seededRandom(seed);
  const below = (limit) => Math.floor(random.fraction() * limit);
  const link = connected({
    cipher,
    abilities,
    terms: { qos: true, maxAmsduLength },
    settings: { fragmentThreshold },
  });
  if (blockAck) for (const tid of [0, 6]) link.station.path.startReordering(AP, tid, 0, 64);
  const sent = Array.from({ length: PACKET_COUNT }, (_, serial) => {
    const payload = random.bytes(3 + below(600));
    payload.writeUInt16BE(CLASSES[below(2)]);
    payload[2] = serial;
    return ethernet(STATION, WIRED, payload, 0x0800);
  });
  return { ...link, sent, air: link.ap.send(...sent), below };
}

const serialOf = (packet) => packet[16];

/** Each frame is lost, comes once, or comes again with Retry set; every copy is up to `delay` places late. */
function disturb(air, below, { lossPercent, delay }) {
  const copies = air.flatMap((frame, place) =>
    [frame, ...Array(below(3)).fill(flagged(frame, 'retry'))]
      .filter(() => below(100) >= lossPercent)
      .map((copy) => ({ copy, place: place + below(delay + 1) })),
  );
  return copies.sort((a, b) => a.place - b.place).map(({ copy }) => copy);
}

function hearInBatches(station, frames, below) {
  while (frames.length > 0) {
    station.hear(...frames.splice(0, 1 + below(20)));
    station.path.tick(++station.nowMs);
  }
  station.path.tick(Infinity);
  return station.packets;
}

function expectIntactAndOnce(delivered, sent) {
  expect(delivered.filter((packet) => !packet.equals(sent[serialOf(packet)]))).toEqual([]);
  expect(new Set(delivered.map(serialOf)).size).toBe(delivered.length);
}

test('on a live link, under block-ack or a cipher that numbers its frames, and in order within a TID', () => {
  fc.assert(
    fc.property(links, fc.boolean(), (options, blockAck) => {
      const numbered = options.cipher !== undefined && !options.cipher.startsWith('WEP');
      const { station, sent, air, below } = setUp(options, blockAck || !numbered);
      const damaged = options.cipher
        ? air.filter(() => below(10) === 0).map((frame) => flipped(frame, -1 - below(5)))
        : [];
      const delivered = hearInBatches(
        station,
        disturb([...air, ...damaged], below, { lossPercent: 20, delay: 6 }),
        below,
      );
      expectIntactAndOnce(delivered, sent);
      for (const first of CLASSES) {
        const serials = delivered.filter((packet) => packet.readUInt16BE(14) === first).map(serialOf);
        expect(serials).toEqual(serials.toSorted((a, b) => a - b));
      }
      expect(station.events).toEqual([]);
    }),
  );
});

test('with no loss, everything arrives: repeated on any link, and reordered too under block-ack', () => {
  fc.assert(
    fc.property(links, fc.boolean(), (options, blockAck) => {
      const { station, sent, air, below } = setUp(options, blockAck);
      // The fragments of one MSDU never overtake each other: each waits for the acknowledgement of the last.
      const delay = blockAck && options.fragmentThreshold === null ? 10 : 0;
      const delivered = hearInBatches(station, disturb(air, below, { lossPercent: 0, delay }), below);
      expectIntactAndOnce(delivered, sent);
      expect(delivered).toHaveLength(PACKET_COUNT);
    }),
  );
});

test('for an observer, who loses nothing to reordering', () => {
  fc.assert(
    fc.property(links, fc.constantFrom(0, 20), (options, lossPercent) => {
      const { sent, air, below, pairwise } = setUp(options, false);
      const { observer, hear } = observing();
      if (pairwise) observer.installKey(AP, STATION, pairwise);
      // A first copy is never later than its own retry.
      const frames = disturb(air, below, { lossPercent, delay: 10 }).map((frame) => flagged(frame, 'retry'));
      const delivered = hear(...frames).filter(Buffer.isBuffer);
      expectIntactAndOnce(delivered, sent);
      if (lossPercent === 0 && options.fragmentThreshold === null)
        expect(delivered).toHaveLength(PACKET_COUNT);
    }),
  );
});
