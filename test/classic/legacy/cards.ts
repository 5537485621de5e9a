/** Drivers as tables of rules. `w` comes from `wireFor`. */
import { hex } from '../../support/bytes.js';

export const AP = '02:11:22:33:44:55';
export const PEER = '02:00:00:00:0a:01';
export const RSN = hex('30140100 000fac04 0100 000fac04 0100 000fac02 0100');
export const WPA = hex('dd1a0050f2010100 0050f202 0200 0050f202 0050f204 0100 0050f202');

/** `struct iw_range`; `changes` replace fields by their offset. */
export function range(w, changes = {}) {
  const fields = {
    15: w.u8(0x4d),
    16: [0x2628_0074, 0x0000_0402, 0, 0, 0x3d].map(w.u32),
    40: w.u32(3),
    44: w.quality(92, 100, 100, 7),
    48: w.quality(46, 50, 10, 7),
    52: w.u8(4),
    56: [1e6, 2e6, 5.5e6, 11e6].map(w.u32),
    200: [0, 65_535_000, 1000, 65_535_000].map(w.u32),
    216: [0x1000, 0x2001, 0x3300].map(w.u16),
    222: [5, 13, 16].map(w.u16),
    238: [3, 4, 2].map(w.u8),
    242: w.u16(0),
    244: w.u8(3),
    248: [0, 15, 23].map(w.u32),
    280: [22, 21].map(w.u8),
    282: [0x3000, 0x1000, 0x2000].map(w.u16),
    288: [0, 65_535, 500, 65_535_000].map(w.u32),
    304: [w.u16(11), w.u8(3)],
    308: [w.float(241_200_000, 1, 1), w.float(2437, 6, 6), w.float(246_200_000, 1, 11)],
    564: w.u32(0x1f),
    568: [w.u32(1), w.u32(5), w.u16(0)],
    580: [0x36, 3].map(w.u32),
  };
  return w.pointed(0x8b0b, w.struct(588, { ...fields, ...changes }));
}

export function scanRecords(w) {
  const rates = [1, 2, 5.5, 11, 6, 9, 12, 18, 24, 36, 48].map((mbps) => w.param(mbps * 1e6));
  return w.join(
    w.record(0x8b15, w.address(AP)),
    w.variableRecord(0x8b1b, 'caf\xc3\xa9', 1),
    w.record(0x8b01, w.padded('IEEE 802.11bg', 16)),
    w.record(0x8b07, w.u32(3)),
    w.record(0x8b05, w.float(6)),
    w.record(0x8b05, w.float(243_700_000, 1)),
    w.variableRecord(0x8b2b, '', 0x0800),
    w.record(0x8b21, rates),
    w.record(0x8c01, w.quality(70, 90, 12, 7)),
    w.variableRecord(0x8c02, 'bcn_int=100'),
    w.variableRecord(0x8c05, w.join(RSN, WPA, hex('dd03aabbcc'))),

    w.record(0x8b15, w.address(PEER)),
    w.record(0x8b03, w.param(0xbeef)),
    w.variableRecord(0x8b1b, '', 0),
    w.record(0x8b07, w.u32(1)),
    w.record(0x8b05, w.float(2462, 6, 0, 1)),
    w.variableRecord(0x8b2b, '', 0x8000),
    w.record(0x8b21, w.param(2e6)),
    w.record(0x8c01, w.quality(30, 190, 160, 0x08)),
    w.variableRecord(0x8c02, `rsn_ie=${RSN.toString('hex')}`),

    w.record(0x8b15, w.address('00:00:00:00:00:00')),
    w.record(0x8b03, w.param(0, { disabled: 1 })),
    w.variableRecord(0x8b1b, 'second', 2),
    w.record(0x8b07, w.u32(9)),
    w.variableRecord(0x8b2b, '', 0x6003),
    w.record(0x8b2f, w.param(0x7f)),
    w.record(0x8b23, w.param(500)),
    w.record(0x8b77, w.u32(0)),
  );
}

