import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../src/common/random.js';
import { readAddress } from '../../../src/ieee80211/address.js';
import { StatusCode } from '../../../src/ieee80211/codes.js';
import { Fn, Fp, numberBytes, pointBytes } from '../../../src/stack/rsn/sae/curve.js';
import { agree, commit } from '../../../src/stack/rsn/sae/exchange.js';
import { buildCommit, parseCommit } from '../../../src/stack/rsn/sae/messages.js';
import { passwordElement } from '../../../src/stack/rsn/sae/password-element.js';
import { SaeResponder } from '../../../src/stack/rsn/sae/responder.js';
import { SaeStation } from '../../../src/stack/rsn/sae/station.js';
import { hex } from '../../support/bytes.js';
import vectors from '../../support/vectors.json';
import { BSSID, PASSPHRASE, SSID, STATION, ofType, policyOf, scripted } from './network.js';

const random = seededRandom(1);
const addresses = (...digits) => digits.map((each) => readAddress(hex(each)));

test("the IEEE's vector of hunting-and-pecking", () => {
  const [vector] = vectors.sae;
  const method = 'hunting-and-pecking';
  const secret = { passphrase: Buffer.from(vector.password_text) };
  const element = passwordElement(method, secret, addresses(vector.local_addr, vector.peer_addr), random);
  const own = commit(element, scripted(hex(vector.rand), hex(vector.mask)));
  expect(buildCommit(method, own.values).body).toEqual(hex(vector.local_commit));
  expect(agree(own, parseCommit(method, hex(vector.peer_commit)))).toMatchObject({
    kck: hex(vector.kck),
    pmk: hex(vector.pmk),
    pmkid: hex(vector.pmkid),
  });
});

test("the IEEE's vector of hash-to-element", () => {
  const [, vector] = vectors.sae;
  // A password identifier is hashed as the password's tail.
  const secret = {
    ssid: Buffer.from(vector.ssid_text),
    passphrase: Buffer.from(vector.password_text + vector.password_id_text),
  };
  const element = passwordElement('hash-to-element', secret, addresses(vector.addr1, vector.addr2), random);
  expect(pointBytes(element)).toEqual(hex(vector.pwe_x, vector.pwe_y));
});

test('hunting-and-pecking takes 40 rounds whatever the password', () => {
  for (let attempt = 0; attempt < 8; attempt++) {
    let blindedTests = 0;
    const counting = { bytes: (length) => (blindedTests++, random.bytes(length)) };
    passwordElement(
      'hunting-and-pecking',
      { passphrase: Buffer.from(`word ${attempt}`) },
      [BSSID, STATION],
      counting,
    );
    expect(blindedTests).toBe(40);
  }
});

