// Linux's simulated radios are all SoftMAC and never fail, so the other cards and the faults are scripted here.
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../src/common/random.js';
import { buildAction, parseAction } from '../../src/ieee80211/action-frame.js';
import { parseElements } from '../../src/ieee80211/elements.js';
import { parseManagementFrame } from '../../src/ieee80211/management-frame.js';
import { attr } from '../../src/kernel/netlink/attributes.js';
import * as nl from '../../src/kernel/nl80211/constants.generated.js';
import { abilitiesOf } from '../../src/kernel/station/abilities.js';
import { Authenticator } from '../../src/stack/rsn/authenticator.js';
import { derivePsk } from '../../src/stack/rsn/key-derivation.js';
import { SaeResponder } from '../../src/stack/rsn/sae/responder.js';
import { HOSTAPD } from '../stack/rsn/hostapd-handshake.js';
import {
  BSSID,
  PASSPHRASE,
  SSID,
  STATION,
  keysOf,
  ofType,
  policyOf,
  scripted,
} from '../stack/rsn/network.js';
import { hex } from '../support/bytes.js';
import { ScriptedCard, wiphyOf } from './scripted-card.js';

const CONTROL_PORT = nl.EXT_FEATURE_CONTROL_PORT_OVER_NL80211;
const SOFT_MAC = wiphyOf({
  commands: [nl.CMD_AUTHENTICATE, nl.CMD_CONNECT],
  features: nl.FEATURE_SAE,
  extended: [CONTROL_PORT],
});
const FULL_MAC = wiphyOf();
const EXTERNAL_SAE = wiphyOf({ features: nl.FEATURE_SAE, extended: [CONTROL_PORT] });
const OFFLOADING = wiphyOf({ extended: [nl.EXT_FEATURE_4WAY_HANDSHAKE_STA_PSK, nl.EXT_FEATURE_SAE_OFFLOAD] });

/** Puts our access point behind the card, for each way that has the handshake done in software. */
function addAccessPoint(card, options = {}) {
  const policy = policyOf(options);
  const random = seededRandom(3);
  const authenticator = new Authenticator({ bssid: BSSID, policy, random, sentCounter: () => 0x0102 });
  const responder = new SaeResponder({ bssid: BSSID, policy, random });
  const keys = keysOf(authenticator.start(0));
  let outcome = null;
  let request;

  const carry = (effects) => {
    keys.push(...keysOf(effects));
    for (const { frame } of ofType(effects, 'send')) card.emitEapol(frame);
  };
  const answerSae = (command, message) => {
    for (const effect of responder.receive(STATION, message, 0))
      if (effect.type === 'send')
        card.emitFrame(command, { type: 'authentication', algorithm: 3, ...effect.message });
      else outcome = effect.outcome;
  };
  // Message 1 overtakes the news of the connection, as it can on real cards.
  const associate = (elements) => {
    carry(authenticator.addStation(STATION, policy.admit(parseElements(elements), outcome), 0));
    card.emitConnect(0, attr.bytes(nl.ATTR_REQ_IE, elements));
  };
  card.script = {
    AUTHENTICATE(attributes) {
      const data = attributes.bytes(nl.ATTR_AUTH_DATA);
      if (data)
        answerSae(nl.CMD_AUTHENTICATE, { sequence: data[0], status: data[2], body: data.subarray(4) });
      else
        card.emitFrame(nl.CMD_AUTHENTICATE, {
          type: 'authentication',
          algorithm: 0,
          sequence: 2,
          status: 0,
          body: hex(''),
        });
    },
    ASSOCIATE: (attributes) => associate(attributes.bytes(nl.ATTR_IE)),
    CONNECT(attributes) {
      request = attributes.bytes(nl.ATTR_IE);
      if (!attributes.has(nl.ATTR_EXTERNAL_AUTH_SUPPORT))
        return associate(options.rewrite?.(request) ?? request);
      card.emit(
        nl.CMD_EXTERNAL_AUTH,
        attr.u32(nl.ATTR_EXTERNAL_AUTH_ACTION, nl.EXTERNAL_AUTH_START),
        attr.address(nl.ATTR_BSSID, BSSID),
      );
    },
    FRAME(attributes) {
      const frame = parseManagementFrame(attributes.bytes(nl.ATTR_FRAME));
      if (frame.type === 'authentication') answerSae(nl.CMD_FRAME, frame);
    },
    EXTERNAL_AUTH: (attributes) =>
      attributes.u16(nl.ATTR_STATUS_CODE) === 0 ? associate(request) : card.emitConnect(1),
    eapol: (frame) => carry(authenticator.receive(STATION, frame, 0)),
  };
  return { elements: policy.elements, keys, rekey: () => carry(authenticator.rekeyPairwise(STATION, 0)) };
}

