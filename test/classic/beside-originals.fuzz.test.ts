/** Random calls and random drivers, beside the original programs. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openWextDevice } from '../../src/device/wext/wext-device.js';
import { needTool } from '../support/needs.js';
import { runOn } from './in-process.js';
import { AP, RSN, WPA, bareCard, range, richCard } from './legacy/cards.js';
import { portFor, preloadedDriver } from './legacy/driver.js';
import { steady } from './legacy/originals.js';
import { HOST_ABI, wireFor } from './legacy/wire.js';

const w = wireFor(HOST_ABI);
const driver = preloadedDriver();

/** Shrinking would start the original thousands of times, and the difference reads well enough without. */
const check = (property) => fc.assert(property, { endOnFailure: true, interruptAfterTimeLimit: 40_000 });

async function expectAlike(context, rules, call) {
  const original = await driver.run(rules, needTool(context, call[0]), call.slice(1));
  const port = portFor(rules);
  const { status, stdout, stderr } = await runOn(openWextDevice('lo', port), call);
  expect(steady({ status, stdout, stderr, requests: port.requests })).toEqual(
    steady({ ...original, stdout: original.stdout.replaceAll('Bit Rate:', 'Bit Rate=') }),
  );
}

const oneOf = (words) => fc.constantFrom(...words.trim().split(/\s+/));
const anyBits = (...bits) => fc.subarray(bits).map((chosen) => chosen.reduce((all, bit) => all | bit, 0));
const flag = fc.constantFrom(0, 1);
const byte = fc.oneof(fc.constantFrom(0, 63, 64, 100, 101), fc.integer({ min: 0, max: 255 }));
// With all three parts invalid, the original prints what was in its buffer before.
const qualityFlags = fc.nat(255).filter((flags) => (flags & 0x70) !== 0x70);
const quality = fc.tuple(byte, byte, byte, qualityFlags).map((bytes) => w.quality(...bytes));
const amount = fc.oneof(
  fc.constantFrom(0, 1, 999, 1000, 1e6, 1_234_565, 1_234_575),
  fc.integer({ min: 1, max: 2 ** 31 - 1 }),
);

const NUMBERS = '0 1 6 010 0x1F 5.5 .5 1e3 2x +3 7k 300m 20u 2346';
const VALUES = {
  essid: 'on OFF any - -- lab a\\x41\\x0 [1] [2] [0] [255] [0x10] 123456789012345678901234567890123',
  mode: 'auto Ad-Hoc adhoc MANaged ma mast repeater sec monitoring mesh 0 6 7 -1 03 2x',
  'freq channel': `auto fixed AUTO 2.412G 5.18G 2412M 915M 2.4125G 58.32G 2.412g -1 ${NUMBERS}`,
  'rate bit': `auto fixed unicast broadcast 54M 5.5M 1G 11m ${NUMBERS}`,
  'key enc':
    'on off open restr restricted rest temp [1] [2] [255] s:hello s: 0102-0304-05 123 1-2-3 a:b;c.d,e 0x12 12- -1 1--2 face l:a:b',
  power: `on off min max period timeout saving all unic unicast uni multi force repeat repeater ${NUMBERS}`,
  nickname: 'me 12345678901234567890123456789012 123456789012345678901234567890123',
  nwid: 'on off any beef 0xBEEF 12z z -1',
  txpower: 'on off auto fixed 15 15dBm 30mW 1m 100mw 010 20.5 x',
  sens: `-80 x ${NUMBERS}`,
  retry: `off min max short long limit lifetime ${NUMBERS}`,
  'rts frag': `off auto fixed on -5 ${NUMBERS}`,
  modulation: 'auto fixed 11g 11A cck 11+ custom 11n',
  'commit c r e mod bitrate F PO tx': 'auto off',
};

const phrase = fc.oneof(
  ...Object.entries(VALUES).map(([keywords, values]) =>
    fc.tuple(oneOf(keywords), fc.array(oneOf(values), { maxLength: 4 })).map((parts) => parts.flat()),
  ),
);

test('iwconfig reads its arguments as the original does', async (context) => {
  const tables = fc.record({
    216: fc.array(fc.constantFrom(0, 4).map(w.u16), { minLength: 2, maxLength: 2 }),
    242: fc.constantFrom(0, 1, 2).map(w.u16),
    286: fc.constantFrom(0, 4).map(w.u16),
    576: fc.constantFrom(0, 4).map(w.u16),
  });
  await check(
    fc.asyncProperty(fc.array(phrase, { minLength: 1, maxLength: 2 }), tables, (phrases, changes) =>
      expectAlike(context, [range(w, changes), ...richCard(w)], ['iwconfig', 'lo', ...phrases.flat()]),
    ),
  );
});

const parameter = (value, flags = fc.constant(0)) =>
  fc.tuple(value, fc.record({ fixed: flag, disabled: flag, flags })).map((fields) => w.param(...fields));
const inline = (code, inside, more) => inside.map((bytes) => w.inline(code, bytes, more));
const pointed = (code, data, flags) =>
  fc.tuple(data, flags).map(([bytes, bits]) => w.pointed(code, bytes, { flags: bits }));
