import { describe, expect, test } from 'vitest';
import { pcap } from './containers.js';
import { HOME_KEYS, decode, failureOf } from './decoding.js';
import { StagedNetwork, datagram } from './staged-network.js';

function session(options) {
  const network = new StagedNetwork(options);
  const station = network.station();
  const handshake = network.suite ? station.handshake() : [];
  const [beacon, data] = [network.beacon(), station.up.send(datagram(1, 400))];
  return { network, beacon, handshake, data, all: [beacon, ...handshake, data] };
}

const home = session();
const sae = session({ akm: 'SAE', pmk: Buffer.alloc(32, 1) });
const enterprise = session({ akm: '802.1X', pmk: Buffer.alloc(32, 1) });
const wep = session({ cipher: 'WEP-40', wepKey: Buffer.from('first') });
const open = session({ number: 9, ssid: 'cafe', cipher: null });
const neighbour = session({ number: 2, ssid: 'next door', passphrase: 'none of ours' });
const unnamed = home.all.slice(1);

describe('a run that decrypts nothing fails, and names the cause', () => {
  test.for([
    [
      'a wrong passphrase',
      home.all,
      { passphrases: ['wrong horse'] },
      'wrong-passphrase',
      /^Wrong passphrase.*"home"/,
    ],
    ['a wrong SSID', home.all, { ...HOME_KEYS, ssids: ['Home'] }, 'wrong-ssid', /named "home", not "Home"/],
    ['no handshake', [home.beacon, home.data], HOME_KEYS, 'no-handshake', /no handshake of "home"/],
    [
      'half a handshake',
      [home.beacon, home.handshake[1], home.data],
      HOME_KEYS,
      'no-handshake',
      /no handshake/,
    ],
    ['WPA3 with a passphrase', sae.all, HOME_KEYS, 'needs-pmk', /WPA3.*PMK/],
    ['WPA3 and no handshake', [sae.beacon, sae.data], HOME_KEYS, 'needs-pmk', /WPA3.*PMK/],
    ['802.1X with a passphrase', enterprise.all, HOME_KEYS, 'needs-pmk', /802\.1X.*PMK/],
    [
      'a snap length that cuts data',
      pcap(home.all, { snapLength: 256 }),
      HOME_KEYS,
      'snap-length',
      /cut 1 frame/,
    ],
    [
      'one that cuts the handshake',
      pcap(home.all, { snapLength: 96 }),
      HOME_KEYS,
      'snap-length',
      /snap length/,
    ],
    [
      'one that cuts the headers',
      pcap(home.all, { snapLength: 12 }),
      HOME_KEYS,
      'snap-length',
      /snap length/,
    ],
    ['a network with no name', unnamed, HOME_KEYS, 'unknown-ssid', /SSID of 02:a0:00:00:00:01/],
    ['either of the two wrong', unnamed, { ...HOME_KEYS, ssids: ['x'] }, 'wrong-passphrase', /SSID may be/],
    ['no key', home.all, {}, 'no-key', /no passphrase was given/],
    ['a WEP key for WPA2', home.all, { wepKeys: ['first'] }, 'no-key', /no passphrase was given/],
    ['a passphrase for WEP', wep.all, HOME_KEYS, 'no-key', /no WEP key was given/],
    ['a wrong WEP key', wep.all, { wepKeys: ['other'] }, 'wrong-key', /no WEP key/],
    ['a wrong PMK', sae.all, { pmks: [Buffer.alloc(32)] }, 'wrong-key', /no PMK/],
    ['a wrong temporal key', home.all, { tks: [Buffer.alloc(16)] }, 'wrong-key', /no temporal key/],
    [
      'a wrong key beside an open network',
      [...open.all, ...wep.all],
      { wepKeys: ['other'] },
      'wrong-key',
      /WEP/,
    ],
    [
      "the named network, not the neighbour's",
      [...neighbour.all, home.beacon, home.data],
      { ...HOME_KEYS, ssids: ['home'] },
      'no-handshake',
      /"home"/,
    ],
  ])('%s', async ([, input, keys, cause, words]) => {
    const error = await failureOf(decode(input, keys));
    expect(error).toMatchObject({ code: 'not-decrypted', problem: { cause }, summary: { decrypted: 0 } });
    expect(`${error.message} ${error.hint}`).toMatch(words);
    expect(JSON.stringify(error)).not.toMatch(/horse|other|first"/);
  });
});

describe('a run that gave what was asked for tells of the rest', () => {
  const causes = ({ networks }) => networks.map(({ ssid, problem }) => [ssid, problem?.cause]);

  test("a neighbour's network", async () => {
    expect(causes(await decode([...neighbour.all, ...home.all]))).toEqual([
      ['home', undefined],
      ['next door', 'wrong-passphrase'],
    ]);
  });

  test('an encrypted network beside an open one, with no keys', async () => {
    expect(causes(await decode([...open.all, home.beacon, home.data], {}))).toEqual([
      ['cafe', undefined],
      ['home', 'no-key'],
    ]);
  });

  test('frames from before the handshake', async () => {
    const { networks } = await decode([home.network.group.send(datagram(0)), ...home.all]);
    expect(networks).toMatchObject([
      { decrypted: 1, dropped: { 'no-key': 1 }, problem: { cause: 'no-handshake' } },
    ]);
  });

  test('a station that got the passphrase right at its second try is no problem', async () => {
    const mistyped = session({ passphrase: 'correct house' }).handshake.slice(0, 2);
    expect(causes(await decode([home.beacon, ...mistyped, ...unnamed]))).toEqual([['home', undefined]]);
  });
});

test.for([
  [{ passphrases: ['seven77'] }, 'invalid-passphrase', /8 to 63 characters.*has 7/],
  [{ pmks: ['abcd'] }, 'invalid-argument', /PMK has 64 or 96 or 128 hex digits, and this one has 4/],
  [{ tks: ['xyz'] }, 'invalid-argument', /not whole bytes of hex/],
  [{ wepKeys: ['010203'] }, 'invalid-argument', /10 or 26 hex digits/],
  [{ passphrases: Array(17).fill('passphrase') }, 'limit-exceeded', /17 passphrases, and the limit is 16/],
])('keys of the wrong form are refused: %#', async ([keys, code, message]) => {
  expect(await failureOf(decode(home.all, keys))).toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});