async function joined(wiphy, options = {}) {
  const card = new ScriptedCard(wiphy, options.order);
  const accessPoint = addAccessPoint(card, options);
  const link = card.link(accessPoint.elements);
  expect(await card.outcome(link.establish())).toBeUndefined();
  return { card, accessPoint, link, ended: link.maintain() };
}

const installedKeys = (card) =>
  card.sent('NEW_KEY').map((request) => request.nested(nl.ATTR_KEY).bytes(nl.KEY_DATA));
const disconnect = (card, reason) =>
  card.emit(nl.CMD_DISCONNECT, attr.u16(nl.ATTR_REASON_CODE, reason), attr.flag(nl.ATTR_DISCONNECTED_BY_AP));

test('a feature that the user has ruled out is not used', () => {
  expect(abilitiesOf(SOFT_MAC, ['authenticate', 'control-port'])).toMatchObject({
    stepwise: false,
    controlPort: false,
    sae: false,
  });
  expect(abilitiesOf(OFFLOADING, ['offload'])).toMatchObject({ offloadsPsk: false, sae: false });
});

describe.each(['LE', 'BE'])('in byte order %s', (order) => {
  test.each([
    [
      'SoftMAC',
      'WPA2',
      SOFT_MAC,
      'AUTHENTICATE ASSOCIATE CONTROL_PORT_FRAME CONTROL_PORT_FRAME NEW_KEY NEW_KEY SET_STATION DEAUTHENTICATE',
    ],
    ['FullMAC', 'WPA2', FULL_MAC, 'CONNECT packet packet NEW_KEY NEW_KEY SET_STATION DISCONNECT'],
    [
      'FullMAC',
      'WPA3',
      EXTERNAL_SAE,
      'REGISTER_FRAME CONNECT FRAME FRAME EXTERNAL_AUTH CONTROL_PORT_FRAME CONTROL_PORT_FRAME NEW_KEY NEW_KEY NEW_KEY SET_STATION DISCONNECT',
    ],
  ])('a %s card joins under %s', async (_, version, wiphy, commands) => {
    const { card, accessPoint, link } = await joined(wiphy, { versions: [version], order });
    link.close();
    expect(card.commands.join(' ')).toBe(commands);
    expect(new Set(installedKeys(card))).toEqual(new Set(accessPoint.keys.map(({ bytes }) => bytes)));
    expect(card.sent('NEW_KEY')[1].nested(nl.ATTR_KEY).bytes(nl.KEY_SEQ)).toEqual(hex('020100000000'));
    expect(card.openSockets).toBe(0);
  });
});

