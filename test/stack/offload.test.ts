import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CipherRegistry, DATA_CIPHERS } from '../../src/stack/crypto/registry.js';
import { FULL_MAC, HALF_MAC, SOFT_MAC } from '../../src/stack/data-card.js';
import { Work } from '../../src/stack/offload.js';
import {
  AP,
  BROADCAST,
  CIPHER_NAMES,
  STATION,
  WIRED,
  connected,
  downlink,
  encrypted,
  ethernet,
  flipped,
  keyOf,
  mirrored,
  pattern,
  sealed,
  withMichael,
} from '../support/data-path.js';

const CARDS = { SoftMAC: SOFT_MAC, HalfMAC: HALF_MAC, FullMAC: FULL_MAC };
const LENGTHS = [1, 40, 41, 199, 200, 201, 202, 203, 700, 1500, 2296];
const DOWN = [
  ...LENGTHS.map((length) => ethernet(STATION, WIRED, pattern(length))),
  ethernet(BROADCAST, WIRED, pattern(900)),
];
const UP = LENGTHS.map((length) => ethernet(WIRED, STATION, pattern(length, 1)));

/** The built-in ciphers, counting each frame that passes through each of their steps. */
function countingCiphers() {
  const counts = { writeHeader: 0, encrypt: 0, decrypt: 0, append: 0, verify: 0 };
  const counted = (owner, step) => ({
    [step](...args) {
      counts[step] += Array.isArray(args[0]) ? args[0].length : 1;
      owner[step](...args);
    },
  });
  const ciphers = new CipherRegistry();
  for (const cipher of DATA_CIPHERS) {
    const check = cipher.msduCheck;
    const msduCheck = check && { ...check, ...counted(check, 'append'), ...counted(check, 'verify') };
    ciphers.add({
      ...cipher,
      msduCheck,
      ...counted(cipher, 'writeHeader'),
      ...counted(cipher, 'encrypt'),
      ...counted(cipher, 'decrypt'),
    });
  }
  return { ciphers, counts };
}

function runTraffic(abilities, cipher, settings, terms = { qos: true }) {
  const { ciphers, counts } = countingCiphers();
  const { ap, station } = connected({ abilities, cipher, ciphers, terms, settings });
  const [down, up] = [ap.send(...DOWN), station.send(...UP)];
  station.hear(...down);
  ap.hear(...up);
  const drops = [ap, station].map(({ path }) => ({ ...path.rxDrops.snapshot(), ...path.txDrops.snapshot() }));
  const result = {
    air: Buffer.concat([...down, ...up]).toString('hex'),
    frames: down.length + up.length,
    counts,
    drops,
  };
  return { result, delivered: Buffer.concat([...station.packets, ...ap.packets]), ap };
}

const ALL_PACKETS = Buffer.concat([...DOWN, ...UP]);

describe.each([undefined, ...CIPHER_NAMES])('under %s', (cipher) => {
  test.each([null, 256])('all three cards do the same, once, with fragments at %s', (fragmentThreshold) => {
    const runs = Object.values(CARDS).map((card) =>
      runTraffic(card, cipher, { fragmentThreshold, rtsThreshold: 500 }),
    );
    const packets = DOWN.length + UP.length;
    const { frames } = runs[0].result;
    expect(frames > packets).toBe(fragmentThreshold !== null);
    const [each, michael] = [cipher ? frames : 0, cipher === 'TKIP' ? packets : 0];
    for (const { result, delivered } of runs) {
      expect(result).toEqual(runs[0].result);
      expect(delivered.equals(ALL_PACKETS)).toBe(true);
      expect(result.drops).toEqual([{}, {}]);
      expect(result.counts).toEqual({
        writeHeader: each,
        encrypt: each,
        decrypt: each,
        append: michael,
        verify: michael,
      });
    }
  });
});

test('so does a card with any other mix of abilities', () => {
  const flag = fc.boolean();
  const names = fc.subarray(CIPHER_NAMES);
  const cards = fc.record({
    encapsulation: flag,
    fragmentation: flag,
    reassembly: flag,
    michael: flag,
    ivBuilding: flag,
    encryption: names,
    decryption: names,
  });
  const settings = fc.record({
    hostEncrypt: flag,
    hostDecrypt: flag,
    fragmentThreshold: fc.constantFrom(null, 600),
  });
  fc.assert(
    fc.property(
      cards,
      fc.constantFrom(undefined, 'WEP-40', 'TKIP', 'CCMP-128'),
      settings,
      (card, cipher, settings) => {
        const { result, delivered } = runTraffic(card, cipher, settings);
        expect(result).toEqual(runTraffic(SOFT_MAC, cipher, settings).result);
        expect(delivered.equals(ALL_PACKETS)).toBe(true);
      },
    ),
  );
});

