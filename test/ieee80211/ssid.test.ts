import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isHiddenSsid, ssidText, unescapeSsid } from '../../src/ieee80211/ssid.js';
import { hex } from '../support/bytes.js';

test.each([
  [hex('436166c3a9'), 'Café'],
  [hex('f09f93b6'), '📶'],
  [hex('fffe41'), '\\xFF\\xFEA'],
  [Buffer.from('two\nlines\x1b[31m'), 'two\\x0Alines\\x1B[31m'],
  [Buffer.from('a\u009b\u202eb'), 'a\\xC2\\x9B\\xE2\\x80\\xAEb'],
  [Buffer.from('a\\b \\x41'), 'a\\b \\x5Cx41'],
])('%o reads %s', (ssid, text) => expect(ssidText(ssid)).toBe(text));

test('the text of any name has no control character, and gives the same bytes back', () => {
  const piece = fc.oneof(
    fc.uint8Array({ maxLength: 3 }),
    fc.constantFrom('\\', 'x', '4', '1', '\\x41', 'é', '\ufeff').map((text) => Buffer.from(text)),
  );
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      const ssid = Buffer.concat(pieces);
      expect(ssidText(ssid)).not.toMatch(/\p{Cc}/u);
      expect(unescapeSsid(ssidText(ssid))).toEqual(ssid);
    }),
  );
});

test('no name, an empty one and zeros are all hidden', () => {
  expect([null, hex(''), Buffer.alloc(8), hex('0041')].map(isHiddenSsid)).toEqual([true, true, true, false]);
});