describe('a FullMAC card', () => {
  test("answers hostapd's recorded frames as wpa_supplicant did", async () => {
    const card = new ScriptedCard(FULL_MAC);
    const [first, second, third, fourth] = HOSTAPD.messages;
    const replies = [];
    card.script.CONNECT = () => (card.emitConnect(0), card.emitEapol(first));
    card.script.eapol = (frame) => replies.push(frame) === 1 && card.emitEapol(third);
    const link = card.link(policyOf().elements, {
      passphrase: Buffer.from(HOSTAPD.passphrase),
      random: scripted(second.subarray(17, 49)),
      ends: { ssid: Buffer.from(HOSTAPD.ssid), address: HOSTAPD.address },
    });
    await card.outcome(link.establish());
    expect(replies).toEqual([second, fourth]);
  });

  test('may send an RSN element of its own making', async () => {
    const { card } = await joined(FULL_MAC, {
      rewrite: (element) => Buffer.concat([element.subarray(0, -2), hex('0c00')]),
    });
    expect(installedKeys(card)).toHaveLength(2);
  });

  test('may have no switch for the port, and may report the end of the link before late', async () => {
    const card = new ScriptedCard(FULL_MAC);
    const link = card.link(addAccessPoint(card).elements);
    card.script.SET_STATION = () => 'EOPNOTSUPP';
    disconnect(card, 3);
    expect(await card.outcome(link.establish())).toBeUndefined();
  });

  test('has a lost SAE frame sent again, and hears that a wrong passphrase has failed', async () => {
    const card = new ScriptedCard(EXTERNAL_SAE);
    const link = card.link(addAccessPoint(card, { versions: ['WPA3'] }).elements, {
      passphrase: Buffer.from('wrong'),
    });
    const { FRAME } = card.script;
    card.script.FRAME = () => void (card.script.FRAME = FRAME);
    expect(await card.outcome(link.establish())).toMatchObject({ code: 'wrong-passphrase' });
    expect(card.commands.slice(2).join(' ')).toBe('FRAME FRAME FRAME EXTERNAL_AUTH DISCONNECT');
    expect(card.sent('EXTERNAL_AUTH')[0].u16(nl.ATTR_STATUS_CODE)).toBe(1);
  });
});

describe('a card that does the handshake', () => {
  const authorizedFlags = [attr.nested(nl.ATTR_STA_INFO, [attr.u32s(nl.STA_INFO_STA_FLAGS, [2, 2])])];
  async function establish(versions, script) {
    const card = new ScriptedCard(OFFLOADING);
    card.script = script(card);
    const link = card.link(policyOf({ versions }).elements);
    return { card, link, error: await card.outcome(link.establish()), request: card.sent('CONNECT')[0] };
  }

  test('gets the PSK, and says when the port is open', async () => {
    const { card, link, error, request } = await establish(['WPA2'], (card) => ({
      CONNECT: () => (card.emitConnect(0), card.emit(nl.CMD_PORT_AUTHORIZED)),
    }));
    expect([error, link.handshakeBy]).toEqual([undefined, 'card']);
    expect(request.bytes(nl.ATTR_PMK)).toEqual(derivePsk(PASSPHRASE, SSID));
    expect(card.clock.nowMs()).toBeLessThan(100);
  });

  test('gets the passphrase for SAE, and may show the open port only when asked', async () => {
    const { card, error, request } = await establish(['WPA3'], (card) => ({
      CONNECT: () => card.emitConnect(0),
      GET_STATION: () => authorizedFlags,
    }));
    expect(error).toBeUndefined();
    expect([request.bytes(nl.ATTR_SAE_PASSWORD), request.u32(nl.ATTR_WPA_VERSIONS)]).toEqual([
      PASSPHRASE,
      nl.WPA_VERSION_3,
    ]);
    expect(card.clock.nowMs()).toBeLessThan(100);
  });

  test('that never says so has joined if the link lasts', async () => {
    const { error } = await establish(['WPA2'], (card) => ({
      CONNECT: () => card.emitConnect(0),
      GET_STATION: () => 'EOPNOTSUPP',
    }));
    expect(error).toBeUndefined();
  });

  test.each([
    ['a bare refusal', (card) => card.emitConnect(16)],
    [
      'a link that does not last',
      (card) => (card.emitConnect(0), card.clock.after(4000, () => disconnect(card, 15))),
    ],
  ])('hints at the passphrase after %s', async (_, connect) => {
    const { error } = await establish(['WPA2'], (card) => ({ CONNECT: () => void connect(card) }));
    expect(error).toMatchObject({ code: 'wrong-passphrase', message: expect.stringContaining('probably') });
  });
});

