import { readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { ElementId, buildElement } from '../../src/ieee80211/elements.js';
import { buildManagementFrame } from '../../src/ieee80211/management-frame.js';
import { packetsOf, pcap } from './containers.js';
import { HOME_KEYS, decode } from './decoding.js';
import { PASSPHRASE, StagedNetwork, datagram } from './staged-network.js';

function joined(options) {
  const network = new StagedNetwork(options);
  const station = network.station();
  return { network, station, opening: [network.beacon(), ...station.handshake()] };
}

async function expectAll(frames, serials, keys) {
  const decoded = await decode(frames, keys);
  expect({ serials: decoded.serials, dropped: decoded.dropped }).toEqual({ serials, dropped: {} });
  return decoded;
}

test.for([
  ['CCMP-128', 'TKIP'],
  ['TKIP', 'WEP-104'],
  ['GCMP-256', 'CCMP-128'],
])('%s with %s for the group, through a group rekey', async ([cipher, groupCipher]) => {
  const { network, station, opening } = joined({ cipher, groupCipher });
  const oldKey = network.group.key;
  const before = [
    station.up.send(datagram(1)),
    station.down.send(datagram(2)),
    network.group.send(datagram(3)),
  ];
  network.newGroupKey();
  const rekey = station.groupHandshake();
  const after = [network.group.send(datagram(4)), network.group.send(datagram(5), { key: oldKey })];
  const { networks } = await expectAll([...opening, ...before, ...rekey, ...after], [1, 2, 3, 4, 5]);
  expect(networks).toMatchObject([
    { ssid: 'home', ciphers: [cipher, groupCipher], handshakes: 1, problem: null },
  ]);
});

test('a rekey inside encrypted frames, and a straggler under the old key', async () => {
  const { station, opening } = joined();
  const frames = [...opening];
  for (const serial of [0, 3, 6]) {
    const oldKey = station.up.key;
    frames.push(...station.handshake(), station.up.send(datagram(serial)));
    frames.push(
      station.up.send(datagram(serial + 1), { key: oldKey }),
      station.up.send(datagram(serial + 2)),
    );
  }
  const { networks } = await expectAll(frames, [0, 1, 2, 3, 4, 5, 6, 7, 8]);
  expect(networks[0].handshakes).toBe(4);
});

test('a station that roams between two access points', async () => {
  const [first, second] = [1, 2].map((number) => joined({ number }));
  const { networks } = await expectAll(
    [
      ...[...first.opening, first.station.up.send(datagram(1))],
      ...[...second.opening, second.station.up.send(datagram(2)), first.station.down.send(datagram(3))],
    ],
    [1, 2, 3],
  );
  expect(networks.map(({ bssid, decrypted }) => [bssid, decrypted])).toEqual([
    [first.network.bssid, 2],
    [second.network.bssid, 1],
  ]);
});

test('frames out of order are each delivered once', async () => {
  const { station, opening } = joined();
  const sent = [0, 1, 2, 3].map((serial) => station.down.send(datagram(serial)));
  const retried = (frame) => Buffer.from(frame).fill(frame[1] | 0x08, 1, 2);
  const heard = [sent[0], sent[2], sent[3], retried(sent[1]), retried(sent[2]), sent[0]];
  const { serials, dropped } = await decode([...opening, ...heard]);
  expect({ serials, dropped }).toEqual({ serials: [0, 2, 3, 1], dropped: { duplicate: 1, replay: 1 } });
});

test('a handshake that is heard again does not let old frames in again', async () => {
  const { station, opening } = joined();
  const frame = station.up.send(datagram(1));
  const { serials, dropped, networks } = await decode([...opening, frame, ...opening, frame]);
  expect([serials, dropped.replay, networks[0].handshakes]).toEqual([[1], 1, 1]);
});

test('nothing is delivered that fails its integrity check', async () => {
  for (const cipher of ['CCMP-128', 'GCMP-128', 'TKIP']) {
    const { station, opening } = joined({ cipher });
    const [forged, whole] = [1, 2].map((serial) => station.up.send(datagram(serial)));
    forged[50] ^= 1;
    const { serials, dropped } = await decode([...opening, forged, whole]);
    expect({ serials, dropped }).toEqual({ serials: [2], dropped: { 'decrypt-failed': 1 } });
  }
});

test('hundreds of stations whose handshakes interleave', async () => {
  const network = new StagedNetwork();
  const stations = Array.from({ length: 300 }, (_, number) => network.station(number));
  const handshakes = stations.map((station) => station.handshake());
  const messages = [0, 1, 2, 3].flatMap((step) => handshakes.map((frames) => frames[step]));
  const traffic = stations.map((station, serial) => station.up.send(datagram(serial)));
  await expectAll([network.beacon(), ...messages, ...traffic], [...stations.keys()]);
});

describe('a handshake with gaps', () => {
  test.for([
    ['1 and 2', [0, 1]],
    ['2 and 3', [1, 2]],
    ['2 before 1', [1, 0]],
  ])('needs only messages %s', async ([, heard]) => {
    const { station, opening } = joined();
    await expectAll(
      [opening[0], ...heard.map((step) => opening[1 + step]), station.up.send(datagram(1))],
      [1],
    );
  });

  test('can do with 3 and a message 4 that repeats the nonce', async () => {
    const network = new StagedNetwork();
    const station = network.station();
    const request = buildManagementFrame({
      ...{ type: 'association-request', capability: 0, listenInterval: 1, currentAp: null },
      ...{ destination: network.bssid, source: station.address, bssid: network.bssid },
      elements: Buffer.concat([buildElement(ElementId.ssid, network.ssid), network.rsnElement]),
    });
    const messages = station.handshake({ nonceInMessage4: true }).slice(2);
    await expectAll(
      [request, ...messages, station.up.send(datagram(1)), network.group.send(datagram(2))],
      [1, 2],
    );
  });

  test('may answer an earlier message 1', async () => {
    const { station, opening } = joined();
    const frame = station.up.send(datagram(1));
    station.up.key = station.down.key = null;
    await expectAll([opening[0], opening[1], station.handshake()[0], opening[2], frame], [1]);
  });
});

describe("the network's name", () => {
  test('may come after the handshake', async () => {
    const { network, station, opening } = joined();
    const traffic = [station.up.send(datagram(1)), network.group.send(datagram(2))];
    await expectAll([...opening.slice(1), opening[0], ...traffic], [1, 2]);
  });

  test.for([0, 4])('comes from a probe response if beacons have %i zeros in its place', async (zeros) => {
    const { network, station, opening } = joined();
    const hidden = network.beacon({ ssid: Buffer.alloc(zeros) });
    const naming = [hidden, network.beacon({ type: 'probe-response' }), hidden];
    await expectAll([...naming, ...opening.slice(1), station.up.send(datagram(1))], [1]);
  });

  test('may change, and may be any bytes', async () => {
    const { station, opening } = joined({ ssid: Buffer.from('fffe1b41', 'hex') });
    const { networks } = await expectAll(
      [new StagedNetwork().beacon(), ...opening, station.up.send(datagram(1))],
      [1],
    );
    expect(networks[0]).toMatchObject({ ssid: '\\xFF\\xFE\\x1BA', ssidHex: 'fffe1b41' });
  });

  test('can be given', async () => {
    const { station, opening } = joined();
    await expectAll([...opening.slice(1), station.up.send(datagram(1))], [1], {
      ...HOME_KEYS,
      ssids: ['x', 'home'],
    });
  });
});

describe('keys', () => {
  const spaced = (bytes, mark) => bytes.toString('hex').toUpperCase().match(/../g).join(mark);

  test('of several networks at once', async () => {
    const wepKey = Buffer.from('0102030405', 'hex');
    const wep = new StagedNetwork({ number: 3, cipher: 'WEP-40', wepKey });
    const [home, work] = [joined(), joined({ number: 2, ssid: 'work', passphrase: 'battery staple' })];
    const traffic = [home.station, work.station, wep.station()].map(({ up }, serial) =>
      up.send(datagram(serial)),
    );
    const keys = { passphrases: ['battery staple', PASSPHRASE], wepKeys: ['s:other', '01-02-03-04-05'] };
    await expectAll([...home.opening, ...work.opening, ...traffic], [0, 1, 2], keys);
  });

  test('a PSK in place of the passphrase, or a PMK, needs no name', async () => {
    const { network, station, opening } = joined();
    const frames = [...opening.slice(1), station.up.send(datagram(1))];
    await expectAll(frames, [1], { passphrases: [network.pmk.toString('hex')] });
    await expectAll(frames, [1], { pmks: [spaced(network.pmk, ':')] });
  });

  test.for([
    ['802.1X', 'CCMP-128', 32],
    ['802.1X-SUITE-B-192', 'GCMP-256', 48],
  ])('the MSK of %s', async ([akm, cipher, length]) => {
    const msk = Buffer.from([...Array(64).keys()]);
    const { station, opening } = joined({ akm, cipher, pmk: msk.subarray(0, length) });
    await expectAll([...opening, station.up.send(datagram(1))], [1], { pmks: [msk] });
  });

  test.for(['CCMP-128', 'GCMP-128', 'CCMP-256', 'GCMP-256', 'TKIP'])(
    'temporal keys of %s',
    async (cipher) => {
      const { network, station } = joined({ cipher });
      const frames = [station.up, station.down, network.group].map((sender, serial) =>
        sender.send(datagram(serial)),
      );
      await expectAll(frames, [0, 1, 2], { tks: [spaced(station.ptk.tk, '-'), network.group.key.bytes] });
    },
  );
});

describe('recordings of hostapd and wpa_supplicant', () => {
  const recording = (name) => readFileSync(path.join(import.meta.dirname, 'recordings', name));
  /** The marker byte of each ping, with `*` behind it for a broadcast. */
  const pingsOf = ({ packets }) =>
    packets
      .filter(({ bytes, cipher }) => cipher && bytes.readUInt16BE(12) === 0x0800)
      .map(({ bytes }) => bytes.at(-1).toString(16) + (bytes[0] === 0xff ? '*' : ''))
      .join(' ');
  const passphrases = ['lab passphrase'];
  const BOTH_LINKS = 'a1 a1 a1 a1 a1* b2 b2 b2 b2 b2*';

  test('a fast transition, with the group key of the new access point', async () => {
    const decoded = await decode(recording('ft-roam.pcap'), { passphrases });
    expect(pingsOf(decoded)).toBe(BOTH_LINKS);
    expect(decoded.networks.map(({ handshakes }) => handshakes)).toEqual([1, 1]);
  });

  test.for([
    ['request', 0x20, BOTH_LINKS],
    ['response', 0x30, BOTH_LINKS.slice(0, -4)],
  ])('a fast transition whose reassociation %s was missed', async ([, kind, pings]) => {
    const packets = [...packetsOf(recording('ft-roam.pcap'))].map(({ bytes }) => bytes);
    const heard = packets.filter((bytes) => bytes[bytes.readUInt16LE(2)] !== kind);
    expect(heard).toHaveLength(packets.length - 1);
    expect(pingsOf(await decode(pcap(heard, { linkType: 127 }), { passphrases }))).toBe(pings);
  });

  test.for([
    ['SHA-384', 'owe-20'],
    ['SHA-512', 'owe-21'],
  ])('a handshake under %s', async ([, name]) => {
    const pmks = [recording(`${name}.pmk`).toString()];
    expect(pingsOf(await decode(recording(`${name}.pcap`), { pmks }))).toBe('a1 a1 a1 a1 a1*');
  });
});
