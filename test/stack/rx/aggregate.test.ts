import { expect, test } from 'vitest';
import { hex } from '../../support/bytes.js';
import {
  AP,
  BROADCAST,
  OTHER,
  STATION,
  WIRED,
  amsdu,
  connected,
  downlink,
  ethernet,
  flipped,
  keyOf,
  observing,
  pattern,
  sealed,
  snap,
  uplink,
} from '../../support/data-path.js';

const qos = { tid: 0, amsdu: true };
const QOS_OFFSET = 24;
const aggregate = (body, fields) => downlink({ qos, body, ...fields });
const TWO = amsdu({}, {});

test('subframes of every padding become packets, under the one packet number of their frame', () => {
  const { station, pairwise } = connected({ cipher: 'CCMP-128' });
  const payloads = [1, 2, 3, 4, 5].map((length) => pattern(length));
  const llc = hex('424203 0000');
  const frame = sealed(
    aggregate(amsdu(...payloads.map((payload) => ({ body: snap(payload) })), { body: llc })),
    pairwise,
    1,
  );
  station.hear(frame);
  expect(station.packets).toEqual([
    ...payloads.map((payload) => ethernet(STATION, WIRED, payload)),
    ethernet(STATION, WIRED, llc, 5),
  ]);
  expect(station.hear(frame)).toEqual(['replay']);
});

test('an ordinary frame whose A-MSDU bit was flipped on the air is dropped whole', () => {
  const { station, pairwise } = connected({ cipher: 'CCMP-128' });
  // The SNAP header and the start of the payload read as a subframe, and the attacker's own one follows.
  const body = Buffer.concat([snap(hex('4500 0000 0002 0000'), 0x0800), amsdu({})]);
  const frame = flipped(sealed(downlink({ qos: { tid: 0 }, body }), pairwise, 1), QOS_OFFSET, 0x80);
  expect(station.hear(frame)).toEqual(['amsdu-injection']);
});

test('with SPP A-MSDU, that bit is authenticated', () => {
  const { station } = connected();
  const key = { ...keyOf('CCMP-128'), sppAmsdu: true };
  station.path.installKey({ ...key, peer: AP });
  expect(station.hear(flipped(sealed(downlink({ qos: { tid: 0 } }), key, 1), QOS_OFFSET, 0x80))).toEqual([
    'decrypt-failed',
  ]);
  expect(station.hear(sealed(aggregate(TWO), { ...key, sppAmsdu: false }, 2))).toEqual(['decrypt-failed']);
  expect(station.hear(sealed(aggregate(TWO), key, 3))).toEqual(['delivered', 'delivered']);
});

test.each([
  ['a SNAP header as a later destination', amsdu({}, { to: 'aa:aa:03:00:00:00' }), 'amsdu-injection'],
  ['a last subframe that overruns', TWO.subarray(0, -1), 'amsdu-malformed'],
  ['half a subframe header', TWO.subarray(0, 64 + 13), 'amsdu-malformed'],
  ['no padding between subframes', Buffer.concat([amsdu({}), amsdu({})]), 'amsdu-malformed'],
  ['no subframe', Buffer.alloc(0), 'amsdu-malformed'],
])('%s condemns all of it', (_, body, reason) => {
  expect(connected().station.hear(aggregate(body))).toEqual([reason]);
  expect(observing().hear(aggregate(body))).toEqual([reason]);
});

test.each(['WEP-104', 'TKIP'])('it is refused under %s', (cipher) => {
  const { station, pairwise } = connected({ cipher });
  expect(station.hear(sealed(aggregate(TWO), pairwise, 1))).toEqual(['amsdu-weak-cipher']);
});

test('it is refused from a stranger, to a group, and with four addresses on a link of three', () => {
  const { station, ap } = connected();
  expect(ap.hear(uplink({ qos, body: TWO, transmitter: OTHER }))).toEqual(['unknown-peer']);
  expect(station.hear(aggregate(TWO, { to: BROADCAST }))).toEqual(['amsdu-to-group']);
  expect(station.hear(aggregate(TWO, { direction: 'fourAddress' }))).toEqual(['wrong-direction']);
});

test('subframes whose addresses do not fit the link are skipped', () => {
  const { station, ap } = connected();
  expect(station.hear(aggregate(amsdu({ to: OTHER }, { to: BROADCAST }, {})))).toEqual([
    'amsdu-foreign-address',
    'delivered',
    'delivered',
  ]);
  const body = amsdu({ to: WIRED, from: OTHER }, { to: WIRED, from: STATION });
  expect(ap.hear(uplink({ qos, body }))).toEqual(['amsdu-foreign-address', 'delivered']);
  expect(ap.packets).toEqual([ethernet(WIRED, STATION)]);
});

test('an EAPOL subframe opens no door for the others', () => {
  const frame = aggregate(amsdu({ body: snap(pattern(9), 0x888e) }, {}));
  const keyed = connected({ cipher: 'CCMP-128' }).station;
  expect(keyed.hear(frame)).toEqual(['unprotected', 'delivered']);
  expect(keyed.packets).toEqual([]);
  expect(connected({ terms: { authorized: false } }).station.hear(frame)).toEqual([
    'port-closed',
    'delivered',
  ]);
});