test.each([
  ['the driver stays silent', () => ({ AUTHENTICATE() {} }), 'timed-out', 'authentication'],
  [
    'the association times out',
    (card) => ({
      ASSOCIATE: () =>
        card.emit(
          nl.CMD_CONNECT,
          attr.flag(nl.ATTR_TIMED_OUT),
          attr.u32(nl.ATTR_TIMEOUT_REASON, nl.TIMEOUT_ASSOC),
        ),
    }),
    'timed-out',
    'association',
  ],
  [
    'the access point is full',
    (card) => ({ ASSOCIATE: () => card.emitConnect(17) }),
    'join-refused',
    'no room',
  ],
  ['no handshake starts', (card) => ({ ASSOCIATE: () => card.emitConnect(0) }), 'timed-out', 'handshake'],
  ['message 2 gets no answer', () => ({ eapol() {} }), 'wrong-passphrase', 'passphrase'],
  [
    'the access point has other reasons',
    (card) => ({ eapol: () => disconnect(card, 5) }),
    'join-refused',
    'reason 5',
  ],
  [
    'the card is unplugged',
    () => ({ NEW_KEY: () => 'ENODEV', DEAUTHENTICATE: () => 'ENODEV' }),
    'device-gone',
    'install a CCMP-128 key',
  ],
])('when %s, the join fails in time and leaves nothing open', async (_, faults, code, words) => {
  const card = new ScriptedCard(SOFT_MAC);
  const link = card.link(addAccessPoint(card).elements);
  Object.assign(card.script, faults(card));
  expect(await card.outcome(link.establish())).toMatchObject({
    code,
    message: expect.stringContaining(words),
  });
  expect(card.clock.nowMs()).toBeLessThan(10_100);
  expect([card.commands.at(-1), card.openSockets]).toEqual(['DEAUTHENTICATE', 0]);
});

describe('a link that is up', () => {
  test('installs a new pairwise key only once message 4 has left under the old', async () => {
    const { card, accessPoint } = await joined(SOFT_MAC);
    card.requests = [];
    accessPoint.rekey();
    await card.pass(200);
    const [, fourth, key] = card.requests;
    expect(fourth.attributes.has(nl.ATTR_CONTROL_PORT_NO_ENCRYPT)).toBe(false);
    expect(key.atMs).toBeGreaterThan(fourth.atMs);
    expect(installedKeys(card)).toEqual([accessPoint.keys.at(-1).bytes]);
  });

  test('reports Michael failures, and ends at the second', async () => {
    const { card, ended } = await joined(SOFT_MAC, { versions: ['WPA'] });
    card.requests = [];
    for (const type of [nl.KEYTYPE_GROUP, nl.KEYTYPE_PAIRWISE])
      card.emit(nl.CMD_MICHAEL_MIC_FAILURE, attr.u32(nl.ATTR_KEY_TYPE, type));
    expect((await card.outcome(ended)).message).toContain('Michael');
    expect(card.commands).toEqual(['CONTROL_PORT_FRAME', 'CONTROL_PORT_FRAME', 'DEAUTHENTICATE']);
    expect(card.sent('DEAUTHENTICATE')[0].u16(nl.ATTR_REASON_CODE)).toBe(14);
  });

  test('outlasts an unprotected deauthentication while the access point answers SA Queries', async () => {
    const { card, ended } = await joined(SOFT_MAC, { versions: ['WPA3'] });
    const deauthenticate = () =>
      card.emitFrame(nl.CMD_UNPROT_DEAUTHENTICATE, { type: 'deauthentication', reason: 7 });
    card.script.FRAME = (attributes) => {
      const query = parseAction(parseManagementFrame(attributes.bytes(nl.ATTR_FRAME)).body);
      card.emitFrame(nl.CMD_FRAME, {
        type: 'action',
        body: buildAction({ ...query, is: 'sa-query-response' }),
      });
    };
    deauthenticate();
    await card.pass(3000);
    expect([card.sent('FRAME').length, card.openSockets]).toEqual([1, 1]);

    card.script.FRAME = () => {};
    deauthenticate();
    expect((await card.outcome(ended)).message).toContain('forgotten');
    expect(card.sent('FRAME')).toHaveLength(6);
  });

  test('ends when events were lost', async () => {
    const { card, ended } = await joined(SOFT_MAC);
    card.overrun();
    expect((await card.outcome(ended)).message).toContain('lost');
    expect(card.openSockets).toBe(0);
  });
});
