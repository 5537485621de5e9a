import { describe, expect, test } from 'vitest';
import { parseDataFrame } from '../../../src/ieee80211/data-frame.js';
import { WEP_104 } from '../../../src/stack/crypto/wep.js';
import { hex } from '../../support/bytes.js';
import {
  AP,
  BROADCAST,
  CIPHER_NAMES,
  OTHER,
  STATION,
  TestInterface,
  WIRED,
  amsdu,
  connected,
  ethernet,
  keyOf,
  pattern,
  snap,
  uplink,
} from '../../support/data-path.js';

const MEMBER = { associated: true, authorized: true };
const PAYLOAD = hex('c0ffee');
const SNAP = 'aaaa03 000000 88b5 c0ffee';
const toStation = (length = 40, type?) => ethernet(STATION, WIRED, pattern(length), type);

describe('the header', () => {
  test('of a station names the access point, itself and the destination', () => {
    expect(connected().station.send(ethernet(WIRED, STATION, PAYLOAD))).toEqual([
      hex('0801 0000 020000000001 020000000002 020000000003 0000', SNAP),
    ]);
  });

  test('of an access point names the station, itself and the source', () => {
    expect(connected({ terms: { qos: true } }).ap.send(ethernet(STATION, WIRED, PAYLOAD))).toEqual([
      hex('8802 0000 020000000002 020000000001 020000000003 0000 0000', SNAP),
    ]);
  });

  test('in an ad-hoc cell ends with the BSSID', () => {
    const member = new TestInterface(STATION, { mode: 'ad-hoc', bssid: OTHER });
    expect(member.send(ethernet(WIRED, STATION, PAYLOAD))).toEqual([
      hex('0800 0000 020000000003 020000000002 020000000004 0000', SNAP),
    ]);
  });

  test('of a bridge has all four addresses', () => {
    const { station, ap } = connected({ terms: { fourAddress: true } });
    const air = station.send(ethernet(WIRED, OTHER, PAYLOAD));
    expect(air).toEqual([hex('0803 0000 020000000001 020000000002 020000000003 0000 020000000004', SNAP)]);
    ap.hear(...air);
    expect(ap.packets).toEqual([ethernet(WIRED, OTHER, PAYLOAD)]);
    expect(ap.takeAir()).toEqual([]);
  });
});

test.each([
  ['IPv4 gets RFC 1042', 0x0800, 'c0ffee', 'aaaa03 000000 0800 c0ffee'],
  ['IPX gets 802.1H', 0x8137, 'c0ffee', 'aaaa03 0000f8 8137 c0ffee'],
  ['AARP gets 802.1H', 0x80f3, 'c0ffee', 'aaaa03 0000f8 80f3 c0ffee'],
  ['802.3 keeps its own LLC', 4, '424203 00', '424203 00'],
  ['802.3 with AARP in RFC 1042 stays 802.3', 9, 'aaaa03 000000 80f3 00', 'aaaa03 000000 80f3 00'],
  ['802.3 with a foreign OUI stays 802.3', 9, 'aaaa03 080007 809b 00', 'aaaa03 080007 809b 00'],
])('%s, and comes back as it was', (_, type, payload, body) => {
  const { ap, station } = connected();
  const packet = ethernet(STATION, WIRED, hex(payload), type);
  const air = ap.send(packet);
  expect(parseDataFrame(air[0]).body).toEqual(hex(body));
  station.hear(...air);
  expect(station.packets).toEqual([packet]);
});

test("an 802.3 frame's padding is not sent", () => {
  expect(parseDataFrame(connected().ap.send(toStation(46, 5))[0]).body).toEqual(pattern(5));
});

test.each([
  ['best effort', 0x0800, '4500', 0],
  ['CS1', 0x0800, '4520', 1],
  ['lower effort', 0x0800, '4504', 1],
  ['AF41 with ECN', 0x0800, '458b', 4],
  ['EF', 0x0800, '45b8', 6],
  ['EF in IPv6', 0x86dd, '6b80', 6],
  ['a VLAN priority', 0x8100, 'a001 0800 45b8', 5],
  ['EF under a VLAN tag with none', 0x8100, '0001 0800 45b8', 6],
  ['a cut IP header', 0x0800, '45', 0],
  ['ARP', 0x0806, 'ffff', 0],
])('the priority of %s', (_, type, payload, tid) => {
  const { ap } = connected({ terms: { qos: true } });
  ap.path.send([ethernet(STATION, WIRED, hex(payload), type)], 0);
  expect(ap.sent[0].priority).toBe(tid);
  expect(parseDataFrame(ap.sent[0].mpdus[0]).qos.tid).toBe(tid);
});

test('sequence numbers run apart for each TID, and wrap', () => {
  const { ap } = connected({ terms: { qos: true } });
  const [voice, group] = [ethernet(STATION, WIRED, hex('45b8'), 0x0800), ethernet(BROADCAST, WIRED)];
  const numbers = (...packets) => ap.send(...packets).map((frame) => parseDataFrame(frame).sequence);
  expect(numbers(toStation(), voice, group, toStation(), group, voice)).toEqual([0, 0, 0, 1, 1, 1]);
  expect(ap.path.peer(STATION).nextSequence(6)).toBe(2);
  expect(numbers(...Array(4095).fill(voice)).slice(-2)).toEqual([4095, 0]);
});

test.each([
  // With its header, SNAP and FCS, a payload of 464 bytes makes a frame of 500.
  [{ rtsThreshold: 500 }, toStation(464), 'none'],
  [{ rtsThreshold: 500 }, toStation(465), 'rts'],
  [{ rtsThreshold: 500, fragmentThreshold: 400 }, toStation(1500), 'none'],
  [{ rtsThreshold: 0 }, ethernet(BROADCAST, WIRED), 'none'],
  [{ erpProtection: true }, toStation(), 'cts-to-self'],
  [{ erpProtection: true, rtsThreshold: 0 }, toStation(), 'rts'],
])('protection with %o (%#)', (settings, packet, protection) => {
  const { ap } = connected({ settings });
  ap.path.send([packet], 0);
  expect(ap.sent[0].protection).toBe(protection);
});

