import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { buildControlFrame } from '../../../src/ieee80211/control-frame.js';
import { buildManagementFrame } from '../../../src/ieee80211/management-frame.js';
import {
  AP,
  BROADCAST,
  CIPHER_NAMES,
  OTHER,
  STATION,
  TestInterface,
  WIRED,
  connected,
  downlink,
  encrypted,
  ethernet,
  flagged,
  flipped,
  keyOf,
  mirrored,
  pattern,
  sealed,
  snap,
  uplink,
  withMichael,
} from '../../support/data-path.js';

const NUMBERED = CIPHER_NAMES.filter((name) => !name.startsWith('WEP'));
const PACKET = ethernet(STATION, WIRED);

describe.each(NUMBERED)('under %s', (cipher) => {
  test('a packet number must be greater than the last, in each of the 16 TIDs apart', () => {
    const { station, pairwise } = connected({ cipher });
    for (let tid = 0; tid < 16; tid++) {
      const frame = (number) => sealed(downlink({ qos: { tid } }), pairwise, number);
      expect(station.hear(frame(100 - tid))).toEqual(['delivered']);
      expect(station.hear(frame(100 - tid), frame(99 - tid))).toEqual(['replay', 'replay']);
    }
    expect(station.hear(sealed(downlink(), pairwise, 100))).toEqual(['replay']);
  });

  test('all 48 bits of it count', () => {
    const { station, pairwise } = connected({ cipher });
    const frames = [2 ** 16, 2 ** 31, 2 ** 32, 2 ** 47, 2 ** 48 - 1].map((number) =>
      sealed(downlink(), pairwise, number),
    );
    expect(station.hear(...frames)).toEqual(Array(5).fill('delivered'));
    expect(station.hear(...frames)).toEqual(Array(5).fill('replay'));
  });

  test('a frame that fails its check moves no counter', () => {
    const { station, pairwise } = connected({ cipher });
    expect(station.hear(flipped(sealed(downlink(), pairwise, 1000), -1))).toEqual(['decrypt-failed']);
    expect(station.hear(flagged(sealed(downlink(), pairwise, 1), 'retry'))).toEqual(['delivered']);
  });

  test('counting starts from the number that came with the key', () => {
    const { station } = connected({ cipher });
    const key = keyOf(cipher, 7, 2);
    station.path.installKey({ ...mirrored(key), receiveSequence: 50 });
    const frame = (number) => sealed(downlink({ to: BROADCAST }), key, number);
    expect(station.hear(frame(50), frame(51))).toEqual(['replay', 'delivered']);
  });

  test('installing an identical key resets no counter', () => {
    const { ap, station, pairwise, group } = connected({ cipher });
    const before = ap.send(PACKET, ethernet(BROADCAST, WIRED));
    station.hear(...before);
    for (const key of [{ ...pairwise, peer: STATION }, group]) ap.path.installKey(key);
    for (const key of [{ ...pairwise, peer: AP }, group]) station.path.installKey(mirrored(key));
    expect(station.hear(...before)).toEqual(['replay', 'replay']);
    expect(station.hear(...ap.send(PACKET, ethernet(BROADCAST, WIRED)))).toEqual(['delivered', 'delivered']);
    expect(ap.path.groupKey(1).lastSent).toBe(2);
  });

  test('a group key does not carry frames to one station, nor any to an access point', () => {
    const { ap, station, group } = connected({ cipher });
    expect(ap.hear(sealed(uplink(), mirrored(group), 1))).toEqual(['group-key-misuse']);
    expect(station.hear(sealed(downlink(), group, 1))).toEqual(['group-key-misuse']);
    expect(ap.events).toEqual([]);
  });

  test('a frame without the extended IV is named as such', () => {
    const { station, pairwise } = connected({ cipher });
    expect(station.hear(flipped(sealed(downlink(), pairwise, 1), 27, 0x20))).toEqual(['bad-iv']);
  });
});

test.each(CIPHER_NAMES)('%s checks the length before it reads an IV or a MIC', (cipher) => {
  const { station, pairwise } = connected({ cipher });
  const frame = encrypted(downlink({ body: Buffer.alloc(0) }), pairwise, 1);
  for (let length = 0; length <= frame.length; length++)
    expect(station.hear(frame.subarray(0, length))).toEqual([length < 24 ? 'short-header' : 'short-body']);
});