test('A-MSDUs are the same on all three cards', () => {
  const runs = Object.values(CARDS).map((card) =>
    runTraffic(card, 'CCMP-128', {}, { qos: true, maxAmsduLength: 3839 }),
  );
  expect(runs[0].result.frames).toBe(5);
  for (const { result, delivered } of runs) {
    expect(result).toEqual(runs[0].result);
    expect(delivered.equals(ALL_PACKETS)).toBe(true);
  }
});

const { encapsulation, michael, fragmentation, ivBuilding, encryption, decryption, reassembly } = Work;

test.each([
  ['SoftMAC', {}, 0],
  ['HalfMAC', {}, michael | ivBuilding | encryption],
  ['HalfMAC', { fragmentThreshold: 256 }, ivBuilding | encryption],
  ['FullMAC', { fragmentThreshold: 256 }, encapsulation | michael | fragmentation | ivBuilding | encryption],
  ['FullMAC', { hostEncrypt: true }, 0],
])('a %s card with %o gets its share of a TKIP packet to send', (card, settings, share) => {
  const { ap } = connected({ abilities: CARDS[card], cipher: 'TKIP', settings });
  ap.send(DOWN[0]);
  expect(ap.cardWork).toEqual([share]);
});

test.each([
  ['SoftMAC', {}, undefined],
  ['HalfMAC', {}, decryption | michael],
  ['FullMAC', {}, decryption | michael | reassembly | encapsulation],
  ['FullMAC', { hostDecrypt: true }, 0],
])('a %s card with %o does its share of a TKIP frame that it hears', (card, settings, share) => {
  const { ap, station } = connected({ abilities: CARDS[card], cipher: 'TKIP', settings });
  const handedUp = [];
  station.path.receive = (frames) => handedUp.push(...frames.map(({ done }) => done));
  station.hear(...ap.send(DOWN[0]));
  expect(handedUp).toEqual([share]);
});

describe.each(['HalfMAC', 'FullMAC'])('on a %s card', (card) => {
  const abilities = CARDS[card];

  test.each(['TKIP', 'CCMP-128'])('%s moves between card and host in mid-packet', (cipher) => {
    const { ap, station } = connected({ abilities, cipher, settings: { fragmentThreshold: 256 } });
    const air = DOWN.flatMap((packet, index) => {
      ap.path.settings.hostEncrypt = index % 2 === 0;
      return ap.send(packet);
    });
    air.forEach((frame, index) => {
      station.path.settings.hostDecrypt = index % 3 === 0;
      station.hear(frame);
    });
    expect(station.packets).toEqual(DOWN);
    expect(station.hear(air[0])).toEqual(['replay']);
  });

  test('a Michael failure counts once, and never for a replay', () => {
    const { station, pairwise } = connected({ abilities, cipher: 'TKIP' });
    const forged = (number) => encrypted(flipped(withMichael(downlink(), pairwise), -1), pairwise, number);
    expect(station.hear(sealed(downlink(), pairwise, 5), forged(5), forged(6))).toEqual([
      'replay',
      'michael-failure',
      'delivered',
    ]);
    expect(station.events).toMatchObject([{ type: 'michael-failure', packetNumber: 6 }]);
  });
});

test('a frame that the card decrypted under a key since removed does not move the new counter', () => {
  const { station, pairwise } = connected({ abilities: HALF_MAC, cipher: 'CCMP-128' });
  const inFlight = [];
  station.path.receive = (frames) => inFlight.push(...frames);
  station.hear(sealed(downlink(), pairwise, 9000));
  delete station.path.receive;

  const next = keyOf('CCMP-128', 1);
  station.path.removeKey({ peer: AP });
  station.path.installKey({ ...mirrored(next), peer: AP });
  station.path.receive(inFlight, 0);
  expect(station.path.rxDrops.snapshot()).toEqual({ 'no-key': 1 });
  expect(station.hear(sealed(downlink(), next, 1))).toEqual(['delivered']);
});

test('the report of who does what follows the card, the cipher and the overrides', () => {
  const { ap } = connected({ abilities: FULL_MAC, cipher: 'CCMP-128' });
  expect(new Set(Object.values(ap.path.work()))).toEqual(new Set(['card']));
  ap.path.settings.hostDecrypt = true;
  expect(ap.path.work()).toMatchObject({
    encryption: 'card',
    decryption: 'software',
    reassembly: 'software',
  });
  expect(connected({ abilities: HALF_MAC }).ap.path.work()).toEqual({
    mlme: 'software',
    encapsulation: 'software',
    fragmentation: 'software',
    reassembly: 'software',
    encryption: null,
    decryption: null,
  });
});
