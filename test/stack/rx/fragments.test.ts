import { describe, expect, test } from 'vitest';
import { buildManagementFrame } from '../../../src/ieee80211/management-frame.js';
import { MAX_PARTIALS } from '../../../src/stack/rx/fragment-cache.js';
import {
  AP,
  BROADCAST,
  OTHER,
  STATION,
  TestInterface,
  WIRED,
  connected,
  downlink,
  encrypted,
  ethernet,
  flipped,
  keyOf,
  mirrored,
  observing,
  pattern,
  snap,
  uplink,
  withMichael,
} from '../../support/data-path.js';

const PAYLOAD = pattern(90);
const PACKET = ethernet(STATION, WIRED, PAYLOAD);

/** Three fragments of `body`. */
function fragments(fields = {}, body = snap(PAYLOAD), build = downlink) {
  return [body.subarray(0, 40), body.subarray(40, 80), body.subarray(80)].map((part, fragment) =>
    build({ fragment, body: part, flags: fragment < 2 ? ['moreFragments'] : [], ...fields }),
  );
}

const numbered = (frames, key, ...numbers) =>
  frames.map((frame, index) => encrypted(frame, key, numbers[index]));

test('fragments are joined, also when those of two TIDs share a sequence number', () => {
  const { station } = connected();
  const [first, second] = [
    fragments({ qos: { tid: 1 } }),
    fragments({ qos: { tid: 2 } }, snap(pattern(90, 2))),
  ];
  station.hear(...first.flatMap((frame, index) => [frame, second[index]]));
  expect(station.packets).toEqual([PACKET, ethernet(STATION, WIRED, pattern(90, 2))]);
});

describe('the cache', () => {
  test('holds four MSDUs for each peer, and gives up the oldest', () => {
    const { station } = connected();
    const msdus = [1, 2, 3, 4, 5].map((sequence) => fragments({ sequence }));
    expect(station.hear(...msdus.map(([first]) => first))).toEqual(['fragment-incomplete']);
    expect(station.hear(msdus[0][1])).toEqual(['fragment-orphan']);
    expect(station.hear(...msdus.slice(1).flatMap((msdu) => msdu.slice(1)))).toEqual(
      Array(4).fill('delivered'),
    );
  });

  test("is not shared: one peer cannot push out or finish another's MSDU", () => {
    const { ap } = connected();
    ap.path.addPeer(OTHER, { associated: true, authorized: true });
    const [first, ...rest] = fragments({}, snap(PAYLOAD), uplink);
    const others = (sequence) => fragments({ sequence, transmitter: OTHER }, snap(PAYLOAD), uplink);
    expect(ap.hear(first, others(1)[1])).toEqual(['fragment-orphan']);
    ap.hear(...[2, 3, 4, 5, 6].map((sequence) => others(sequence)[0]));
    expect(ap.hear(...rest)).toEqual(['delivered']);
  });

  test.each([
    [2000, ['delivered']],
    [2001, ['fragment-timeout']],
  ])('ends an MSDU %i ms after its first fragment as %j', (elapsedMs, outcome) => {
    const { station } = connected();
    const [first, second, last] = fragments();
    station.hear(first);
    station.nowMs = 1500;
    station.hear(second);
    station.nowMs = elapsedMs;
    expect(station.hear(last)).toEqual(outcome);
  });

  test('keeps nothing across a reconnect', () => {
    const { station } = connected();
    const [first, second] = fragments();
    station.hear(first);
    station.path.addPeer(AP, { associated: true, authorized: true });
    expect(station.path.rxDrops.snapshot()).toEqual({ 'fragment-incomplete': 1 });
    expect(station.hear(second)).toEqual(['fragment-orphan']);
  });

  test('is bounded over all senders, and empty when a capture ends', () => {
    const { observer, hear } = observing();
    const address = (index) => `02:00:00:01:${index.toString(16).padStart(4, '0').replace(/../, '$&:')}`;
    hear(...Array.from({ length: 2000 }, (_, index) => fragments({ transmitter: address(index) })[0]));
    expect(observer.drops.of('fragment-incomplete')).toBe(2000 - MAX_PARTIALS);
    observer.finish();
    expect(observer.drops.of('fragment-incomplete')).toBe(2000);
  });

  test('refuses an MSDU that grows past the longest frame', () => {
    const { station } = connected();
    const huge = [0, 1, 2].map((fragment) =>
      downlink({ fragment, body: pattern(5000), flags: ['moreFragments'] }),
    );
    expect(station.hear(...huge)).toEqual(['too-long']);
    expect(station.hear(huge[1])).toEqual(['fragment-orphan']);
  });
});

