import { describe, expect, test } from 'vitest';
import { MAX_PEERS } from '../../../src/stack/link/peer-table.js';
import { hex } from '../../support/bytes.js';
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
  ethernet,
  pattern,
  sealed,
  snap,
  uplink,
} from '../../support/data-path.js';

const EAPOL = snap(pattern(9), 0x888e);

test.each(CIPHER_NAMES)('once there is a %s key, plaintext is dropped', (cipher) => {
  const { ap, station } = connected({ cipher });
  expect(station.hear(downlink(), downlink({ to: BROADCAST }))).toEqual(['unprotected', 'unprotected']);
  expect(ap.hear(uplink())).toEqual(['unprotected']);
});

describe('EAPOL', () => {
  test('alone passes a closed port, in both directions', () => {
    const { ap, station } = connected({ terms: { authorized: false } });
    expect(station.hear(downlink())).toEqual(['port-closed']);
    expect(ap.send(ethernet(STATION, WIRED))).toEqual([]);
    expect(ap.path.txDrops.snapshot()).toEqual({ 'port-closed': 1 });
    ap.path.sendEapol(STATION, pattern(9), 0);
    station.hear(...ap.takeAir());
    expect(station.eapol).toEqual([{ source: AP, payload: pattern(9), key: null }]);
  });

  test('is for us or for the PAE group, and is never forwarded', () => {
    const { ap } = connected();
    ap.path.addPeer(OTHER, { associated: true, authorized: true });
    const outcomes = [AP, '01:80:c2:00:00:03', OTHER, WIRED, BROADCAST].flatMap((destination) =>
      ap.hear(uplink({ destination, body: EAPOL })),
    );
    expect(outcomes).toEqual(['delivered', 'delivered', ...Array(3).fill('eapol-misaddressed')]);
    expect([...ap.takeAir(), ...ap.packets]).toEqual([]);
  });

  test('may come in the clear only until the peer has used its key', () => {
    const { station, pairwise } = connected({ cipher: 'CCMP-128' });
    expect(station.hear(downlink({ body: EAPOL }))).toEqual(['delivered']);
    station.hear(sealed(downlink(), pairwise, 1));
    expect(station.hear(downlink({ body: EAPOL }))).toEqual(['unprotected']);
  });

  test('can be answered under the key that it came with', () => {
    const { ap, station } = connected({ cipher: 'CCMP-128' });
    ap.path.sendEapol(STATION, pattern(3), 0);
    station.hear(...ap.takeAir());
    station.path.installKey({ cipher: 'CCMP-128', bytes: pattern(16, 9), peer: AP });
    for (const key of [null, station.eapol[0].key, undefined]) station.path.sendEapol(AP, pattern(4), 0, key);
    expect(ap.hear(...station.takeAir())).toEqual(['decrypt-failed', 'delivered', 'delivered']);
    expect(ap.eapol.map(({ key }) => key?.cipher.name)).toEqual([undefined, 'CCMP-128']);
  });
});

test.each([
  ['for another station', downlink({ to: OTHER }), 'not-for-us'],
  ['of another network', downlink({ to: BROADCAST, transmitter: OTHER }), 'foreign-network'],
  ['straight from another station', downlink({ direction: 'direct', bssid: AP }), 'wrong-direction'],
  ['that we sent ourselves', downlink({ to: BROADCAST, transmitter: STATION }), 'own-echo'],
  ['that our access point repeats for us', downlink({ to: BROADCAST, source: STATION }), 'own-echo'],
  ['from a group address', downlink({ transmitter: BROADCAST }), 'unknown-peer'],
  ['with no key to match', sealed(downlink(), { cipher: 'WEP-40', bytes: pattern(5) }, 1), 'no-key'],
  ['of protocol version 1', Buffer.concat([hex('09'), downlink().subarray(1)]), 'unknown-type'],
  ['longer than any', downlink({ body: snap(pattern(11_423)) }), 'too-long'],
  ['too long for an 802.3 length', downlink({ body: pattern(1536) }), 'too-long'],
])('a station drops a frame %s', (_, frame, reason) => {
  expect(connected().station.hear(frame)).toEqual([reason]);
});

test('data from a stranger is reported, and goes on if the host then knows it', () => {
  const { ap } = connected({ terms: { associated: false } });
  expect(ap.hear(uplink())).toEqual(['unknown-peer']);
  expect(ap.events).toEqual([{ type: 'unknown-sender', address: STATION }]);

  const event = ({ address }) => member.path.addPeer(address, { associated: true, authorized: true });
  const member = new TestInterface(STATION, { mode: 'ad-hoc', bssid: OTHER }, { host: { event } });
  expect(member.hear(downlink({ direction: 'direct', bssid: OTHER }))).toEqual(['delivered']);
});

test('the table of peers is bounded', () => {
  const { path } = new TestInterface(AP, { mode: 'master' });
  const address = (index) => `02:00:00:01:${index.toString(16).padStart(4, '0').replace(/../, '$&:')}`;
  for (let index = 0; index < MAX_PEERS; index++) path.addPeer(address(index));
  expect(() => path.addPeer(STATION)).toThrow('at most 2007 peers');
  path.removePeer(address(5));
  expect(path.addPeer(STATION)).toBe(path.peer(STATION));
});

test('the drops add up to the counters of iwconfig', () => {
  const { station } = connected({ cipher: 'WEP-40' });
  station.hear(
    downlink({ transmitter: OTHER }),
    downlink(),
    downlink(),
    downlink({ fragment: 1 }),
    hex('08'),
    downlink({ to: OTHER }),
  );
  station.path.txDrops.count('retry-limit');
  expect(station.path.discards()).toEqual({ networkId: 1, crypt: 2, fragment: 1, misc: 1, retries: 1 });
});

test('in monitor mode every frame goes to the monitor, and no further', () => {
  const seen = [];
  const monitor = ({ bytes, signalDbm }) => seen.push({ bytes, signalDbm });
  const frames = [
    { bytes: downlink(), signalDbm: -40 },
    { bytes: hex('ff'), signalDbm: null },
  ];
  expect(connected({ settings: { mode: 'monitor' }, host: { monitor } }).station.hear(...frames)).toEqual([]);
  expect(seen).toEqual(frames);
});

describe('signal', () => {
  const heard = (signalDbm, fields) => ({ bytes: downlink(fields), signalDbm, noiseDbm: -92 });

  test('is kept for each peer, Null frames included', () => {
    const { station } = connected();
    station.nowMs = 7;
    station.hear(heard(-40), heard(-56, { body: null }), heard(-90, { transmitter: OTHER }));
    expect(station.path.peer(AP).signal).toMatchObject({
      signalDbm: -56,
      averageDbm: -42,
      noiseDbm: -92,
      lastHeardMs: 7,
    });
  });

  test('of a watched address raises an event at each threshold, once', () => {
    const { station } = connected();
    const { spy } = station.path;
    spy.watch([OTHER, WIRED]);
    spy.thresholds = { lowDbm: -70, highDbm: -60 };
    station.hear(
      ...[-65, -71, -80, -65, -59, -50].map((level) => heard(level, { transmitter: OTHER, to: WIRED })),
    );
    expect(station.events.map(({ signal }) => signal.signalDbm)).toEqual([-71, -59]);
    expect(spy.list()).toMatchObject([
      { address: OTHER, signalDbm: -50, updated: true },
      { signalDbm: null, updated: false },
    ]);
    expect(spy.list()[0].updated).toBe(false);
  });
});