test('protected management frames have a counter of their own', () => {
  const { station, pairwise } = connected({ cipher: 'CCMP-128', terms: { managementProtection: true } });
  const query = buildManagementFrame({
    type: 'action',
    body: Buffer.of(8, 0, 1, 0),
    destination: STATION,
    source: AP,
    bssid: AP,
  });
  const frames = [sealed(downlink(), pairwise, 9), encrypted(query, pairwise, 3)];
  expect(station.hear(...frames, frames[1])).toEqual(['replay', 'delivered', 'delivered']);
});

test("a station's TKIP group key is the same key whatever its Michael key for sending", () => {
  const { ap, station, group } = connected({ cipher: 'TKIP' });
  const air = ap.send(ethernet(BROADCAST, WIRED));
  station.hear(...air);
  station.path.installKey({ ...group, bytes: flipped(mirrored(group).bytes, 16) });
  expect(station.hear(...air)).toEqual(['replay']);
});

test.each([
  ['another cipher in a rekey', { ...keyOf('GCMP-128', 1), peer: AP }, /from CCMP-128 to GCMP-128/],
  ['another cipher in a group slot', keyOf('TKIP', 1, 1), /from CCMP-128 to TKIP/],
  ['a wrong length', { cipher: 'CCMP-128', bytes: pattern(15) }, /16 bytes, not 15/],
  ['an unknown cipher', { cipher: 'ROT13', bytes: pattern(16) }, /no cipher named ROT13/],
  ['an ID out of range', keyOf('CCMP-128', 1, 4), /from 0 to 3/],
  ['a stranger', { ...keyOf('CCMP-128', 1), peer: OTHER }, /not a peer/],
])('a key is refused for %s', (_, key, message) => {
  expect(() => connected({ cipher: 'CCMP-128' }).station.path.installKey(key)).toThrow(message);
});

test('a key that is logged shows no secret', () => {
  const { ap, group } = connected({ cipher: 'CCMP-128' });
  const key = ap.path.groupKey(1);
  expect(key.bytes).toEqual(group.bytes);
  expect(inspect(key, { depth: 9 }) + JSON.stringify(key)).not.toMatch(/Buffer/);
});

describe('a rekey', () => {
  const next = keyOf('CCMP-128', 1);

  test('lets stragglers in until the new key has been in use for a second', () => {
    const { station, pairwise } = connected({ cipher: 'CCMP-128' });
    station.path.installKey({ ...next, peer: AP });
    const straggler = (number) => station.hear(sealed(downlink(), pairwise, number));
    station.nowMs = 5000;
    expect(straggler(1)).toEqual(['delivered']);
    expect(station.hear(sealed(downlink(), next, 1))).toEqual(['delivered']);
    station.nowMs = 6000;
    expect([...straggler(2), ...straggler(2)]).toEqual(['delivered', 'replay']);
    station.nowMs = 6001;
    expect(straggler(3)).toEqual(['decrypt-failed']);
  });

  test('can receive under the new key before it sends under it', () => {
    const { ap, station } = connected({ cipher: 'CCMP-128' });
    ap.path.installKey({ ...next, peer: STATION, transmit: false });
    expect(station.hear(...ap.send(PACKET))).toEqual(['delivered']);
    expect(ap.hear(sealed(uplink(), next, 1))).toEqual(['delivered']);
    ap.path.installKey({ ...next, peer: STATION });
    expect(ap.send(PACKET)).toEqual([sealed(downlink({ sequence: 1 }), next, 1)]);
  });

  test('in the middle of a batch holds from the next frame, and so does removing a key', () => {
    const eapol = ({ payload }) =>
      payload.length === 1
        ? station.path.installKey({ ...next, peer: AP })
        : station.path.removeKey({ peer: AP });
    const { station, pairwise } = connected({ cipher: 'CCMP-128', host: { eapol } });
    const message = (length) => downlink({ body: snap(pattern(length), 0x888e) });
    const batch = [
      sealed(downlink(), next, 1),
      sealed(message(1), pairwise, 1),
      sealed(downlink(), next, 2),
      sealed(message(2), next, 3),
      sealed(downlink(), next, 4),
    ];
    expect(station.hear(...batch)).toEqual(['decrypt-failed', 'no-key', 'delivered']);
  });
});

test('in an ad-hoc cell, each station has its own group key', () => {
  const member = (address) => new TestInterface(address, { mode: 'ad-hoc', bssid: AP });
  const listener = member(STATION);
  const air = [WIRED, OTHER].flatMap((address, serial) => {
    const [sender, key] = [member(address), keyOf('TKIP', serial, 1)];
    sender.path.installKey(key);
    listener.path.addPeer(address, { associated: true, authorized: true });
    listener.path.installKey({ ...mirrored(key), peer: address, group: true });
    return sender.send(ethernet(BROADCAST, address));
  });
  listener.hear(...air);
  expect(listener.packets).toEqual([ethernet(BROADCAST, WIRED), ethernet(BROADCAST, OTHER)]);
});

