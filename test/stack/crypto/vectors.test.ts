import { describe, expect, test } from 'vitest';
import { viewOf } from '../../../src/common/bytes.js';
import { readAddress } from '../../../src/ieee80211/address.js';
import { JobTable, Kernel, ciphersAddon, crc32, createNativeKey } from '../../../src/native/ciphers.js';
import { isSignedBy, readMicElement, signFrame } from '../../../src/stack/crypto/bip.js';
import { ReusableJob } from '../../../src/stack/crypto/cipher.js';
import { Key } from '../../../src/stack/crypto/key.js';
import { CipherRegistry } from '../../../src/stack/crypto/registry.js';
import { RisingNumbers } from '../../../src/stack/crypto/replay.js';
import { hex } from '../../support/bytes.js';
import { encrypted, flipped, observing, sealed, withMichael } from '../../support/data-path.js';
import vectors from '../../support/vectors.json';

const number = (digits) => Number.parseInt(digits, 16);
const named = (cipher, list) => list.map((vector) => ({ ...vector, cipher }));
const FRAMES = [
  ...named('WEP-40', vectors.wep),
  ...named('TKIP', vectors.tkip),
  ...named('CCMP-128', vectors.ccmp_128),
  ...named('CCMP-256', vectors.ccmp_256),
  ...named('GCMP-128', vectors.gcmp_128),
  ...named('GCMP-256', vectors.gcmp_256),
];

describe.each(FRAMES)('$cipher: $name', (vector) => {
  const key = { cipher: vector.cipher, bytes: hex(vector.key), keyId: vector.key_id };
  const packetNumber = number(vector.pn ?? vector.tsc ?? vector.iv);
  const frame = hex(vector.protected);

  test('encrypts', () => {
    expect(sealed(hex(vector.header, vector.plaintext), key, packetNumber)).toEqual(frame);
  });

  test('decrypts, and finds any changed bit behind the header', () => {
    const cipher = new CipherRegistry().cipherFor(key);
    const header = vector.header.length / 2;
    const open = (bytes) => {
      const [start, end] = [header + cipher.headerLength, bytes.length - cipher.trailerLength];
      const job = new ReusableJob().setFrame(
        cipher.createContext(key.bytes, {}),
        viewOf(bytes),
        0,
        cipher.readHeader(viewOf(bytes), header),
      );
      cipher.decrypt([job.setText(bytes, start, end, Buffer.alloc(end - start), 0)]);
      return job.authentic && job.output;
    };
    expect(open(frame)).toEqual(hex(vector.plaintext, vector.michael_mic ?? ''));
    for (let offset = header + cipher.headerLength; offset < frame.length; offset++)
      expect(open(flipped(frame, offset))).toBe(false);
  });

  if (vector.fcs)
    test('has its FCS', () => {
      expect(crc32(frame, 0, frame.length)).toBe(hex(vector.fcs).readUInt32LE());
    });
});

test('the TKIP frame passes Michael in the receive chain', () => {
  const [vector] = vectors.tkip;
  const frame = hex(vector.protected);
  const key = { cipher: 'TKIP', bytes: hex(vector.key) };
  expect(withMichael(hex(vector.header, vector.plaintext), key).subarray(-8)).toEqual(
    hex(vector.michael_mic),
  );
  const { observer, hear } = observing();
  observer.installKey(readAddress(frame, 10), readAddress(frame, 4), key);
  expect(hear(frame)).toEqual([hex('020304050608 020304050607', vector.plaintext.slice(12))]);
});

test.each(vectors.michael)('$name', (vector) => {
  for (let set = 0; set <= ciphersAddon().instructionSet; set++) {
    const bytes = Buffer.concat([hex(vector.message), Buffer.alloc(8)]);
    const table = new JobTable();
    table.add(createNativeKey(Kernel.michael, hex(vector.key), 8), bytes, 0, bytes.length - 8, bytes, 0);
    table.run(true, set);
    expect(bytes.subarray(-8)).toEqual(hex(vector.mic));
  }
});

// The mixed key never leaves the addon, but WEP takes its sixteen bytes as an IV and a key.
test.each(vectors.tkip_mixing)('TKIP $name', (vector) => {
  const frame = hex('0800 0000 020000000001', vector.ta, '020000000001 0000', 'ab'.repeat(40));
  const tkip = encrypted(
    frame,
    { cipher: 'TKIP', bytes: hex(vector.tk, '00'.repeat(16)) },
    number(vector.tsc),
  );
  const wep = encrypted(
    frame,
    { cipher: 'WEP-104', bytes: hex(vector.rc4_key.slice(6)) },
    number(vector.rc4_key.slice(0, 6)),
  );
  expect(tkip.subarray(24, 27)).toEqual(wep.subarray(24, 27));
  expect(tkip.subarray(32)).toEqual(wep.subarray(28));
});

test.each([
  ...named('BIP-CMAC-128', vectors.bip_cmac_128),
  ...named('BIP-GMAC-128', vectors.bip_gmac_128),
  ...named('BIP-GMAC-256', vectors.bip_gmac_256),
])('$cipher: $name', (vector) => {
  const material = { cipher: vector.cipher, bytes: hex(vector.key), keyId: vector.key_id };
  const key = new Key(new CipherRegistry().cipherFor(material), material, new RisingNumbers(0));
  const packetNumber = number(vector.ipn);
  const frame = hex(vector.protected);
  expect(signFrame(hex(vector.header, vector.plaintext), key, packetNumber)).toEqual(frame);
  expect(readMicElement(frame, key.cipher)).toEqual({ keyId: vector.key_id, packetNumber });
  expect(isSignedBy(frame, key, packetNumber)).toBe(true);
  expect(isSignedBy(flipped(frame, 24), key, packetNumber)).toBe(false);
});
