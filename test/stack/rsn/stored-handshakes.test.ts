// Our two roles could agree on one mistake. Here each takes the place of a real device, with that device's nonce.
import { expect, test } from 'vitest';
import { CaptureInput } from '../../../src/capture/file/input.js';
import { FrameReader } from '../../../src/capture/frame-reader.js';
import { parseDataFrame } from '../../../src/ieee80211/data-frame.js';
import { parseElements } from '../../../src/ieee80211/elements.js';
import { findRsnElement } from '../../../src/ieee80211/rsn-element.js';
import { akmName, cipherName } from '../../../src/ieee80211/suites.js';
import { Authenticator } from '../../../src/stack/rsn/authenticator.js';
import { hasValidMic, keyMessageOf, parseEapolKey } from '../../../src/stack/rsn/eapol-key.js';
import { readKeyData } from '../../../src/stack/rsn/key-data.js';
import { derivePsk, derivePtk } from '../../../src/stack/rsn/key-derivation.js';
import { Supplicant } from '../../../src/stack/rsn/supplicant.js';
import { securityElements, suiteOf } from '../../../src/stack/rsn/terms.js';
import { hex } from '../../support/bytes.js';
import { needShared } from '../../support/needs.js';
import { HOSTAPD } from './hostapd-handshake.js';
import { frameOf, keysOf, scripted } from './network.js';

const EAPOL_SNAP = hex('aaaa03 000000 888e');

/** The first 4-way handshake of a capture. */
async function readHandshake(file) {
  const found = { messages: [] };
  const onFrame = (record, { start, end }) => {
    const frame = parseDataFrame(Buffer.from(record.bytes.subarray(start, end)));
    if (!frame.body?.subarray(0, 8).equals(EAPOL_SNAP)) return;
    const key = parseEapolKey(frame.body.subarray(8));
    if (keyMessageOf(key) !== `message-${found.messages.length + 1}`) return;
    if (found.messages.push(key.bytes) === 1)
      Object.assign(found, { bssid: frame.source, address: frame.destination });
  };
  await CaptureInput.lend(file, (input) => new FrameReader(input, { onFrame, onCutFrame() {} }).read());
  return found;
}

/** What the two devices had agreed on and drawn, read back from their messages. */
function reconstruct({ bssid, address, messages, ssid, passphrase, pmk }) {
  pmk ??= derivePsk(Buffer.from(passphrase), Buffer.from(ssid));
  const [first, second, third] = messages.map((message) => parseEapolKey(message));
  const { protocol } = first;
  const request = findRsnElement(parseElements(second.data), protocol);
  const choice = {
    protocol,
    akm: akmName(request.akms[0]),
    pairwiseCipher: cipherName(request.pairwiseCiphers[0]),
    groupCipher: cipherName(request.groupCipher),
  };
  const suite = suiteOf(choice);
  const nonces = { aNonce: first.nonce, sNonce: second.nonce };
  const ptk = derivePtk(suite, pmk, { authenticator: bssid, supplicant: address, ...nonces });
  const keyData = readKeyData(third, suite, ptk.kek);
  const terms = {
    ...choice,
    managementCipher: keyData.managementKey && 'BIP-CMAC-128',
    stationElements: second.data,
    accessPointElements: securityElements(keyData.elements, protocol),
  };
  return { bssid, address, terms, pmk, suite, ptk, keyData, ...nonces };
}

function playSupplicant(stored) {
  const known = reconstruct(stored);
  const supplicant = new Supplicant({ ...known, random: scripted(known.sNonce) }, 0);
  const second = frameOf(supplicant.receive(stored.messages[0]));
  const effects = supplicant.receive(stored.messages[2]);
  return { replies: [second, frameOf(effects)], keys: keysOf(effects), known };
}

function expectAuthenticatorToMatch(stored) {
  const { bssid, address, terms, pmk, aNonce, keyData } = reconstruct(stored);
  const groupKeys = [keyData.groupKey, keyData.managementKey].flatMap((key) => key?.bytes ?? []);
  const random = scripted(...groupKeys, aNonce);
  const sentCounter = (index) =>
    [keyData.groupKey, keyData.managementKey].find((key) => key.index === index).counter;
  const authenticator = new Authenticator({ bssid, policy: terms, random, sentCounter });
  expect(frameOf(authenticator.addStation(address, { terms, pmk }, 0))).toEqual(stored.messages[0]);
  expect(frameOf(authenticator.receive(address, stored.messages[1], 0))).toEqual(stored.messages[2]);
  expect(authenticator.receive(address, stored.messages[3], 0)).toMatchObject([
    { type: 'install-key' },
    { type: 'authorize' },
  ]);
}

test("our supplicant sends wpa_supplicant's frames, byte for byte", () => {
  expect(playSupplicant(HOSTAPD).replies).toEqual([HOSTAPD.messages[1], HOSTAPD.messages[3]]);
});

test("our authenticator sends hostapd's frames, byte for byte", () => {
  expectAuthenticatorToMatch(HOSTAPD);
});

const passphrase = '12345678';
const PMF = { file: 'wpa2-psk-mfp.pcapng', ssid: 'Wireshark-pmf', passphrase };
const GCMP = { file: 'wpa-gcmp-256.pcapng', ssid: 'Wireshark-gcmp-256', passphrase };
const SAE = {
  file: 'wpa3-sae.pcapng',
  pmk: hex('ecbfe709d6151eaba6a4fd9cba94fbb570c1fc4c15506fad3185b4a0a0cfda9a'),
};

const load = async (context, capture) => ({
  ...capture,
  ...(await readHandshake(needShared(context, 'captures', capture.file))),
});

test.for([PMF, GCMP, SAE])("our supplicant sends the station's frames of $file", async (capture, context) => {
  const stored = await load(context, capture);
  expect(playSupplicant(stored).replies).toEqual([stored.messages[1], stored.messages[3]]);
});

test.for([PMF, GCMP])(
  "our authenticator sends the access point's frames of $file",
  async (capture, context) => {
    expectAuthenticatorToMatch(await load(context, capture));
  },
);

// These stations differ from ours in fields that are free: the EAPOL version, the key length, the last nonce.
test.for([
  { file: 'wpa.cap', ssid: 'test', passphrase: 'biscotte', ciphers: ['TKIP'] },
  { file: 'wpa-psk-linksys.cap', ssid: 'linksys', passphrase: 'dictionary', ciphers: ['TKIP'] },
  { file: 'wpa-Induction.pcap', ssid: 'Coherer', passphrase: 'Induction', ciphers: ['CCMP-128', 'TKIP'] },
])('our supplicant joins the access point of $file', async (capture, context) => {
  const stored = await load(context, capture);
  const { replies, keys, known } = playSupplicant(stored);
  expect(keys.map(({ cipher }) => cipher)).toEqual(capture.ciphers);
  replies.forEach((reply, index) => {
    const theirs = parseEapolKey(stored.messages[2 * index + 1]);
    expect(parseEapolKey(reply)).toMatchObject({
      info: theirs.info,
      replayCounter: theirs.replayCounter,
      data: theirs.data,
    });
    expect(hasValidMic(theirs, known.suite, known.ptk.kck)).toBe(true);
  });
});
