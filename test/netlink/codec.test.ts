import { describe, expect, test } from 'vitest';
import { attr, Attributes, encodeAttributes } from '../../src/kernel/netlink/attributes.js';
import { encodeMessage, parseMessages, parseVerdict } from '../../src/kernel/netlink/message.js';
import { hex } from '../support/bytes.js';

const ATTRIBUTES = [
  attr.u8(1, 7),
  attr.u16(2, 0x0102),
  attr.u32(3, -4800),
  false,
  attr.flag(4),
  attr.string(5, 'wlan0'),
  attr.address(6, '02:00:00:00:01:00'),
  attr.u32s(7, [0x000fac04, 0x000fac02]),
  attr.nested(8, [attr.nested(1, [attr.u32(1, 2412)]), null, attr.nested(2, [attr.u32(1, 5955)])]),
];

const WIRE = {
  LE: {
    attributes: hex(
      '0500 0100 07 000000',
      '0600 0200 0201 0000',
      '0800 0300 40edffff',
      '0400 0400',
      '0a00 0500 776c616e3000 0000',
      '0a00 0600 020000000100 0000',
      '0c00 0700 04ac0f00 02ac0f00',
      '1c00 0880  0c00 0180 0800 0100 6c090000  0c00 0280 0800 0100 43170000',
    ),
    u64: hex('0c00 0100 0807060504030201'),
    message: hex('15000000 1c00 0503 2a000000 00000000', '0501000009 000000'),
    // -EINVAL, the request that it quotes, and NLMSGERR_ATTR_MSG
    error: hex('eaffffff', '14000000 1c00 0500 2a000000 00000000 05010000', '0800 0100 62616400'),
    cappedError: hex('eaffffff', '14000000 1c00 0500 2a000000 00000000', '0800 0100 62616400'),
    failedDump: hex('edffffff', '0800 0100 62616400'),
  },
  BE: {
    attributes: hex(
      '0005 0001 07 000000',
      '0006 0002 0102 0000',
      '0008 0003 ffffed40',
      '0004 0004',
      '000a 0005 776c616e3000 0000',
      '000a 0006 020000000100 0000',
      '000c 0007 000fac04 000fac02',
      '001c 8008  000c 8001 0008 0001 0000096c  000c 8002 0008 0001 00001743',
    ),
    u64: hex('000c 0001 0102030405060708'),
    message: hex('00000015 001c 0305 0000002a 00000000', '0501000009 000000'),
    error: hex('ffffffea', '00000014 001c 0005 0000002a 00000000 05010000', '0008 0001 62616400'),
    cappedError: hex('ffffffea', '00000014 001c 0005 0000002a 00000000', '0008 0001 62616400'),
    failedDump: hex('ffffffed', '0008 0001 62616400'),
  },
};

describe.each(['LE', 'BE'])('in %s byte order', (order) => {
  const wire = WIRE[order];

  test('attributes are encoded as the kernel lays them out', () => {
    expect(encodeAttributes(ATTRIBUTES, order)).toEqual(wire.attributes);
  });

  test('and read back', () => {
    const read = new Attributes(wire.attributes, order);
    expect(read.types()).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    expect([read.u8(1), read.u16(2), read.s32(3), read.u32(3)]).toEqual([7, 0x0102, -4800, 2 ** 32 - 4800]);
    expect([read.has(4), read.string(5), read.address(6)]).toEqual([true, 'wlan0', '02:00:00:00:01:00']);
    expect(read.u32s(7)).toEqual([0x000fac04, 0x000fac02]);
    expect(read.list(8).map((entry) => entry.u32(1))).toEqual([2412, 5955]);
    expect(new Attributes(wire.u64, order).u64(1)).toBe(0x0102030405060708n);
  });

  test('what is absent or too short reads as null', () => {
    const read = new Attributes(wire.attributes, order);
    expect([read.u32(99), read.u32(2), read.u64(3), read.address(3), read.u8(4)]).toEqual(
      Array(5).fill(null),
    );
    expect(read.nested(99).types()).toEqual([]);
  });

  test('a cut run keeps the attributes before the cut', () => {
    expect(new Attributes(wire.attributes.subarray(0, 22), order).types()).toEqual([1, 2]);
  });

  test('messages are framed, padded and split', () => {
    const message = { type: 28, flags: 0x305, sequence: 42, payload: hex('0501000009') };
    expect(encodeMessage(message, order)).toEqual(wire.message);
    const two = Buffer.concat([wire.message, wire.message]);
    expect(parseMessages(two, order)).toEqual([message, message]);
    expect(parseMessages(two.subarray(0, -4), order)).toEqual([message]);
  });

  test.each([
    ['error', 2, 0x200, { errno: 22, explanation: 'bad' }],
    ['cappedError', 2, 0x300, { errno: 22, explanation: 'bad' }],
    ['error', 2, 0, { errno: 22, explanation: null }],
    ['failedDump', 3, 0x202, { errno: 19, explanation: 'bad' }],
    ['failedDump', 2, 0, null],
  ])('the verdict of %s as type %i with flags %i', (name, type, flags, verdict) => {
    expect(parseVerdict({ type, flags, sequence: 42, payload: wire[name] }, order)).toEqual(verdict);
  });
});

test('what does not fit its field is refused, not wrapped', () => {
  expect(() => encodeAttributes([attr.u8(1, 256)])).toThrow(RangeError);
  expect(() => encodeAttributes([attr.bytes(1, Buffer.alloc(65_532))])).toThrow(RangeError);
});