export function privateCommands(w) {
  const declare = (code, takes, returns, name) =>
    w.join(w.u32(code), w.u16(takes), w.u16(returns), w.padded(name, 16));
  const table = [
    declare(0x8be0, 0, 0, 'reset'),
    declare(0x8be1, 0, 0x4801, 'get_mode'),
    declare(0x8be2, 0x4802, 0, 'set_window'),
    declare(0x8be3, 0, 0x2050, 'get_version'),
    declare(0x8be4, 0x2008, 0, 'set_name'),
    declare(0x8be5, 0, 0x1010, 'get_histogram'),
    declare(0x8be6, 0x1004, 0, 'set_bytes'),
    declare(0x8be7, 0, 0x5003, 'get_hops'),
    declare(0x8be8, 0x5002, 0, 'set_hops'),
    declare(0x8be9, 0, 0x6004, 'get_acl'),
    declare(0x8bea, 0x6801, 0, 'add_acl'),
    declare(0x8beb, 0x2010, 0x4802, 'probe'),
    declare(0x8bec, 0x4801, 0, ''),
    declare(1, 0x4801, 0, 'beacon'),
    declare(0x8bed, 0, 0x4801, ''),
    declare(1, 0, 0x4801, 'get_beacon'),
    declare(0x8bee, 0x2020, 0, ''),
    declare(7, 0x2020, 0, 'country'),
    declare(9, 0x1801, 0, 'orphan'),
    declare(0x8bef, 0, 0x2810, 'get_fixed_text'),
    declare(0x8bf1, 0, 0x4801, 'get_broken'),
  ];
  return [
    w.pointed(0x8b0d, w.join(table), { length: table.length, needed: table.length }),
    w.inline(0x8be0, '', { logged: 0 }),
    w.inline(0x8be1, w.u32(-3)),
    w.inline(0x8be2, '', { logged: 8 }),
    w.pointed(0x8be3, 'firmware 1.2\0'),
    w.pointed(0x8be4, '', { logged: 1 }),
    w.pointed(0x8be5, hex('00 01 80 ff')),
    w.pointed(0x8be6, '', { logged: 1 }),
    w.pointed(0x8be7, w.join(w.float(2412, 6), w.float(915, 6), w.float(5)), { length: 3 }),
    w.pointed(0x8be8, '', { logged: 8 }),
    w.pointed(0x8be9, w.join(w.address(AP), w.address(PEER)), { length: 2 }),
    w.inline(0x8bea, '', { logged: 8 }),
    w.pointed(0x8beb, '', { logged: 1, offset: 0, inside: w.join(w.u32(7), w.u32(8)) }),
    w.inline(0x8bec, '', { logged: 8 }),
    w.inline(0x8bed, w.u32(100), { logged: 4 }),
    w.pointed(0x8bee, '', { logged: 1 }),
    w.inline(0x8bef, 'exactly 16 bytes'),
    w.inline(0x8bf1, '', { error: 'EIO' }),
  ];
}

/** Takes every set, and logs it. */
export function obliging(w) {
  const inline = { 0x8b00: 0, 0x8b06: 4 };
  for (const code of [0x8b02, 0x8b04, 0x8b08, 0x8b14, 0x8b20, 0x8b22, 0x8b24, 0x8b26, 0x8b28, 0x8b2c, 0x8b2e])
    inline[code] = 8;
  const pointed = { 0x8b10: 16, 0x8b12: 28, 0x8b18: 1, 0x8b1a: 1, 0x8b1c: 1, 0x8b2a: 1 };
  return [
    ...Object.entries(inline).map(([code, logged]) => w.inline(Number(code), '', { logged })),
    ...Object.entries(pointed).map(([code, logged]) => w.pointed(Number(code), '', { logged })),
  ];
}

/** Answers to its name, and to nothing else. */
export const bareCard = (w) => [w.inline(0x8b01, w.padded('WaveLAN', 16))];

