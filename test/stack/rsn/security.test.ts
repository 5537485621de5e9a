import { describe, expect, test } from 'vitest';
import { StatusCode } from '../../../src/ieee80211/codes.js';
import { parseElements } from '../../../src/ieee80211/elements.js';
import { CapabilityBit } from '../../../src/ieee80211/management-frame.js';
import { parseWepKey, pskOf } from '../../../src/stack/rsn/credentials.js';
import { chooseNetworks, chooseSecurity } from '../../../src/stack/rsn/security.js';
import { hex } from '../../support/bytes.js';
import { EVERYTHING, SSID, cell, policyOf } from './network.js';

const wish = (passphrase = 'correcthorse', more = {}) => ({
  ssid: SSID,
  passphrase: passphrase === null ? null : Buffer.from(passphrase),
  ...more,
});
const offering = (versions, options = {}) => cell(policyOf({ versions, ...options }).elements);
const rsn = (fields) => Buffer.concat([Buffer.of(48, hex(fields).length + 2, 1, 0), hex(fields)]);

const OPEN = cell(hex(''));
const WEP = { ...OPEN, capability: CapabilityBit.ess | CapabilityBit.privacy };
const WPA2 = offering(['WPA2']);
const WPA3 = offering(['WPA3']);
const TRANSITION = offering(['WPA2', 'WPA3']);
const OLD_CARD = { ciphers: ['WEP-40', 'TKIP', 'CCMP-128'], sae: false };
const PSK = '0f'.repeat(32);

describe('the choice of security', () => {
  test.each([
    ['open', OPEN, wish(null), EVERYTHING, { type: 'open' }],
    ['WEP', WEP, wish('0102030405'), EVERYTHING, { type: 'WEP', key: hex('0102030405') }],
    ['WPA', offering(['WPA']), wish(), EVERYTHING, { type: 'WPA', terms: { pairwiseCipher: 'TKIP' } }],
    [
      'WPA2 over WPA',
      offering(['WPA', 'WPA2']),
      wish(),
      EVERYTHING,
      { type: 'WPA2', terms: { pairwiseCipher: 'CCMP-128', groupCipher: 'TKIP' } },
    ],
    [
      'WPA3 over WPA2',
      TRANSITION,
      wish(),
      EVERYTHING,
      { type: 'WPA3', saeMethod: 'hash-to-element', terms: { managementCipher: 'BIP-CMAC-128' } },
    ],
    [
      'hunting where it must',
      offering(['WPA3'], { saeMethods: ['hunting-and-pecking'] }),
      wish(),
      EVERYTHING,
      { saeMethod: 'hunting-and-pecking' },
    ],
    [
      'WPA2 for a card without SAE',
      TRANSITION,
      wish(),
      OLD_CARD,
      { type: 'WPA2', terms: { managementCipher: null } },
    ],
    ['WPA2 for a card without BIP', TRANSITION, wish(), { ...OLD_CARD, sae: true }, { type: 'WPA2' }],
    ['WPA2 for a PSK', TRANSITION, wish(PSK), EVERYTHING, { type: 'WPA2' }],
    ['WPA3 for a short passphrase', WPA3, wish('abc'), EVERYTHING, { type: 'WPA3' }],
    [
      'the longest key',
      offering(['WPA2'], { pairwiseCiphers: ['CCMP-128', 'GCMP-256'] }),
      wish(),
      EVERYTHING,
      { terms: { pairwiseCipher: 'GCMP-256' } },
    ],
    [
      'SHA-256',
      offering(['WPA2'], { protection: 'required' }),
      wish(),
      EVERYTHING,
      { terms: { akm: 'PSK-SHA256' } },
    ],
  ])('takes %s', (_, bss, wanted, support, expected) => {
    expect(chooseSecurity(bss, wanted, support)).toMatchObject(expected);
  });

  test.each([
    [
      OPEN,
      wish(),
      EVERYTHING,
      'unsupported-security',
      '"home" is an open network, but a passphrase was given',
    ],
    [WEP, wish('thirteenchars', { wpaOnly: true }), EVERYTHING, 'unsupported-security', 'uses WEP'],
    [WEP, wish(null), EVERYTHING, 'passphrase-required', 'needs a WEP key'],
    [WEP, wish(), EVERYTHING, 'invalid-passphrase', '5 or 13 characters'],
    [WPA2, wish(null), EVERYTHING, 'passphrase-required', 'needs a passphrase'],
    [WPA2, wish('1234567'), EVERYTHING, 'invalid-passphrase', '8 to 63 characters'],
    [WPA2, wish('x'.repeat(64)), EVERYTHING, 'invalid-passphrase', '8 to 63 characters'],
    [WPA3, wish(''), EVERYTHING, 'invalid-passphrase', '1 to 255 characters'],
    [WPA3, wish(), OLD_CARD, 'unsupported-security', '802.11w'],
    [WPA3, wish(), { ...EVERYTHING, sae: false }, 'unsupported-security', 'needs WPA3'],
    [
      offering(['WPA2'], { pairwiseCiphers: ['GCMP-256'] }),
      wish(),
      OLD_CARD,
      'unsupported-security',
      'GCMP-256',
    ],
    [
      cell(rsn('000fac04 0100 000fac04 0100 000fac01 0000')),
      wish(null),
      EVERYTHING,
      'unsupported-security',
      '802.1X',
    ],
    [
      cell(rsn('000fac04 0100 000fac04 0100 000fac12 c000')),
      wish(null),
      EVERYTHING,
      'unsupported-security',
      'OWE',
    ],
    [cell(rsn('000fac04 0900 000fac04')), wish('12345'), EVERYTHING, 'unsupported-security', 'malformed'],
  ])('refuses case %#', (bss, wanted, support, code, words) => {
    expect(chooseSecurity(bss, wanted, support)).toMatchObject({
      code,
      message: expect.stringContaining(words),
    });
  });
});

