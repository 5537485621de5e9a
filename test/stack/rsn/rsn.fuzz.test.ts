import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IwkitError } from '../../../src/common/errors.js';
import { seededRandom } from '../../../src/common/random.js';
import { parseElements } from '../../../src/ieee80211/elements.js';
import { KeyInfo, buildEapolKey, parseEapolKey } from '../../../src/stack/rsn/eapol-key.js';
import { findFtElement, unwrapFtGroupKey } from '../../../src/stack/rsn/fast-transition.js';
import { buildGtkKde, buildIgtkKde, encryptKeyData, readKeyData } from '../../../src/stack/rsn/key-data.js';
import { keySuite } from '../../../src/stack/rsn/key-suite.js';
import { buildCommit, buildTokenRequest, parseCommit } from '../../../src/stack/rsn/sae/messages.js';
import { SaeResponder } from '../../../src/stack/rsn/sae/responder.js';
import { SaeStation } from '../../../src/stack/rsn/sae/station.js';
import { chooseSecurity } from '../../../src/stack/rsn/security.js';
import { hex } from '../../support/bytes.js';
import { mutationsOf } from '../../support/mutations.js';
import {
  BSSID,
  EVERYTHING,
  Network,
  PASSPHRASE,
  SSID,
  STATION,
  cell,
  keysOf,
  ofType,
  policyOf,
} from './network.js';

const PSK = Buffer.from('ab'.repeat(32));
const VERSIONS = fc.constantFrom(['WPA'], ['WPA2'], ['WPA3']);

test('a damaged frame at any point of a handshake installs nothing, and the handshake still ends well', () => {
  const framesOf = (versions) => {
    const network = new Network({ versions, passphrase: PSK });
    const frames = [];
    network.lose = (frame) => void frames.push(frame);
    network.join(STATION, { passphrase: PSK });
    network.carry(network.authenticator.rekeyGroup(0));
    return frames;
  };
  const cases = [['WPA'], ['WPA2'], ['WPA3']].flatMap((versions) =>
    framesOf(versions).map((valid, position) =>
      mutationsOf(valid).map((frame) => ({ versions, valid, position, frame })),
    ),
  );
  fc.assert(
    fc.property(fc.oneof(...cases), ({ versions, valid, position, frame }) => {
      fc.pre(!frame.subarray(0, valid.length).equals(valid));
      const network = new Network({ versions, passphrase: PSK });
      let count = 0;
      network.lose = () => {
        if (count++ !== position) return;
        const { supplicant } = network.stations.get(STATION);
        const effects = [...supplicant.receive(frame), ...network.authenticator.receive(STATION, frame, 0)];
        expect(effects.filter(({ type }) => type !== 'discard' && type !== 'send')).toEqual([]);
      };
      const { effects } = network.join(STATION, { passphrase: PSK });
      network.carry(network.authenticator.rekeyGroup(0));
      expect(keysOf(effects)).toHaveLength(keysOf(network.effects).length);
      expect(ofType(network.effects, 'authorize')).toHaveLength(1);
    }),
  );
});

test('any key data that decrypts is read without an exception', () => {
  const key = { index: 1, bytes: Buffer.alloc(16), counter: 1 };
  const kek = Buffer.alloc(16, 3);
  const plain = mutationsOf(Buffer.concat([buildGtkKde(key), buildIgtkKde(key), hex('dd06 000fac0a 0100')]));
  fc.assert(
    fc.property(
      plain,
      fc.constantFrom('TKIP', 'CCMP-128'),
      fc.constantFrom('WPA', 'RSN'),
      (data, cipher, protocol) => {
        const suite = keySuite('PSK', cipher);
        const fields = {
          protocol,
          eapolVersion: 2,
          replayCounter: 1n,
          info: KeyInfo.ack | KeyInfo.encryptedData,
        };
        const frame = buildEapolKey(
          { ...fields, data: encryptKeyData(data, suite, kek, Buffer.alloc(16)) },
          suite,
        );
        expect(readKeyData(parseEapolKey(frame, 16), suite, kek)).not.toBeNull();
      },
    ),
  );
});