describe.each(['hash-to-element', 'hunting-and-pecking'])('%s', (method) => {
  const newStation = (options = {}) =>
    new SaeStation({
      address: STATION,
      bssid: BSSID,
      ssid: SSID,
      passphrase: PASSPHRASE,
      method,
      random,
      ...options,
    });
  const newResponder = ({ saeMethods, ...options } = {}) =>
    new SaeResponder({
      bssid: BSSID,
      policy: policyOf({ versions: ['WPA3'], saeMethods }),
      random,
      ...options,
    });
  const answerOf = (effects) => ofType(effects, 'send')[0].message;

  /** Runs an exchange to its end. */
  function exchange(station, responder) {
    const effects = [];
    let last = { type: 'send', message: station.nextMessage() };
    while (last.type === 'send') {
      const answered = responder.receive(STATION, last.message, 0);
      effects.push(...answered);
      last = station.receive(answerOf(answered));
    }
    return { last, effects, statuses: ofType(effects, 'send').map(({ message }) => message.status) };
  }

  test('both sides come to one PMK', () => {
    const { last, effects } = exchange(newStation(), newResponder());
    expect(last.type).toBe('accepted');
    expect(ofType(effects, 'accepted')).toEqual([{ type: 'accepted', outcome: { pmk: last.pmk, method } }]);
  });

  test('a wrong passphrase fails at the confirm', () => {
    const { last, effects } = exchange(newStation({ passphrase: Buffer.from('wrong') }), newResponder());
    expect(last).toEqual({ type: 'fail', failure: { cause: 'wrong-passphrase' } });
    expect(ofType(effects, 'accepted')).toEqual([]);
  });

  test('a lost answer is sent again, and the station is accepted once', () => {
    const [station, responder] = [newStation(), newResponder()];
    const twice = () => [0, 500].map((nowMs) => responder.receive(STATION, station.nextMessage(), nowMs));
    const commits = twice();
    expect(commits[1]).toEqual(commits[0]);
    station.receive(answerOf(commits[1]));
    const confirms = twice();
    expect(ofType(confirms.flat(), 'accepted')).toHaveLength(1);
    expect(station.receive(answerOf(confirms[1])).type).toBe('accepted');
  });

  test('five unfinished exchanges bring tokens, until they expire', () => {
    const responder = newResponder();
    const message = newStation().nextMessage();
    const statusFor = (number, nowMs) =>
      answerOf(responder.receive(`02:00:00:00:09:0${number}`, message, nowMs)).status;
    expect([1, 2, 3, 4, 5].map((number) => statusFor(number, 0))).toEqual(Array(5).fill(message.status));
    expect(exchange(newStation(), responder)).toMatchObject({
      last: { type: 'accepted' },
      statuses: [StatusCode.antiCloggingTokenRequired, message.status, StatusCode.success],
    });
    expect(statusFor(6, 10_000)).toBe(message.status);
  });

  test('a token is good for one address, and not for long', () => {
    const [station, responder] = [newStation(), newResponder({ antiCloggingThreshold: 0 })];
    const { message } = station.receive(answerOf(responder.receive(STATION, station.nextMessage(), 0)));
    const refusal = [{ type: 'discard', reason: 'bad-token' }];
    expect(responder.receive('02:00:00:00:00:02', message, 0)).toEqual(refusal);
    expect(responder.receive(STATION, message, 60_000)).toEqual(refusal);
  });

  test('a station does not fetch tokens for ever', () => {
    const station = newStation();
    const request = answerOf(
      newResponder({ antiCloggingThreshold: 0 }).receive(STATION, station.nextMessage(), 0),
    );
    expect(Array.from({ length: 6 }, () => station.receive(request).type).join()).toBe(
      'send,send,send,send,send,fail',
    );
  });

  test('a reflected commit is ignored by both sides', () => {
    const [station, responder] = [newStation(), newResponder()];
    expect(station.receive(station.nextMessage())).toEqual({ type: 'discard', reason: 'reflection' });
    const answer = answerOf(responder.receive(STATION, station.nextMessage(), 0));
    expect(responder.receive(STATION, answer, 0)).toEqual([{ type: 'discard', reason: 'reflection' }]);
  });

  test('a reflected confirm does not pass', () => {
    const station = newStation();
    const { message } = station.receive(answerOf(newResponder().receive(STATION, station.nextMessage(), 0)));
    expect(station.receive(message).type).toBe('fail');
  });

  const point = passwordElement(method, { ssid: SSID, passphrase: PASSPHRASE }, [BSSID, STATION], random);
  const valid = pointBytes(point);
  test.each([
    ['the scalar 0', 0n, valid, 'invalid-scalar'],
    ['the scalar 1', 1n, valid, 'invalid-scalar'],
    ["the group's order", Fn.ORDER, valid, 'invalid-scalar'],
    ['a point off the curve', 2n, Buffer.from(valid).fill(0, 63), 'invalid-element'],
    ['a point of zeros', 2n, Buffer.alloc(64), 'invalid-element'],
    [
      'a coordinate that is not reduced',
      2n,
      Buffer.concat([Fp.ORDER, Fp.sqrt(point.constructor.CURVE().b)].map(numberBytes)),
      'invalid-element',
    ],
    ['values that cancel out', 2n, pointBytes(point.multiply(2n).negate()), 'invalid-element'],
  ])('both sides refuse %s', (_, scalar, element, reason) => {
    const message = buildCommit(method, Buffer.concat([numberBytes(scalar), element]));
    const station = newStation();
    expect(station.receive(message)).toEqual({ type: 'discard', reason });
    expect(station.explainSilence()).toEqual({ cause: 'bad-sae-commit' });
    expect(newResponder().receive(STATION, message, 0)).toMatchObject([
      { reason },
      { message: { status: StatusCode.unspecified } },
    ]);
  });

  test('the access point names what it lacks', () => {
    const message = newStation().nextMessage();
    const answerTo = (...parts) =>
      answerOf(newResponder().receive(STATION, { ...message, body: Buffer.concat(parts) }, 0));
    expect(answerTo(hex('1400'), Buffer.alloc(144))).toMatchObject({
      status: StatusCode.unsupportedGroup,
      body: hex('1400'),
    });
    expect(answerTo(message.body, hex('ff 29 21'), Buffer.alloc(40, 'x')).status).toBe(
      StatusCode.unknownPasswordIdentifier,
    );
    const other = method === 'hash-to-element' ? 'hunting-and-pecking' : 'hash-to-element';
    expect(exchange(newStation(), newResponder({ saeMethods: [other] })).last.failure.cause).toBe('refused');
  });

  if (method === 'hash-to-element')
    test('a station that was told that we reject group 19 is refused', () => {
      const message = newStation().nextMessage();
      const body = Buffer.concat([message.body, hex('ff 05 5c 1400 1300')]);
      expect(newResponder().receive(STATION, { ...message, body }, 0)[0]).toEqual({
        type: 'discard',
        reason: 'group-downgrade',
      });
    });
});
