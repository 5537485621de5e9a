import { describe, expect, test } from 'vitest';
import { buildManagementFrame } from '../../src/ieee80211/management-frame.js';
import { CCMP_128 } from '../../src/stack/crypto/aes.js';
import { CipherRegistry } from '../../src/stack/crypto/registry.js';
import { MAX_OBSERVED_LINKS } from '../../src/stack/link/observed-links.js';
import {
  AP,
  BROADCAST,
  CIPHER_NAMES,
  OTHER,
  STATION,
  WIRED,
  downlink,
  encrypted,
  ethernet,
  flagged,
  flipped,
  keyOf,
  mirrored,
  observing,
  pattern,
  sealed,
  snap,
  uplink,
} from '../support/data-path.js';

const KEY = keyOf('CCMP-128');
const label = (number) => Buffer.from(`${number}`);
const packet = (number) => ethernet(STATION, WIRED, label(number));
const plain = (number, fields) =>
  downlink({ sequence: number % 4096, qos: { tid: 0 }, body: snap(label(number)), ...fields });
const frame = (number, key = KEY, fields = {}) => sealed(plain(number, fields), key, number);

function keyed(options) {
  const watching = observing(options);
  watching.observer.installKey(AP, STATION, KEY);
  return watching;
}

/** A registry whose CCMP lists the size of each batch that it decrypts. */
function batchSizes() {
  const sizes = [];
  const decrypt = (jobs) => (sizes.push(jobs.length), CCMP_128.decrypt(jobs));
  return { sizes, ciphers: new CipherRegistry().add({ ...CCMP_128, decrypt }) };
}

describe.each([
  ['CCMP', KEY, (number) => frame(number)],
  ['WEP', keyOf('WEP-40'), (number) => frame(number, keyOf('WEP-40'))],
  ['no cipher', KEY, (number) => plain(number)],
])('under %s', (_, key, make) => {
  test('frames as block-ack leaves them are each delivered once, in the order of the air', () => {
    const { observer, hear } = observing();
    observer.installKey(AP, STATION, key);
    const again = (number) => flagged(make(number), 'retry');
    expect(
      hear(make(4094), make(4096), make(4160), again(4095), again(4094), again(4096), again(4095)),
    ).toEqual([...[4094, 4096, 4160, 4095].map(packet), ...Array(3).fill('duplicate')]);
  });
});

test('the replay window reaches 4,096 numbers back', () => {
  expect(keyed().hear(frame(10), frame(5000), frame(904), frame(905), frame(905), frame(4106))).toEqual([
    packet(10),
    packet(5000),
    'replay',
    packet(905),
    'replay',
    packet(4106),
  ]);
});

test('an open station that starts its sequence numbers again loses nothing', () => {
  const { hear } = observing();
  hear(plain(0), plain(1), plain(2));
  expect(hear(plain(0), flagged(plain(1), 'retry'))).toEqual([packet(0), packet(1)]);
});

test('a damaged first copy does not hide its retry', () => {
  expect(keyed().hear(flipped(frame(1), -1), flagged(frame(1), 'retry'))).toEqual([
    'decrypt-failed',
    packet(1),
  ]);
});

test('a batch enters the cipher once, and its input is left as it was', () => {
  const { sizes, ciphers } = batchSizes();
  const frames = Array.from({ length: 300 }, (_, index) => frame(index + 1));
  const before = Buffer.concat(frames);
  expect(keyed({ ciphers }).hear(...frames)).toEqual(frames.map((_, index) => packet(index + 1)));
  expect(sizes).toEqual([128, 128, 44]);
  expect(Buffer.concat(frames)).toEqual(before);
});

test('a rekey in the middle of a batch holds from the next frame, and stragglers keep the old key', () => {
  const next = keyOf('CCMP-128', 1);
  const { observer, hear } = keyed({
    onPacket: (bytes) => bytes.equals(packet(12)) && observer.installKey(AP, STATION, next),
  });
  expect(
    hear(
      frame(11),
      frame(1, next),
      frame(12),
      frame(13),
      frame(2, next),
      frame(14),
      frame(3, next),
      frame(14),
      frame(2, next),
    ),
  ).toEqual([packet(11), 'decrypt-failed', ...[12, 13, 2, 14, 3].map(packet), 'replay', 'replay']);
});

