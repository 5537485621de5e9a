import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../src/common/random.js';
import { ReasonCode } from '../../../src/ieee80211/codes.js';
import { mirrorTkipKey } from '../../../src/stack/crypto/tkip.js';
import { KeyInfo, buildEapolKey, keyMessageOf, parseEapolKey } from '../../../src/stack/rsn/eapol-key.js';
import { buildGtkKde, encryptKeyData } from '../../../src/stack/rsn/key-data.js';
import { derivePtk } from '../../../src/stack/rsn/key-derivation.js';
import { Supplicant } from '../../../src/stack/rsn/supplicant.js';
import { suiteOf } from '../../../src/stack/rsn/terms.js';
import { BSSID, Network, STATION, frameOf, keysOf, ofType, policyOf } from './network.js';

const OTHER = '02:00:00:00:00:02';
const nameOf = (frame) => keyMessageOf(parseEapolKey(frame));
const discarded = (reason) => [expect.objectContaining({ type: 'discard', reason })];

/** Loses the first `count` frames of a kind. */
const losing =
  (name, count = 1) =>
  (frame) =>
    nameOf(frame) === name && count-- > 0;

/** The keys that a side has installed, as the authenticator sees them. */
function keySet(effects, side = 'authenticator') {
  const seen = ({ cipher, bytes }) =>
    side === 'station' && cipher === 'TKIP' ? mirrorTkipKey(bytes) : bytes;
  return keysOf(effects)
    .map((key) => `${key.kind} ${key.cipher} ${key.index} ${seen(key).toString('hex')}`)
    .sort();
}

/** Joins, and gives the PTK too, so that a test can speak with the authority of either side. */
function joinKnowingPtk(network) {
  const station = network.join();
  const [aNonce, sNonce] = [network, station].map(({ effects }) => parseEapolKey(frameOf(effects)).nonce);
  const suite = suiteOf(station.terms);
  const { kck, kek } = derivePtk(suite, station.pmk, {
    authenticator: BSSID,
    supplicant: STATION,
    aNonce,
    sNonce,
  });
  const sign = (fields) =>
    buildEapolKey({ protocol: 'RSN', eapolVersion: 2, replayCounter: 9n, ...fields }, suite, kck);
  return { ...station, sign, wrap: (data) => encryptKeyData(data, suite, kek, Buffer.alloc(16)) };
}

describe.each([
  { name: 'WPA with TKIP', versions: ['WPA'], keys: 2 },
  { name: 'WPA with CCMP', versions: ['WPA'], pairwiseCiphers: ['CCMP-128'], keys: 2 },
  { name: 'WPA2', versions: ['WPA2'], keys: 2 },
  { name: 'WPA2 with TKIP', versions: ['WPA2'], pairwiseCiphers: ['TKIP'], keys: 2 },
  { name: 'CCMP with a TKIP group key', versions: ['WPA', 'WPA2'], keys: 2 },
  { name: 'GCMP-256 with PSK-SHA256', pairwiseCiphers: ['GCMP-256'], protection: 'required', keys: 3 },
  { name: 'WPA3', versions: ['WPA3'], keys: 3 },
])('$name', ({ keys, ...options }) => {
  test('both sides install the same keys, through rekeys of both kinds', () => {
    const network = new Network({ ...options, groupRekeyMs: 10_000, pairwiseRekeyMs: 15_000 });
    const { effects } = network.join();
    expect(keySet(effects, 'station')).toHaveLength(keys);
    network.advance(31_000);
    expect(new Set(keySet(effects, 'station')).size).toBe(4 * (keys - 1) + 3);
    expect(keySet(effects, 'station')).toEqual(keySet(network.effects));
    for (const side of [effects, network.effects]) expect(ofType(side, 'authorize')).toHaveLength(1);
  });

  test('under 30% loss a join ends either way, and no key is installed twice', () => {
    const outcomes = Array.from({ length: 25 }, (_, seed) => {
      const network = new Network({ ...options, seed, passphrase: Buffer.from('ab'.repeat(32)) });
      const air = seededRandom(seed + 1000);
      network.lose = () => air.fraction() < 0.3;
      const { effects } = network.join(STATION, { passphrase: network.policy.passphrase });
      network.advance(20_000);
      const installed = keySet(effects, 'station');
      expect(new Set(installed).size).toBe(installed.length);
      const [ending] = network.effects.filter(({ type }) => type === 'authorize' || type === 'fail');
      if (ending.type === 'authorize') expect(installed).toEqual(keySet(network.effects));
      return ending.type;
    });
    expect(outcomes.filter((outcome) => outcome === 'authorize').length).toBeGreaterThan(12);
  });
});