describe('the choice among access points', () => {
  const at = (bss, number, signalDbm) => ({ ...bss, bssid: `02:00:00:00:01:0${number}`, signalDbm });
  const cells = [at(OPEN, 1, -20), at(WEP, 2, -20), at(WPA2, 3, -70), at(WPA2, 4, -40), at(WPA3, 5, -80)];
  const numbers = (wanted) =>
    chooseNetworks(cells, wanted, EVERYTHING).map(({ bss }) => Number(bss.bssid.at(-1)));

  test('goes by security and then by signal, and leaves out open and WEP twins', () => {
    expect(numbers(wish('thirteenchars'))).toEqual([5, 4, 3]);
    expect(numbers(wish(null))).toEqual([1]);
    expect(numbers(wish('correcthorse', { bssid: '02:00:00:00:01:03' }))).toEqual([3]);
  });

  test('says why none fits', () => {
    expect(chooseNetworks(cells.slice(0, 4), wish('short'), EVERYTHING).code).toBe('invalid-passphrase');
    expect(chooseNetworks(cells, { ...wish(), ssid: Buffer.from('Home') }, EVERYTHING).code).toBe(
      'network-not-found',
    );
  });
});

describe("an access point's policy", () => {
  const sae = { pmk: Buffer.alloc(32), method: 'hash-to-element' };
  const request = (fields, extra = '') => parseElements(Buffer.concat([rsn(fields), hex(extra)]));
  const SAE_REQUEST = '000fac04 0100 000fac04 0100 000fac08 c000';

  test('advertises WPA3 and transition mode as real ones do', () => {
    expect(policyOf({ versions: ['WPA3'] }).elements).toEqual(
      hex('30140100000fac040100000fac040100000fac08c000 f40120'),
    );
    expect(policyOf({ versions: ['WPA2', 'WPA3'] }).elements).toEqual(
      hex('30180100000fac040100000fac040200000fac02000fac088000 f40120'),
    );
  });

  test('lets a WPA2 station into a transition network without protection', () => {
    const admission = policyOf({ versions: ['WPA2', 'WPA3'] }).admit(
      request('000fac04 0100 000fac04 0100 000fac02 0000'),
      null,
    );
    expect(admission.terms).toMatchObject({ akm: 'PSK', managementCipher: null });
  });

  test.each([
    ['no element', [], sae, 'invalidElement'],
    ['a PSK', request('000fac04 0100 000fac04 0100 000fac02 c000'), null, 'invalidAkm'],
    ['another cipher', request('000fac04 0100 000fac09 0100 000fac08 c000'), sae, 'invalidPairwiseCipher'],
    ['another group cipher', request('000fac02 0100 000fac04 0100 000fac08 c000'), sae, 'invalidGroupCipher'],
    ['no protection', request('000fac04 0100 000fac04 0100 000fac08 0000'), sae, 'protectionPolicyViolation'],
    ['another BIP', request(`${SAE_REQUEST} 0000 000fac0c`), sae, 'cipherOutOfPolicy'],
    ['SAE that was never run', request(SAE_REQUEST), null, 'unsupportedAlgorithm'],
    ['a cached PMK', request(`${SAE_REQUEST} 0100 ${'11'.repeat(16)}`), null, 'invalidPmkid'],
    [
      'a downgrade to hunting',
      request(SAE_REQUEST, 'f40120'),
      { ...sae, method: 'hunting-and-pecking' },
      'unspecified',
    ],
  ])('under WPA3 refuses %s', (_, elements, outcome, status) => {
    expect(policyOf({ versions: ['WPA3'] }).admit(elements, outcome)).toBe(StatusCode[status]);
  });

  test('needs a passphrase that all its versions can use', () => {
    expect(() => policyOf({ versions: ['WPA2', 'WPA3'], passphrase: Buffer.from('short') })).toThrow(
      '8 to 63',
    );
  });
});

test.each(['6162636465', '61:62:63:64:65', '6162-6364-65', '0x6162636465', 'abcde', 's:abcde'])(
  '%s is a WEP key',
  (typed) => {
    expect(parseWepKey(Buffer.from(typed))).toEqual(Buffer.from('abcde'));
  },
);

test('64 hex digits are the PSK itself, in either case', () => {
  expect(pskOf(Buffer.from(PSK.toUpperCase()), SSID)).toEqual(hex(PSK));
});
