import { expect, test } from 'vitest';
import { parseElements } from '../../src/ieee80211/elements.js';
import { RsnCapability, buildRsnElement, findRsnElement } from '../../src/ieee80211/rsn-element.js';
import { AKM_SUITES, CIPHER_SUITES } from '../../src/ieee80211/suites.js';
import { hex } from '../support/bytes.js';

const { 'CCMP-128': CCMP, TKIP } = CIPHER_SUITES;
const read = (bytes, protocol = 'RSN') => findRsnElement(parseElements(bytes), protocol);

test.each([
  [
    '3014 0100 000fac04 0100 000fac04 0100 000fac08 c000',
    {
      protocol: 'RSN',
      groupCipher: CCMP,
      pairwiseCiphers: [CCMP],
      akms: [AKM_SUITES.SAE],
      capabilities: RsnCapability.protectionCapable | RsnCapability.protectionRequired,
    },
  ],
  [
    `302a 0100 000fac02 0100 000fac04 0100 000fac02 8000 0100 ${'ab'.repeat(16)} 000fac0c`,
    {
      protocol: 'RSN',
      groupCipher: TKIP,
      pairwiseCiphers: [CCMP],
      akms: [AKM_SUITES.PSK],
      capabilities: RsnCapability.protectionCapable,
      pmkids: [Buffer.alloc(16, 0xab)],
      groupManagementCipher: CIPHER_SUITES['BIP-GMAC-256'],
    },
  ],
  [
    'dd1a 0050f201 0100 0050f202 0200 0050f204 0050f202 0100 0050f202',
    {
      protocol: 'WPA',
      groupCipher: TKIP,
      pairwiseCiphers: [CCMP, TKIP],
      akms: [AKM_SUITES.PSK],
      capabilities: 0,
    },
  ],
])('%s is read and built', (digits, element) => {
  expect(read(hex(digits), element.protocol)).toEqual(element);
  expect(buildRsnElement(element)).toEqual(hex(digits));
});

test('an element that ends early takes the defaults', () => {
  expect(read(hex('3002 0100'))).toMatchObject({
    groupCipher: CCMP,
    pairwiseCiphers: [CCMP],
    akms: [AKM_SUITES['802.1X']],
  });
});

test.each(['3002 0200', '300c 0100 000fac04 0200 000fac04', '3014 0100'])('%s is malformed', (digits) => {
  expect(read(hex(digits))).toBeNull();
});