test('two keys in turn, among frames that fit neither, cost each frame a few tries at most', () => {
  const { sizes, ciphers } = batchSizes();
  const { observer, hear } = keyed({ ciphers });
  const keys = [KEY, keyOf('CCMP-128', 1), keyOf('CCMP-128', 2)];
  observer.installKey(AP, STATION, keys[1]);
  const outcomes = hear(...Array.from({ length: 126 }, (_, index) => frame(index + 1, keys[index % 3])));
  expect(outcomes.filter(Buffer.isBuffer)).toHaveLength(84);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(4 * 126);
});

test('keys belong to a direction and a key ID; all groups of a transmitter are one link', () => {
  const links = [];
  const { observer, hear } = keyed({ onPacket: (_bytes, _frame, link) => links.push(link) });
  const [extended, group] = [keyOf('CCMP-128', 1, 1), keyOf('TKIP', 2, 2)];
  observer.installKey(AP, STATION, extended);
  observer.installKey(AP, BROADCAST, group);
  expect(hear(sealed(uplink(), KEY, 1), frame(1, keyOf('CCMP-128', 0, 3)))).toEqual(['no-key', 'no-key']);
  hear(
    frame(1),
    frame(1, extended),
    frame(1, group, { to: BROADCAST }),
    frame(2, group, { to: '01:00:5e:00:00:01' }),
  );
  expect(links).toEqual([STATION, STATION, BROADCAST, BROADCAST].map((receiver) => `${AP}>${receiver}`));
});

test.each([
  ['four-address', { direction: 'fourAddress', destination: OTHER }, ethernet(OTHER, WIRED, label(1))],
  ['direct', { direction: 'direct', source: AP, bssid: OTHER }, ethernet(STATION, AP, label(1))],
  ['HT Control', { qos: { tid: 6, htControl: 0x1234 } }, packet(1)],
])('a %s frame is decoded', (_, fields, expected) => {
  expect(keyed().hear(frame(1, KEY, fields))).toEqual([expected]);
});

test('AARP under RFC 1042 gets its EtherType, as in Wireshark', () => {
  const aarp = downlink({ body: snap(pattern(28), 0x80f3) });
  expect(observing().hear(aarp)).toEqual([ethernet(STATION, WIRED, pattern(28), 0x80f3)]);
});

test('a protected management frame is handed up decrypted', () => {
  const deauth = buildManagementFrame({
    type: 'deauthentication',
    reason: 3,
    destination: STATION,
    source: AP,
    bssid: AP,
  });
  expect(keyed().hear(encrypted(deauth, KEY, 1))).toEqual([deauth]);
});

test.each(CIPHER_NAMES)(
  'a %s key without a handshake is found among others, for both directions',
  (cipher) => {
    const { observer, hear } = observing();
    for (const name of CIPHER_NAMES) observer.addSpareKey(keyOf(name));
    const key = keyOf(cipher, 0, 2);
    expect(hear(frame(1, key), frame(2, key), sealed(uplink(), mirrored(key), 1))).toEqual([
      packet(1),
      packet(2),
      ethernet(WIRED, STATION),
    ]);
    expect(hear(frame(1, keyOf(cipher, 1), { to: OTHER }))).toEqual(['no-matching-key']);
  },
);

test('a flood of addresses fills no memory, and costs no link its key', () => {
  const { observer, hear } = keyed();
  const flood = uplink({ body: snap(pattern(1)) });
  for (let index = 0; index < 2 * MAX_OBSERVED_LINKS; index++) {
    flood.writeUInt32BE(0x1000 + index, 12);
    hear(flood);
  }
  expect(observer.links.links.length).toBeLessThanOrEqual(MAX_OBSERVED_LINKS);
  expect(hear(frame(1))).toEqual([packet(1)]);
});

test('frames that a shorter batch leaves idle hold no buffer and no key', () => {
  const { observer, hear } = keyed();
  const holdings = ({ bytes, body, sender, key, triedKey, job }) =>
    [
      bytes.length,
      body.length,
      sender,
      key,
      triedKey,
      job.context,
      job.input.length,
      job.output.length,
    ].filter(Boolean).length;
  hear(frame(1), frame(2), frame(3));
  hear(frame(4));
  expect(observer.queue.map(holdings)).toEqual([8, 0, 0]);
});
