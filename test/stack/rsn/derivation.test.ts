import { describe, expect, test } from 'vitest';
import { readAddress } from '../../../src/ieee80211/address.js';
import { aesCmac } from '../../../src/stack/crypto/cmac.js';
import { derivePsk, derivePtk, prf } from '../../../src/stack/rsn/key-derivation.js';
import { keySuite } from '../../../src/stack/rsn/key-suite.js';
import { aesUnwrap, aesWrap, rc4 } from '../../../src/stack/rsn/primitives.js';
import { hex } from '../../support/bytes.js';
import vectors from '../../support/vectors.json';

describe("the IEEE's vectors", () => {
  test.each(vectors.pbkdf2)('$name', ({ passphrase_text, ssid_text, psk }) => {
    expect(derivePsk(Buffer.from(passphrase_text), Buffer.from(ssid_text))).toEqual(hex(psk));
  });

  test.each(vectors.prf)('$name', ({ key, label_text, data, output }) => {
    expect(prf(hex(key), label_text, hex(data), 64)).toEqual(hex(output));
  });

  test.each(vectors.ptk)('$name', ({ name, pmk, aa, spa, anonce, snonce, kck, kek, tk }) => {
    const ptk = derivePtk(keySuite('PSK', name.endsWith('TKIP') ? 'TKIP' : 'CCMP-128'), hex(pmk), {
      authenticator: readAddress(hex(aa)),
      supplicant: readAddress(hex(spa)),
      aNonce: hex(anonce),
      sNonce: hex(snonce),
    });
    expect(ptk).toEqual({ kck: hex(kck), kek: hex(kek), tk: hex(tk) });
  });
});

test.each([
  [0, 'bb1d6929 e9593728 7fa37d12 9b756746'],
  [16, '070a16b4 6b4d4144 f79bdd9d d04a287c'],
  [40, 'dfa66747 de9ae630 30ca3261 1497c827'],
])('AES-CMAC of %i bytes (RFC 4493)', (length, mac) => {
  const message = hex('6bc1bee22e409f96e93d7e117393172a ae2d8a571e03ac9c9eb76fac45af8e51 30c81c46a35ce411');
  expect(aesCmac(hex('2b7e1516 28aed2a6 abf71588 09cf4f3c'), message.subarray(0, length))).toEqual(hex(mac));
});

test('AES key wrap (RFC 3394, 4.1) refuses what was changed or cut', () => {
  const kek = hex('000102030405060708090a0b0c0d0e0f');
  const plaintext = hex('00112233445566778899aabbccddeeff');
  const wrapped = hex('1fa68b0a8112b447 aef34bd8fb5a7b82 9d3e862371d2cfe5');
  expect(aesWrap(kek, plaintext)).toEqual(wrapped);
  expect(aesUnwrap(kek, wrapped)).toEqual(plaintext);
  for (const damaged of [Buffer.from(wrapped).fill(0, 23), wrapped.subarray(8), wrapped.subarray(1), hex('')])
    expect(aesUnwrap(kek, damaged)).toBeNull();
});

test('RC4 after 256 bytes (RFC 6229)', () => {
  expect(rc4(hex('0102030405'), Buffer.alloc(16), 256)).toEqual(hex('1cfcf62b 03eddb64 1d77dfcf 7f8d8c93'));
});