test('a frame is read back with its MIC length unknown', () => {
  const data = fc.uint8Array({ maxLength: 200 }).map((bytes) => Buffer.from(bytes));
  fc.assert(
    fc.property(
      data,
      fc.constantFrom(32, 48, 64),
      fc.bigInt(0n, 2n ** 64n - 1n),
      (data, pmkLength, replayCounter) => {
        const suite = keySuite('OWE', 'CCMP-128', pmkLength);
        const fields = { protocol: 'RSN', eapolVersion: 2, info: KeyInfo.ack, replayCounter, data };
        expect(parseEapolKey(buildEapolKey(fields, suite))).toMatchObject({
          ...fields,
          mic: Buffer.alloc(suite.micLength),
        });
      },
    ),
  );
});

test('a damaged FT element gives no group key', () => {
  const element = hex(
    '37 81 0000',
    '00'.repeat(80),
    '0106 020000000100',
    '0223 0100 10',
    '00'.repeat(32),
    '0300',
  );
  fc.assert(
    fc.property(mutationsOf(element), fc.constantFrom(16, 24), (bytes, micLength) => {
      const wrapped = findFtElement(parseElements(bytes), micLength)?.wrappedGroupKey;
      expect(unwrapFtGroupKey(Buffer.alloc(16), wrapped ?? bytes)).toBeNull();
    }),
  );
});

test('damaged security elements never turn a passphrase into an open link, nor upset an access point', () => {
  const elements = fc.oneof(
    ...[['WPA', 'WPA2'], ['WPA2', 'WPA3'], ['WPA3']].map((versions) =>
      mutationsOf(policyOf({ versions }).elements),
    ),
  );
  fc.assert(
    fc.property(elements, VERSIONS, (bytes, versions) => {
      const security = chooseSecurity(cell(bytes), { ssid: SSID, passphrase: PASSPHRASE }, EVERYTHING);
      expect(security instanceof IwkitError || security.type.startsWith('WPA')).toBe(true);
      const verdict = policyOf({ versions, passphrase: PSK }).admit(parseElements(bytes), null);
      expect(typeof verdict === 'number' || verdict.terms.akm === 'PSK').toBe(true);
    }),
  );
});

test.each(['hash-to-element', 'hunting-and-pecking'])(
  'no run of SAE messages by %s passes without the passphrase',
  (method) => {
    const random = seededRandom(1);
    const newStation = (passphrase) =>
      new SaeStation({ address: STATION, bssid: BSSID, ssid: SSID, passphrase, method, random });
    const { values } = parseCommit(method, newStation(Buffer.from('a guess')).nextMessage().body);
    const token = Buffer.alloc(32, 9);
    const confirm = { sequence: 2, status: 0, body: Buffer.alloc(34, 1) };
    const samples = [
      buildCommit(method, values),
      buildCommit(method, values, token),
      buildTokenRequest(method, token),
      confirm,
    ];
    const messages = samples.map(({ sequence, status, body }) =>
      fc.record({
        sequence: fc.oneof({ arbitrary: fc.constant(sequence), weight: 9 }, fc.nat(3)),
        status: fc.oneof({ arbitrary: fc.constant(status), weight: 9 }, fc.nat(130)),
        body: mutationsOf(body),
      }),
    );
    // Curve arithmetic is slow, so these live through all the runs: one station before its peer's commit, one after.
    const stations = [newStation(PASSPHRASE), newStation(PASSPHRASE)];
    stations[1].receive(samples[0]);
    const responder = new SaeResponder({ bssid: BSSID, policy: policyOf({ versions: ['WPA3'] }), random });
    responder.receive(STATION, samples[0], 0);
    fc.assert(
      fc.property(fc.oneof(...messages), (message) => {
        const effects = [
          ...stations.map((station) => station.receive(message)),
          ...responder.receive(STATION, message, 0),
        ];
        expect(ofType(effects, 'accepted')).toEqual([]);
        if (effects[0].type === 'send' && effects[0].message.sequence === 2)
          stations[0] = newStation(PASSPHRASE);
      }),
    );
  },
);