describe('the supplicant', () => {
  test('answers a repeated message 3 in the clear, and installs nothing', () => {
    const network = new Network();
    network.lose = losing('message-4');
    const { effects } = network.join();
    const before = effects.length;
    network.advance(1000);
    expect(effects.slice(before)).toMatchObject([{ type: 'send', protect: false }]);
    expect(ofType(network.effects, 'authorize')).toHaveLength(1);
  });

  test('does not reinstall a group key whose message is repeated', () => {
    const network = new Network({ versions: ['WPA3'] });
    const { effects } = network.join();
    network.lose = losing('group-2');
    network.carry(network.authenticator.rekeyGroup(0));
    const before = effects.length;
    network.advance(1000);
    expect(effects.slice(before)).toMatchObject([{ type: 'send', protect: true }]);
  });

  test('sends message 4 of a rekey under the old key, before it installs the new', () => {
    const network = new Network();
    const { effects } = network.join();
    network.carry(network.authenticator.rekeyPairwise(STATION, 0));
    expect(effects.slice(-2)).toMatchObject([{ type: 'send', protect: true }, { key: { kind: 'pairwise' } }]);
  });

  test('discards every frame that it has seen', () => {
    const network = new Network();
    const { supplicant } = network.join();
    network.carry(network.authenticator.rekeyGroup(0));
    expect(ofType(network.effects, 'send').flatMap(({ frame }) => supplicant.receive(frame))).toEqual(
      Array(3).fill({ type: 'discard', reason: 'replay' }),
    );
  });

  test('is not thrown by a forged message 1, even with the highest replay counter', () => {
    const network = new Network();
    const first = frameOf(network.associate());
    const { supplicant, terms } = network.stations.get(STATION);
    const third = frameOf(network.authenticator.receive(STATION, frameOf(supplicant.receive(first)), 0));
    const forged = { ...parseEapolKey(first), nonce: Buffer.alloc(32, 7), replayCounter: 2n ** 64n - 1n };
    supplicant.receive(buildEapolKey(forged, suiteOf(terms)));
    expect(ofType(supplicant.receive(third), 'authorize')).toHaveLength(1);
  });

  test('starts the group key at the counter that came with it', () => {
    const network = new Network({ versions: ['WPA3'], sentCounter: (index) => index * 2 ** 40 + 7 });
    const counters = keysOf(network.join().effects).map((key) => key.receiveCounter);
    expect(counters).toEqual([0, 2 ** 40 + 7, 4 * 2 ** 40 + 7]);
  });

  test('takes no group key that is unencrypted, damaged or of the wrong length', () => {
    const kde = (length) => buildGtkKde({ index: 2, bytes: Buffer.alloc(length, 5) });
    const receive = (info, data) => {
      const { supplicant, sign, wrap } = joinKnowingPtk(new Network());
      return supplicant.receive(sign({ info: KeyInfo.ack | KeyInfo.secure | info, data: data(wrap) }));
    };
    const failure = [{ type: 'fail', failure: { cause: 'bad-group-key' } }];
    expect(keysOf(receive(KeyInfo.encryptedData, (wrap) => wrap(kde(16))))).toHaveLength(1);
    expect(receive(0, () => kde(16))).toMatchObject(failure);
    expect(receive(KeyInfo.encryptedData, (wrap) => wrap(kde(32)))).toMatchObject(failure);
    expect(receive(KeyInfo.encryptedData, () => kde(16))).toEqual(discarded('bad-key-data'));
  });

  test('refuses a message 3 that shows the beacon to have been forged', () => {
    const network = new Network({ versions: ['WPA2', 'WPA3'] });
    const { effects } = network.join(STATION, { believes: { accessPointElements: policyOf().elements } });
    expect(effects.slice(1)).toEqual([
      { type: 'fail', failure: { cause: 'element-mismatch' }, reasonCode: ReasonCode.elementMismatch },
    ]);
  });

  test('tells silence from a wrong passphrase', () => {
    const { terms, pmk } = new Network().join();
    const supplicant = new Supplicant({ address: STATION, bssid: BSSID, terms, pmk }, 0);
    expect(supplicant.explainDeauthentication(15)).toEqual({ cause: 'deauthenticated', reason: 15 });
    expect(supplicant.tick(supplicant.deadlineMs - 1)).toEqual([]);
    expect(supplicant.tick(supplicant.deadlineMs)).toMatchObject([{ failure: { cause: 'no-answer' } }]);
  });
});

