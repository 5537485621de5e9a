import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { buildControlFrame, parseControlFrame } from '../../src/ieee80211/control-frame.js';
import { buildDataFrame, parseDataFrame } from '../../src/ieee80211/data-frame.js';
import { hex } from '../support/bytes.js';

const [A, B, C, D] = [1, 2, 3, 4].map((last) => `02:00:00:00:00:0${last}`);
const PLAIN = {
  receiver: A,
  transmitter: B,
  sequence: 0x123,
  fragment: 4,
  durationUs: 44,
  flags: [],
  body: hex('c0ffee'),
};
const START = '2c00 020000000001 020000000002 020000000003 3412';

const DATA_FRAMES = [
  [hex('0800', START, 'c0ffee'), { ...PLAIN, direction: 'direct', destination: A, source: B, bssid: C }],
  [
    hex('084d', START, 'c0ffee'),
    {
      ...PLAIN,
      direction: 'toAccessPoint',
      destination: C,
      source: B,
      flags: ['moreFragments', 'retry', 'protected'],
    },
  ],
  [
    hex('4811', START),
    {
      ...PLAIN,
      direction: 'toAccessPoint',
      destination: C,
      source: B,
      flags: ['powerManagement'],
      body: null,
    },
  ],
  [
    hex('8802', START, '2500 c0ffee'),
    {
      ...PLAIN,
      direction: 'fromAccessPoint',
      destination: A,
      source: C,
      qos: { tid: 5, noAck: true, amsdu: false },
    },
  ],
  [
    hex('8883', START, '020000000004 8d00 78563412 c0ffee'),
    {
      ...PLAIN,
      direction: 'fourAddress',
      destination: C,
      source: D,
      qos: { tid: 13, noAck: false, amsdu: true, htControl: 0x12345678 },
    },
  ],
];

const BOTH = { receiver: A, transmitter: B };
const AGREEMENT = { ...BOTH, durationUs: 44, tid: 6, startSequence: 0x123 };
const CONTROL_FRAMES = [
  [hex('b400 2c01 020000000001 020000000002'), { type: 'rts', ...BOTH, durationUs: 300 }],
  [hex('c400 2c00 020000000001'), { type: 'cts', receiver: A, durationUs: 44 }],
  [hex('d400 0000 020000000001'), { type: 'ack', receiver: A, durationUs: 0 }],
  [hex('a400 d7c7 020000000001 020000000002'), { type: 'ps-poll', ...BOTH, associationId: 2007 }],
  [hex('8400 2c00 020000000001 020000000002 0460 3012'), { type: 'block-ack-request', ...AGREEMENT }],
  [
    hex('9400 2c00 020000000001 020000000002 0460 3012 0500000000000080'),
    { type: 'block-ack', ...AGREEMENT, bitmap: hex('0500000000000080') },
  ],
];

describe.each([
  {
    kind: 'data',
    fixtures: DATA_FRAMES,
    parse: parseDataFrame,
    build: buildDataFrame,
    other: CONTROL_FRAMES[5][0],
  },
  {
    kind: 'control',
    fixtures: CONTROL_FRAMES,
    parse: parseControlFrame,
    build: buildControlFrame,
    other: DATA_FRAMES[0][0],
  },
])('a $kind frame', ({ kind, fixtures, parse, build, other }) => {
  test.each(fixtures)('is read and written alike (%#)', (bytes, frame) => {
    expect(parse(bytes)).toEqual(frame);
    expect(build(frame)).toEqual(bytes);
    expect(parse(bytes.subarray(0, -1 - (frame.body?.length ?? 0)))).toBe('short-header');
  });

  test('is told from other types', () => {
    expect(parse(other)).toBe(`not-${kind}`);
  });

  test('never throws, and what is read can be written and read again', () => {
    const valid = fc.constantFrom(...fixtures.map(([bytes]) => bytes));
    const changes = fc.array(fc.tuple(fc.oneof(fc.nat(1), fc.nat(40)), fc.nat(255)), { maxLength: 4 });
    fc.assert(
      fc.property(fc.oneof(valid, fc.uint8Array()), changes, fc.nat(80), (source, changes, length) => {
        const bytes = Buffer.from(source).subarray(0, length);
        for (const [offset, value] of changes) bytes[offset] = value;
        const frame = parse(bytes);
        if (typeof frame !== 'string') expect(parse(build(frame))).toEqual(frame);
      }),
    );
  });
});