describe('a fragment does not join', () => {
  const action = buildManagementFrame({
    type: 'action',
    body: pattern(9),
    destination: STATION,
    source: AP,
    bssid: AP,
  });
  action.writeUInt16LE((1 << 4) | 1, 22);

  test.each([
    ['another sequence number', {}, fragments({ sequence: 2 })[1], 'fragment-orphan'],
    ['another TID', { qos: { tid: 0 } }, fragments({ qos: { tid: 1 } })[1], 'fragment-orphan'],
    ['data without QoS', {}, fragments({ qos: { tid: 0 } })[1], 'fragment-orphan'],
    ['a frame of another type', {}, action, 'fragment-orphan'],
    ['the one before the last', {}, fragments()[2], 'fragment-out-of-order'],
    ['one to another receiver', {}, fragments({ to: OTHER })[1], 'not-for-us'],
  ])('%s, and spoils nothing', (_, fields, stray, reason) => {
    const { station } = connected();
    const [first, ...rest] = fragments(fields);
    expect(station.hear(first, stray)).toEqual([reason]);
    expect(station.hear(...rest)).toEqual(['delivered']);
  });

  test('one to another receiver, for an observer either', () => {
    expect(observing().hear(fragments()[0], fragments({ to: OTHER })[1])).toEqual(['fragment-orphan']);
  });
});

test('fragments to a group are dropped', () => {
  expect(connected().station.hear(...fragments({ to: BROADCAST }))).toEqual(
    Array(3).fill('fragment-to-group'),
  );
});

describe.each(['CCMP-128', 'GCMP-256'])('under %s', (cipher) => {
  test('packet numbers must rise by exactly one', () => {
    const { station, pairwise } = connected({ cipher });
    expect(station.hear(...numbered(fragments(), pairwise, 1, 2, 4))).toEqual(['fragment-number-gap']);
    expect(station.hear(...numbered(fragments({ sequence: 2 }), pairwise, 0xffff, 0x10000, 0x10001))).toEqual(
      ['delivered'],
    );
  });

  test('each fragment is decrypted and checked for replay before it is kept', () => {
    const { station, pairwise } = connected({ cipher });
    const [first, second, last] = numbered(fragments(), pairwise, 1, 2, 3);
    expect(station.hear(first, flipped(second, -1), first, second, last)).toEqual([
      'decrypt-failed',
      'replay',
      'delivered',
    ]);
  });

  test('all fragments must come under one key', () => {
    const { station, pairwise } = connected({ cipher });
    const next = keyOf(cipher, 1);
    station.hear(encrypted(fragments()[0], pairwise, 1));
    station.path.installKey({ ...next, peer: AP });
    expect(station.hear(encrypted(fragments()[1], next, 2))).toEqual(['fragment-key-mismatch']);
  });

  test('and under one installation of it', () => {
    const { station, pairwise } = connected({ cipher });
    const [first, second] = numbered(fragments(), pairwise, 1, 2, 3);
    station.hear(first);
    station.path.removeKey({ peer: AP });
    station.path.installKey({ ...mirrored(pairwise), peer: AP });
    expect(station.hear(second)).toEqual(['fragment-key-mismatch']);
  });

  test('plaintext does not follow ciphertext, nor the other way round', () => {
    const { station, pairwise } = connected({ cipher });
    const plain = fragments();
    expect(station.hear(encrypted(plain[0], pairwise, 1), plain[1])).toEqual(['fragment-key-mismatch']);
    expect(station.hear(plain[0], encrypted(plain[1], pairwise, 2))).toEqual([
      'fragment-incomplete',
      'fragment-key-mismatch',
    ]);
  });
});

describe('the whole MSDU', () => {
  test('answers to the plaintext and port rules', () => {
    expect(connected({ cipher: 'CCMP-128' }).station.hear(...fragments())).toEqual(['unprotected']);
    const { station } = connected({ terms: { authorized: false } });
    expect(station.hear(...fragments())).toEqual(['port-closed']);
    expect(station.hear(...fragments({ sequence: 2 }, snap(PAYLOAD, 0x888e)))).toEqual(['delivered']);
  });

  test('has the header of its first fragment', () => {
    const { station } = connected();
    station.hear(
      fragments({ qos: { tid: 0 } })[0],
      ...fragments({ source: OTHER, qos: { tid: 0, amsdu: true } }).slice(1),
    );
    expect(station.packets).toEqual([PACKET]);
  });

  test('is what Michael checks, and only then does the counter move', () => {
    const { station, pairwise } = connected({ cipher: 'TKIP' });
    const body = withMichael(downlink({ body: snap(PAYLOAD) }), pairwise).subarray(24);
    expect(station.hear(...numbered(fragments({}, flipped(body, 45)), pairwise, 7, 8, 9))).toEqual([
      'michael-failure',
    ]);
    const intact = numbered(fragments({}, body), pairwise, 1, 2, 3);
    expect(station.hear(...intact)).toEqual(['delivered']);
    expect(station.packets).toEqual([PACKET]);
    expect(station.hear(...intact)).toEqual(Array(3).fill('replay'));
  });
});

test('a long management frame from a stranger is fragmented and joined too', () => {
  const ap = new TestInterface(AP, { mode: 'master', fragmentThreshold: 256 });
  const station = new TestInterface(STATION, { mode: 'managed' });
  const fields = { timestampUs: 0n, beaconIntervalTu: 100, capability: 1, elements: pattern(500) };
  const response = buildManagementFrame({
    type: 'probe-response',
    destination: STATION,
    source: AP,
    bssid: AP,
    ...fields,
  });
  ap.path.sendManagement(response, 0);
  const air = ap.takeAir();
  expect(air).toHaveLength(3);
  station.hear(...air);
  expect(station.management).toEqual([response]);
});
