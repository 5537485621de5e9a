import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildControlFrame } from '../../src/ieee80211/control-frame.js';
import { headerLength } from '../../src/ieee80211/mac-header.js';
import { buildManagementFrame } from '../../src/ieee80211/management-frame.js';
import { FULL_MAC, HALF_MAC, SOFT_MAC } from '../../src/stack/data-card.js';
import { RX_DROP_REASONS, TX_DROP_REASONS } from '../../src/stack/drops.js';
import {
  AP,
  BROADCAST,
  CIPHER_NAMES,
  STATION,
  WIRED,
  amsdu,
  connected,
  downlink,
  ethernet,
  observing,
  pattern,
  sealed,
  snap,
} from '../support/data-path.js';

const management = (body, destination = STATION) =>
  buildManagementFrame({ ...body, destination, source: AP, bssid: AP });
const VALID = [
  downlink(),
  downlink({ to: BROADCAST }),
  downlink({ body: null }),
  downlink({ body: snap(pattern(20), 0x888e) }),
  downlink({ qos: { tid: 0, htControl: 1 }, sequence: 3 }),
  downlink({ qos: { tid: 0, amsdu: true }, sequence: 0, body: amsdu({}, {}, {}) }),
  downlink({ direction: 'fourAddress', qos: { tid: 1 } }),
  downlink({ flags: ['moreFragments'] }),
  downlink({ fragment: 1 }),
  management({ type: 'deauthentication', reason: 1 }),
  management(
    { type: 'action', body: Buffer.concat([Buffer.of(0, 4, 76, 16, 4, 0), pattern(14)]) },
    BROADCAST,
  ),
  buildControlFrame({
    type: 'block-ack-request',
    receiver: STATION,
    transmitter: AP,
    durationUs: 0,
    tid: 0,
    startSequence: 9,
  }),
];

/** Changes some bytes, most often in the headers, and may cut the end off. */
const mutations = fc
  .tuple(
    fc.array(fc.tuple(fc.oneof(fc.nat(1), fc.nat(47), fc.nat(300)), fc.nat(255)), { maxLength: 3 }),
    fc.option(fc.nat(90), { freq: 2 }),
  )
  .map(([changes, length]) => (valid) => {
    const bytes = Buffer.from(valid);
    for (const [offset, value] of changes) bytes[offset] = value;
    return bytes.subarray(0, length ?? undefined);
  });

const noise = fc.uint8Array({ maxLength: 80 }).map((bytes) => Buffer.from(bytes));
const damaged = (valid) =>
  fc.oneof(
    { arbitrary: noise, weight: 1 },
    {
      arbitrary: fc.tuple(fc.constantFrom(...valid), mutations).map(([bytes, mutate]) => mutate(bytes)),
      weight: 9,
    },
  );

/** Damaged before encryption, a frame reaches the stages behind the cipher; damaged after, the cipher itself. */
const frames = fc.array(fc.tuple(damaged(VALID), fc.boolean(), fc.option(mutations, { freq: 2 })), {
  minLength: 1,
  maxLength: 20,
  size: 'max',
});
const onAir = (list, key) =>
  list.map(([frame, encrypt, mutate], index) => {
    const whole = frame.length >= 24 && frame.length >= headerLength(frame.readUInt16LE());
    const bytes = key && encrypt && whole ? sealed(frame, key, index + 1) : frame;
    return mutate ? mutate(bytes) : bytes;
  });

const ciphers = fc.constantFrom(undefined, ...CIPHER_NAMES);
const cards = fc.constantFrom(SOFT_MAC, HALF_MAC, FULL_MAC);
const terms = fc.record({
  qos: fc.boolean(),
  fourAddress: fc.boolean(),
  managementProtection: fc.boolean(),
  maxAmsduLength: fc.constantFrom(0, 3839),
});

test('no frame makes a live link throw, write to it, or drop it without a reason', () => {
  fc.assert(
    fc.property(frames, ciphers, cards, terms, (list, cipher, abilities, terms) => {
      const { station, pairwise } = connected({ cipher, abilities, terms });
      station.path.installKey({ cipher: 'BIP-CMAC-128', bytes: pattern(16), keyId: 4 });
      station.path.startReordering(AP, 0, 0, 4);
      const air = onAir(list, pairwise);
      const before = Buffer.concat(air);
      for (const outcome of station.hear(...air))
        expect([...RX_DROP_REASONS, 'delivered']).toContain(outcome);
      station.path.tick(Infinity);
      expect(Buffer.concat(air).equals(before)).toBe(true);
      for (const packet of station.packets) expect(packet.length).toBeGreaterThanOrEqual(14);
    }),
  );
});

test('an observer makes the same of frames in one buffer and one batch as of each by itself', () => {
  fc.assert(
    fc.property(frames, ciphers, fc.boolean(), (list, cipher, spare) => {
      const { pairwise } = connected({ cipher });
      const [together, alone] = [observing(), observing()];
      for (const { observer } of pairwise ? [together, alone] : []) {
        if (spare) observer.addSpareKey(pairwise);
        else observer.installKey(AP, STATION, pairwise);
      }
      const air = onAir(list, pairwise);
      const file = Buffer.concat(air);
      air.reduce(
        (start, { length }) => (together.observer.add(file, start, start + length, 0), start + length),
        0,
      );
      expect(together.hear()).toEqual(air.flatMap((frame) => alone.hear(frame)));
    }),
  );
});

test('no packet makes the transmit chain throw, and each is sent or counted', () => {
  const valid = [
    ethernet(STATION, WIRED),
    ethernet(BROADCAST, WIRED),
    ethernet(STATION, WIRED, pattern(600), 0x8100),
    ethernet(STATION, WIRED, pattern(40), 30),
  ];
  fc.assert(
    fc.property(
      fc.array(damaged(valid)),
      damaged(VALID),
      ciphers,
      cards,
      terms,
      (packets, frame, cipher, abilities, terms) => {
        const { ap } = connected({ cipher, abilities, terms: { ...terms, fourAddress: false } });
        ap.send(...packets);
        const dropped = TX_DROP_REASONS.reduce((sum, reason) => sum + ap.path.txDrops.of(reason), 0);
        expect(ap.path.counters.txPackets + dropped).toBe(packets.length);
        ap.path.sendManagement(frame, 0);
      },
    ),
  );
});