const bytes = (maxLength) => fc.uint8Array({ maxLength }).map((array) => Buffer.from(array));
const name = fc.oneof(bytes(32), fc.array(oneOf('\\ x 4 f " \0'), { maxLength: 9 }).map(w.join));
const oneBit = (...bits) => fc.constantFrom(...bits);
const retryFlags = fc.tuple(oneBit(0, 0x1000, 0x2000), anyBits(1, 2, 4, 0x10, 0x20)).map(([a, b]) => a | b);
const powerFlags = fc
  .tuple(oneBit(0, 0x1000, 0x2000, 0x4000), oneBit(0, 0x100, 0x200, 0x300, 0x400, 0x800), anyBits(1, 2, 4))
  .map(([a, b, c]) => a | b | c);

/** A driver that is asked for a type of value answers with that type. */
const byType = (code, types, modifiers) =>
  types.map((type) =>
    inline(
      code,
      parameter(
        amount,
        modifiers.map((bits) => bits | type),
      ),
      { when: { mask: 0xf000, flags: type } },
    ),
  );

const ANSWERS = [
  fc
    .record({
      15: byte.map(w.u8),
      16: fc.array(fc.nat().map(w.u32), { minLength: 6, maxLength: 6 }),
      44: quality,
      216: fc
        .tuple(
          anyBits(0x1000, 1, 2, 4),
          anyBits(0x2000, 1, 4),
          anyBits(0x100, 0x200, 0x400, 0x800, 0x1000, 0x2000, 0x4000),
        )
        .map((all) => all.map(w.u16)),
      238: fc.tuple(oneBit(0, 1, 3, 9), oneBit(0, 1, 4)).map((all) => all.map(w.u8)),
      242: oneBit(0, 1, 2).map(w.u16),
      248: fc.constant([1, 15, 23].map(w.u32)),
      282: fc
        .tuple(anyBits(0x1000, 0x2000), anyBits(0x1000, 1, 0x10), anyBits(0x2000, 1, 4))
        .map((all) => all.map(w.u16)),
      564: anyBits(1, 2, 4, 8, 16).map(w.u32),
      576: anyBits(0x4000, 1, 4).map(w.u16),
      580: fc.tuple(byte, oneBit(0, 3)).map((all) => all.map(w.u32)),
    })
    .map((changes) => range(w, changes)),
  inline(0x8b03, parameter(amount)),
  inline(
    0x8b05,
    fc
      .tuple(oneBit([1, 0], [5, 0], [2437, 6], [915_250, 3]), flag)
      .map(([[m, e], fixed]) => w.float(m, e, 0, fixed)),
  ),
  inline(0x8b07, fc.nat(8).map(w.u32)),
  inline(0x8b09, parameter(fc.integer({ min: -99, max: 99 }))),
  pointed(
    0x8b0f,
    quality.map((bytes) => w.struct(32, { 2: bytes, 8: [1, 2, 3, 4, 5, 6].map(w.u32) })),
    flag,
  ),
  inline(0x8b15, oneOf(`${AP} 00:00:00:00:00:00 ff:ff:ff:ff:ff:ff 44:44:44:44:44:44`).map(w.address)),
  pointed(0x8b1b, name, oneBit(0, 1, 2)),
  pointed(0x8b1d, name, flag),
  inline(0x8b21, parameter(amount)),
  inline(0x8b23, parameter(amount)),
  inline(0x8b25, parameter(amount)),
  inline(0x8b27, parameter(fc.integer({ min: 1, max: 40 }), oneBit(0, 1, 2))),
  ...byType(0x8b29, [0x1000, 0x2000], anyBits(1, 2, 4, 0x10)),
  inline(0x8b29, parameter(amount, retryFlags), { when: { mask: 0xf000, flags: 0 } }),
  pointed(0x8b2b, bytes(16), anyBits(1, 2, 0x400, 0x800, 0x2000, 0x4000, 0x8000)),
  ...byType(0x8b2d, [0x1000, 0x2000, 0x4000], anyBits(1, 2, 4)),
  inline(0x8b2d, parameter(amount, powerFlags), { when: { mask: 0xf000, flags: 0 } }),
  inline(0x8b2f, parameter(byte)),
  inline(0x8b33, parameter(byte)),
];

const CALLS = [
  'iwconfig lo',
  ...'freq rate keys power txpower retry event auth modulation'.split(' ').map((word) => `iwlist lo ${word}`),
  ...'-- -r -s -fs -c -m -ms'.split(' ').map((option) => `iwgetid ${option} lo`),
];

test.for(['iwconfig', 'iwlist', 'iwgetid'])(
  '%s shows any driver as the original does',
  async (tool, context) => {
    const [tables, ...others] = ANSWERS;
    const answers = fc.tuple(tables, ...others.map((answer) => fc.option(answer)));
    const calls = fc.constantFrom(...CALLS.filter((call) => call.startsWith(tool)));
    await check(
      fc.asyncProperty(answers, calls, (rules, call) =>
        expectAlike(context, [...rules.filter(Boolean), ...bareCard(w)], call.split(' ')),
      ),
    );
  },
);

test('iwlist shows damaged WPA elements as the original does', async (context) => {
  const damaged = fc
    .tuple(fc.constantFrom(RSN, WPA), fc.nat(28), fc.array(fc.tuple(fc.nat(27), fc.nat(2)), { maxLength: 2 }))
    .map(([element, length, changes]) => {
      const copy = Buffer.from(element.subarray(0, 2 + length));
      for (const [offset, value] of changes) copy[offset] = value;
      copy[1] = copy.length - 2;
      return copy;
    });
  await check(
    fc.asyncProperty(fc.array(damaged, { minLength: 1, maxLength: 2 }), (elements) =>
      expectAlike(context, [w.pointed(0x8b31, w.join(elements)), ...bareCard(w)], ['iwlist', 'lo', 'genie']),
    ),
  );
});
