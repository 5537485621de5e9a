import { describe, expect, test } from 'vitest';
import { buildManagementFrame } from '../../../src/ieee80211/management-frame.js';
import { BIP_CIPHERS } from '../../../src/stack/crypto/bip.js';
import { FULL_MAC, HALF_MAC, SOFT_MAC } from '../../../src/stack/data-card.js';
import { hex } from '../../support/bytes.js';
import {
  AP,
  BROADCAST,
  OTHER,
  STATION,
  TestInterface,
  connected,
  encrypted,
  flipped,
  keyOf,
  pattern,
} from '../../support/data-path.js';

const frame = (body, destination = STATION, source = AP) =>
  buildManagementFrame({ ...body, destination, source, bssid: AP });
const DEAUTH = { type: 'deauthentication', reason: 7 };
const DISASSOC = { type: 'disassociation', reason: 8 };
const SA_QUERY = { type: 'action', body: hex('08 00 0100') };
const PUBLIC_ACTION = { type: 'action', body: hex('04 00') };
const BEACON = {
  type: 'beacon',
  timestampUs: 5n,
  beaconIntervalTu: 100,
  capability: 1,
  elements: hex('0000'),
};
const terms = { managementProtection: true };

function protectedLink({ bip = BIP_CIPHERS[0], keyId = 4, ...options } = {}) {
  const link = connected({ cipher: 'CCMP-128', terms, ...options });
  for (const { path } of [link.ap, link.station])
    path.installKey({ cipher: bip.name, bytes: pattern(bip.keyLength), keyId });
  const sent = (bytes) => (link.ap.path.sendManagement(bytes, 0), link.ap.takeAir()[0]);
  return { ...link, sent };
}

test.each([SOFT_MAC, HALF_MAC, FULL_MAC])(
  'a robust frame is encrypted on the air, and arrives as it was',
  (abilities) => {
    const { station, sent, pairwise } = protectedLink({ abilities });
    const air = sent(frame(DEAUTH));
    expect(air).toEqual(encrypted(frame(DEAUTH), pairwise, 1));
    station.hear(air);
    expect(station.management).toEqual([frame(DEAUTH)]);
  },
);

test('robust frames in the clear are dropped, and a disconnect is a cue for SA Query', () => {
  const { station } = protectedLink();
  expect(
    station.hear(frame(DEAUTH), frame(DISASSOC, BROADCAST), frame(SA_QUERY), frame(SA_QUERY, BROADCAST)),
  ).toEqual(Array(4).fill('unprotected-management'));
  expect(station.events).toEqual(
    [7, 8].map((reasonCode) => ({ type: 'unprotected-disconnect', address: AP, reasonCode })),
  );
});

test('until there is a key, only a disconnect passes', () => {
  const { station } = connected({ terms });
  expect(station.hear(frame(DEAUTH), frame(DISASSOC), frame(SA_QUERY))).toEqual([
    'unprotected-management',
    'delivered',
    'delivered',
  ]);
});

test('other frames, and all frames of a link without protection, stay in the clear', () => {
  const { station, sent, pairwise } = protectedLink();
  expect(sent(frame(PUBLIC_ACTION))).toEqual(frame(PUBLIC_ACTION));
  expect(station.hear(frame(PUBLIC_ACTION), frame(BEACON, BROADCAST))).toEqual(['delivered', 'delivered']);
  expect(station.hear(encrypted(frame(PUBLIC_ACTION), pairwise, 1))).toEqual(['unexpected-protection']);

  const plain = connected({ cipher: 'CCMP-128' }).station;
  expect(plain.hear(frame(DEAUTH), encrypted(frame(DEAUTH), pairwise, 1))).toEqual([
    'unexpected-protection',
    'delivered',
  ]);
});

test('the group key, which every station has, protects no management frame', () => {
  const { station, group } = protectedLink();
  expect(station.hear(encrypted(frame(DEAUTH, BROADCAST), group, 1))).toEqual(['unexpected-protection']);
});

describe.each(BIP_CIPHERS)('$name', (bip) => {
  test('signs robust group frames', () => {
    const { station, sent } = protectedLink({ bip });
    const air = sent(frame(DEAUTH, BROADCAST));
    expect(station.hear(flipped(air, 24))).toEqual(['bad-management-mic']);
    expect(station.hear(flipped(air, 28))).toEqual(['no-key']);
    expect(station.hear(air.subarray(0, -1))).toEqual(['unprotected-management']);
    expect(station.hear(air, air)).toEqual(['replay', 'delivered']);
  });

  test('signs beacons, all but their timestamp, once there is a beacon key', () => {
    const { station, sent } = protectedLink({ bip, keyId: 6 });
    const air = sent(frame(BEACON, BROADCAST));
    expect(station.hear(frame(BEACON, BROADCAST), flipped(air, 32))).toEqual([
      'unprotected-management',
      'bad-management-mic',
    ]);
    expect(station.hear(flipped(air, 24), frame(BEACON, BROADCAST, OTHER))).toEqual([
      'delivered',
      'delivered',
    ]);
  });
});

test('a robust action frame needs an association, and any needs a category', () => {
  const { station } = connected({ terms: { associated: false } });
  expect(station.hear(frame(SA_QUERY), frame(SA_QUERY, STATION, OTHER))).toEqual([
    'not-associated',
    'not-associated',
  ]);
  expect(station.hear(frame(PUBLIC_ACTION, STATION, OTHER))).toEqual(['delivered']);
  expect(station.hear(frame({ type: 'action', body: hex('') }))).toEqual(['short-body']);
});

test('the answer of a shared-key authentication goes under WEP, and a wrong key is reported', () => {
  const answer = frame(
    { type: 'authentication', algorithm: 1, sequence: 3, status: 0, body: pattern(130) },
    AP,
    STATION,
  );
  const [ap, station] = [
    new TestInterface(AP, { mode: 'master' }),
    new TestInterface(STATION, { mode: 'managed' }),
  ];
  ap.path.installKey(keyOf('WEP-40'));
  for (const serial of [0, 1]) {
    station.path.installKey(keyOf('WEP-40', serial));
    station.path.sendManagement(answer, 0, { encrypt: true });
  }
  expect(ap.hear(...station.takeAir())).toEqual(['decrypt-failed', 'delivered']);
  expect(ap.management).toEqual([answer]);
  expect(ap.events).toEqual([{ type: 'bad-challenge', address: STATION }]);
});