describe('the authenticator', () => {
  test('drops a station with a wrong passphrase after four tries, and both sides know why', () => {
    const network = new Network();
    const { supplicant, effects } = network.join(STATION, { passphrase: Buffer.from('wronghorse') });
    network.advance(4000);
    expect(ofType(network.effects, 'send').map(({ frame }) => nameOf(frame))).toEqual(
      Array(4).fill('message-1'),
    );
    const failure = { cause: 'wrong-passphrase' };
    expect(network.effects.at(-1)).toEqual({
      type: 'fail',
      failure,
      reasonCode: ReasonCode.fourWayTimeout,
      station: STATION,
    });
    expect(supplicant.explainDeauthentication(ReasonCode.fourWayTimeout)).toEqual(failure);
    expect(keysOf(effects)).toEqual([]);
    expect(network.authenticator.deadlineMs).toBeNull();
  });

  test('refuses a message 2 that differs from the association request', () => {
    const network = new Network();
    network.join(STATION, {
      believes: { stationElements: policyOf({ pairwiseCiphers: ['TKIP'] }).elements },
    });
    expect(network.effects.at(-1)).toMatchObject({ type: 'fail', reasonCode: ReasonCode.elementMismatch });
  });

  test('ignores every frame that it has seen', () => {
    const network = new Network();
    const replayed = ofType(network.join().effects, 'send').map(({ frame }) => frame);
    const replay = () =>
      replayed.flatMap((frame) =>
        network.authenticator.receive(STATION, frame, 0).map(({ reason }) => reason),
      );
    expect(replay()).toEqual(['unexpected-message', 'unexpected-message']);
    network.authenticator.rekeyPairwise(STATION, 0);
    expect(replay()).toEqual(['replay', 'unexpected-message']);
  });

  test('follows a station that answers a repeated message 1 with a new nonce', () => {
    const network = new Network();
    const { authenticator } = network;
    const tries = [frameOf(network.associate()), frameOf(authenticator.tick(1000))];
    const { supplicant, terms, pmk } = network.stations.get(STATION);
    const forgetful = new Supplicant(
      { address: STATION, bssid: BSSID, terms, pmk, random: seededRandom(9) },
      0,
    );
    authenticator.receive(STATION, frameOf(supplicant.receive(tries[0])), 1000);
    const third = frameOf(authenticator.receive(STATION, frameOf(forgetful.receive(tries[1])), 1000));
    expect(authenticator.receive(STATION, frameOf(forgetful.receive(third)), 1000).at(-1).type).toBe(
      'authorize',
    );
  });

  test('switches group keys only when every station has the new one, or has been dropped', () => {
    const network = new Network();
    const inUse = () => ofType(network.effects, 'use-group-key').at(-1).key.index;
    network.join();
    network.join(OTHER);
    network.lose = (_, station) => station === OTHER;
    network.carry(network.authenticator.rekeyGroup(0));
    const latecomer = network.join('02:00:00:00:00:03');
    expect(keysOf(latecomer.effects).map(({ index }) => index)).toEqual([0, 1, 2]);
    network.advance(3999);
    expect(inUse()).toBe(1);
    network.advance(1);
    expect(ofType(network.effects, 'fail')).toMatchObject([
      { station: OTHER, reasonCode: ReasonCode.groupKeyTimeout },
    ]);
    expect(inUse()).toBe(2);
  });

  test.each([
    ['pairwise', KeyInfo.pairwise],
    ['group', 0],
  ])('renews the %s key when the station asks', (kind, info) => {
    const network = new Network();
    const { sign } = joinKnowingPtk(network);
    network.effects = [];
    network.carry(network.authenticator.receive(STATION, sign({ info: KeyInfo.request | info }), 0));
    expect(keysOf(network.effects)).toMatchObject([{ kind }]);
  });

  test('counts a Michael report once, and only for TKIP', () => {
    const network = new Network({ versions: ['WPA', 'WPA2'] });
    const { supplicant } = network.join();
    const deliver = (frame) => network.authenticator.receive(STATION, frame, 0);
    const report = frameOf(supplicant.reportMichaelFailure('group'));
    expect(deliver(report)).toEqual([{ type: 'michael-report', kind: 'group', station: STATION }]);
    expect(deliver(report)).toEqual(discarded('replay'));
    expect(deliver(frameOf(supplicant.reportMichaelFailure('pairwise')))).toEqual(
      discarded('unexpected-message'),
    );
  });
});