describe('Michael', () => {
  const forged = (key, number, fields) =>
    encrypted(flipped(withMichael(downlink(fields), key), -1), key, number);

  test('failing is reported, and moves no counter', () => {
    const { station, group } = connected({ cipher: 'TKIP' });
    expect(station.hear(forged(group, 500, { to: BROADCAST }))).toEqual(['michael-failure']);
    expect(station.events).toEqual([
      {
        type: 'michael-failure',
        address: AP,
        keyId: 1,
        group: true,
        packetNumber: 500,
        countermeasures: false,
      },
    ]);
    expect(station.hear(sealed(downlink({ to: BROADCAST }), group, 1))).toEqual(['delivered']);
  });

  test('covers the addresses and the priority, which the ICV does not', () => {
    for (const offset of [16, 24]) {
      const { station, pairwise } = connected({ cipher: 'TKIP' });
      expect(station.hear(flipped(sealed(downlink({ qos: { tid: 0 } }), pairwise, 1), offset, 2))).toEqual([
        'michael-failure',
      ]);
    }
  });

  test('failing twice in a minute stops TKIP for a minute, but for the report', () => {
    const { station, pairwise } = connected({ cipher: 'TKIP' });
    for (station.nowMs of [0, 60_001, 120_000]) station.hear(forged(pairwise, 1));
    expect(station.events.map(({ countermeasures }) => countermeasures)).toEqual([false, false, true]);

    station.nowMs = 179_999;
    expect(station.hear(sealed(downlink(), pairwise, 2))).toEqual(['countermeasures']);
    expect(station.send(ethernet(WIRED, STATION))).toEqual([]);
    expect(station.path.txDrops.snapshot()).toEqual({ countermeasures: 1 });
    station.path.sendEapol(AP, pattern(99), station.nowMs);
    expect(station.takeAir()).toHaveLength(1);

    station.nowMs = 180_000;
    expect(station.hear(sealed(downlink(), pairwise, 2))).toEqual(['delivered']);
  });

  test("an access point counts its stations' reports with its own failures", () => {
    const { ap } = connected({ cipher: 'TKIP' });
    expect([ap.path.reportMichaelFailure(0), ap.path.reportMichaelFailure(10)]).toEqual([false, true]);
    expect(ap.send(PACKET)).toEqual([]);
  });
});

describe('a duplicate', () => {
  const again = (frame) => flagged(frame, 'retry');

  test('has Retry set and the Sequence Control of the last frame of its TID', () => {
    const { station } = connected();
    const frames = [downlink(), downlink({ qos: { tid: 0 } }), downlink({ qos: { tid: 5 } })];
    expect(station.hear(...frames.map(again))).toEqual(Array(3).fill('delivered'));
    expect(station.hear(...frames.map(again))).toEqual(Array(3).fill('duplicate'));
    expect(station.hear(downlink(), again(downlink({ sequence: 2 })))).toEqual(['delivered', 'delivered']);
  });

  test('comes from the same peer', () => {
    const { ap } = connected();
    ap.path.addPeer(OTHER, { associated: true, authorized: true });
    expect(ap.hear(uplink(), again(uplink({ transmitter: OTHER })))).toEqual(['delivered', 'delivered']);
  });

  test('is never a group, Null or control frame', () => {
    const { station } = connected();
    const [group, rts] = [
      downlink({ to: BROADCAST }),
      buildControlFrame({ type: 'rts', receiver: STATION, transmitter: AP, durationUs: 0 }),
    ];
    expect(station.hear(group, again(group))).toEqual(['delivered', 'delivered']);
    expect(station.hear(downlink({ body: null }), again(downlink()))).toEqual(['delivered']);
    expect(station.hear(rts, again(rts))).toEqual([]);
    expect(station.control).toHaveLength(2);
  });

  test('of the request that made a stranger a peer is still one', () => {
    const ap = new TestInterface(AP, { mode: 'master' });
    const request = buildManagementFrame({
      type: 'authentication',
      algorithm: 0,
      sequence: 1,
      status: 0,
      body: Buffer.alloc(0),
      destination: AP,
      source: STATION,
      bssid: AP,
    });
    expect(ap.hear(request, again(request))).toEqual(['duplicate', 'delivered']);
    ap.path.addPeer(STATION);
    expect(ap.hear(again(request))).toEqual(['duplicate']);
  });
});
