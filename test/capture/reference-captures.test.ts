import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { needShared } from '../support/needs.js';
import { decode, failureOf } from './decoding.js';

const KEY_KINDS = { passphrase: 'passphrases', pmk: 'pmks', wep: 'wepKeys' };
/** A group frame of wpa-test-decode.pcap, whose key comes minutes later. tshark misses it too. */
const BEFORE_ITS_KEY = '57203e8f724645d5';

const manifestOf = (context) =>
  JSON.parse(readFileSync(needShared(context, 'captures', 'manifest.json'), 'utf8'));
const digestOf = ({ bytes }) => createHash('sha1').update(bytes.subarray(14)).digest('hex').slice(0, 16);

function decodeEntry(context, name, { givesSsid = true } = {}) {
  const { keys, ssid } = manifestOf(context).find(({ file }) => file === name);
  const given = { ssids: givesSsid && ssid ? [ssid] : [] };
  for (const { type, value } of keys) (given[KEY_KINDS[type]] ??= []).push(value);
  return decode(needShared(context, 'captures', name), given);
}

test.for([true, false])(
  'every capture gives its known packets; --ssid given: %s',
  async (givesSsid, context) => {
    const entries = manifestOf(context).filter(({ expected }) => expected.length > 0);
    expect(entries).toHaveLength(22);
    for (const { file, expected, beyond, frames } of entries) {
      const decoded = await decodeEntry(context, file, { givesSsid });
      const found = new Set(decoded.packets.map(digestOf));
      const missing = [...expected, ...beyond].filter(
        (digest) => !found.has(digest) && digest !== BEFORE_ITS_KEY,
      );
      expect
        .soft({ file, missing, frames: decoded.frames })
        .toEqual({ file, missing: [], frames: frames ?? decoded.frames });
    }
  },
);

test('the 73 TKIP group frames that follow the handshake of wpa-Induction.pcap decrypt', async (context) => {
  const { packets, networks } = await decodeEntry(context, 'wpa-Induction.pcap');
  expect(packets.filter(({ cipher }) => cipher === 'TKIP')).toHaveLength(73);
  expect(networks[0].ciphers).toEqual(['CCMP-128', 'TKIP']);
});

test.for([
  ['wpa-test-decode-mgmt.pcap', 'CCMP-128'],
  ['wpa3-suiteb-192.pcapng', 'GCMP-256'],
])('the protected management frames of %s decrypt', async ([file, cipher], context) => {
  const { networks } = await decodeEntry(context, file);
  expect(networks).toMatchObject([{ ciphers: [cipher], problem: null }]);
});

test('a capture without its key gives nothing that was protected', async (context) => {
  const { summary, problem } = await failureOf(decodeEntry(context, 'Network_Join_Nokia_Mobile.pcap'));
  expect([summary.decrypted, problem.cause]).toEqual([0, 'no-key']);
});