/** Has all that a driver of the year 2005 could have. */
export function richCard(w) {
  const when = (mask, flags) => ({ when: { mask, flags } });
  const extendedKey = w.struct(56, {
    0: w.u32(5),
    20: w.address(AP),
    36: [w.u16(3), w.u16(16)],
    40: 'sixteen byte key',
  });
  return [
    w.inline(0x8b01, w.padded('IEEE 802.11-DS', 16)),
    range(w),
    w.inline(0x8b03, w.param(0xabc, { fixed: 1 })),
    w.inline(0x8b05, w.float(6, 0, 0, 1)),
    w.inline(0x8b07, w.u32(2)),
    w.inline(0x8b09, w.param(1, { fixed: 1 })),
    w.pointed(
      0x8b0f,
      w.struct(32, { 2: w.quality(60, 70, 10, 3), 8: [1, 2, 3, 4, 5, 0xffff_fffe].map(w.u32) }),
    ),
    w.pointed(
      0x8b11,
      w.join(w.address(AP), w.address(PEER), w.quality(50, 60, 5, 7), w.quality(0, 0, 0, 0)),
      { length: 2 },
    ),
    w.pointed(0x8b13, w.struct(28, { 21: w.u8(20), 25: w.u8(80) }), { length: 1 }),
    w.inline(0x8b15, w.address(AP)),
    w.pointed(
      0x8b17,
      w.join(w.address(AP), w.address(PEER), w.quality(1, 2, 3, 7), w.quality(4, 200, 160, 0)),
      { length: 2, flags: 1 },
    ),
    w.pointed(0x8b19, scanRecords(w)),
    w.pointed(0x8b1b, 'lab \xff\\x41z', { flags: 1 }),
    w.pointed(0x8b1d, 'HERMES I'),
    w.inline(0x8b21, w.param(2e6, { fixed: 1, flags: 2 }), when(2, 2)),
    w.inline(0x8b21, w.param(11e6, { fixed: 1 })),
    w.inline(0x8b23, w.param(500)),
    w.inline(0x8b25, w.param(2346, { fixed: 1 })),
    w.inline(0x8b27, w.param(15, { fixed: 1 })),
    w.inline(0x8b29, w.param(512_000, { flags: 0x2000 }), when(0x2000, 0x2000)),
    w.inline(0x8b29, w.param(4, { flags: 0x1002 }), when(2, 2)),
    w.inline(0x8b29, w.param(8, { flags: 0x1001 })),
    w.pointed(0x8b2b, '', { flags: 0x8001, ...when(0xff, 1) }),
    w.pointed(0x8b2b, 'thirteen byte', { flags: 0x0803, ...when(0xff, 3) }),
    w.pointed(0x8b2b, 'hello', { flags: 0x4002 }),
    w.inline(0x8b2d, w.param(1500, { flags: 0x2300 }), when(0x2000, 0x2000)),
    w.inline(0x8b2d, w.param(2_000_000, { flags: 0x1102 }), when(2, 2)),
    w.inline(0x8b2d, w.param(100_000, { flags: 0x1101 })),
    w.inline(0x8b2f, w.param(0x26, { fixed: 1 })),
    w.pointed(0x8b31, WPA),
    w.inline(0x8b33, '', { error: 'EINVAL', ...when(0xfff, 9) }),
    w.inline(0x8b33, w.param(0), when(0xfff, 4)),
    w.inline(0x8b33, w.param(0x2e)),
    w.pointed(0x8b35, w.struct(40, {}), { flags: 0x8002, ...when(0xff, 2) }),
    w.pointed(0x8b35, extendedKey, { flags: 0x2001 }),
    ...privateCommands(w),
    ...obliging(w),
  ];
}

/** Each item is the stream of one message. */
export function eventStreams(w) {
  return [
    w.record(0x8b19, w.u32(0), w.u32(0)),
    w.record(0x8b15, w.address(AP)),
    w.record(0x8b15, w.address('00:00:00:00:00:00')),
    w.join(w.record(0x8b02, w.param(0xabc)), w.record(0x8b02, w.param(0, { disabled: 1 }))),
    w.record(0x8b04, w.float(6, 0, 0, 1)),
    w.record(0x8b04, w.float(-1)),
    w.record(0x8b05, w.float(2412, 6)),
    w.record(0x8b06, w.u32(1)),
    w.variableRecord(0x8b1a, 'caf\xc3\xa9', 1),
    w.variableRecord(0x8b1b, 'other', 3),
    w.variableRecord(0x8b1a, '', 0),
    w.variableRecord(0x8b2a, '', 0x0800, 5),
    w.variableRecord(0x8b2a, '', 0x8800),
    w.variableRecord(0x8b2a, '', 0x4802),
    w.record(0x8b21, w.param(5.5e6)),
    w.record(0x8b01, w.padded('IEEE 802.11b', 16)),
    w.record(0x8c01, w.quality(10, 20, 30, 7)),
    ...[0x8c00, 0x8c03, 0x8c04].map((code) => w.record(code, w.address(PEER))),
    w.variableRecord(0x8c02, 'radar seen'),
    w.variableRecord(0x8b13, w.struct(28, { 0: w.address(PEER), 16: w.quality(5, 15, 9, 7) }), 0, 1),
    w.variableRecord(0x8c06, w.join(w.u32(0x25), w.address(PEER), hex('0102030405060708'))),
    w.variableRecord(0x8c07, RSN),
    w.variableRecord(0x8c08, WPA),
    w.variableRecord(0x8c09, w.join(w.u32(1), w.u32(2), w.address(AP))),
    w.record(0x8b07, w.u32(2)),
    w.record(0x8c42, w.u32(0)),
    w.record(0x8c03, w.u32(0)),
    w.variableRecord(0x8c02, 'the end'),
  ];
}