describe('fragments', () => {
  test.each([undefined, ...CIPHER_NAMES])(
    'under %s fill the threshold, to an even length, with the FCS',
    (cipher) => {
      const { ap } = connected({
        cipher,
        terms: { qos: true, fourAddress: true },
        settings: { fragmentThreshold: 257 },
      });
      const air = ap.send(toStation(2296));
      expect(new Set(air.slice(0, -1).map(({ length }) => length))).toEqual(new Set([252]));
      expect(
        air
          .map(parseDataFrame)
          .map(({ sequence, fragment, flags }) => [sequence, fragment, flags.includes('moreFragments')]),
      ).toEqual(air.map((_, index) => [0, index, index < air.length - 1]));
    },
  );

  test('are not made of a frame that just fits, or of one to a group', () => {
    const { ap } = connected({ settings: { fragmentThreshold: 500 } });
    expect(
      [toStation(464), toStation(465), ethernet(BROADCAST, WIRED, pattern(1500))].map(
        (packet) => ap.send(packet).length,
      ),
    ).toEqual([1, 2, 1]);
  });
});

describe('an A-MSDU', () => {
  const terms = { qos: true, maxAmsduLength: 200 };

  test('is made of packets that come together, up to the length that the peer takes', () => {
    const [first, second] = connected({ terms })
      .ap.send(...Array(4).fill(toStation()))
      .map(parseDataFrame);
    expect(first).toMatchObject({ qos: { amsdu: true }, source: AP, body: amsdu({}, {}, {}) });
    expect(second).toMatchObject({ qos: { amsdu: false }, source: WIRED, body: snap(), sequence: 1 });
  });

  test.each([
    ['TKIP', { cipher: 'TKIP' }, toStation(9)],
    ['fragmentation', { settings: { fragmentThreshold: 500 } }, toStation(9)],
    ['two priorities', {}, ethernet(STATION, WIRED, hex('45b8'), 0x0800)],
    ['two receivers', {}, ethernet(BROADCAST, WIRED)],
  ])('is not made with %s', (_, options, other) => {
    expect(connected({ terms, ...options }).ap.send(toStation(9), other)).toHaveLength(2);
  });
});

describe('an access point', () => {
  function bss(terms) {
    const { ap } = connected();
    ap.path.addPeer(OTHER, { ...MEMBER, ...terms });
    const hear = (destination) => {
      ap.hear(uplink({ destination }));
      return {
        up: ap.packets.splice(0).length,
        air: ap.takeAir().map((frame) => parseDataFrame(frame).receiver),
      };
    };
    return { ap, hear };
  }

  test('relays between its stations, unless told not to', () => {
    const { ap, hear } = bss();
    expect([OTHER, BROADCAST, WIRED].map(hear)).toEqual([
      { up: 0, air: [OTHER] },
      { up: 1, air: [BROADCAST] },
      { up: 1, air: [] },
    ]);
    ap.path.settings.relay = false;
    expect(hear(OTHER)).toEqual({ up: 1, air: [] });
    expect(ap.path.counters).toEqual({ rxPackets: 4, rxBytes: 4 * 54, txPackets: 2, txBytes: 2 * 54 });
  });

  test('gives a bridge what may be for somebody behind it', () => {
    const { hear } = bss({ fourAddress: true });
    expect([BROADCAST, WIRED, AP].map((to) => hear(to).air)).toEqual([[BROADCAST, OTHER], [OTHER], []]);
  });
});

test.each([
  ['malformed', 'ap', toStation().subarray(0, 13)],
  ['malformed', 'ap', toStation(10, 11)],
  ['too-long', 'ap', toStation(2297)],
  ['unknown-peer', 'ap', ethernet(OTHER, WIRED)],
  ['foreign-source', 'station', ethernet(WIRED, OTHER)],
  ['not-connected', 'station', ethernet(WIRED, STATION), (path) => path.removePeer(AP)],
  ['no-key', 'ap', toStation(), (path) => path.installKey(keyOf('CCMP-128', 0, 1))],
  [
    'key-exhausted',
    'ap',
    toStation(),
    (path) => path.installKey({ ...keyOf('CCMP-128'), peer: STATION, sendSequence: 2 ** 48 - 1 }),
  ],
])('a packet is dropped as %s', (reason, side, packet, prepare) => {
  const sender = connected()[side];
  prepare?.(sender.path);
  expect(sender.send(packet)).toEqual([]);
  expect(sender.path.txDrops.snapshot()).toEqual({ [reason]: 1 });
});

test("WEP's IVs wrap, and skip those that give the key away", () => {
  expect([0xffffff, 0x03feff, 0x0ffeff, 0x10feff].map(WEP_104.nextPacketNumber)).toEqual([
    0, 0x040000, 0x100000, 0x10ff00,
  ]);
});

test('WEP sends under the slot that was chosen last, and receives under all four', () => {
  const { ap, station } = connected();
  const keys = [0, 1, 2, 3].map((keyId) => keyOf(keyId % 2 ? 'WEP-40' : 'WEP-104', keyId, keyId));
  for (const key of keys) station.path.installKey(key);
  const air = keys.flatMap((key) => (ap.path.installKey(key), ap.send(toStation())));
  expect(air.map((frame) => frame[27] >> 6)).toEqual([0, 1, 2, 3]);
  expect(station.hear(...air)).toEqual(Array(4).fill('delivered'));
});
