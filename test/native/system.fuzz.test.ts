import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Descriptor } from '../../src/native/descriptor.js';
import { system } from '../../src/native/system.js';

const GUARD = 0xee;
const MARGIN = 64;

const zeros = Descriptor.open('/dev/zero');
afterAll(() => zeros.close());

const numbers = fc.oneof(
  { weight: 4, arbitrary: fc.integer({ min: -2, max: 300 }) },
  fc.constantFrom(2 ** 31, 2 ** 32 - 1, 2 ** 32, 2 ** 53, 0.5, NaN, Infinity),
);

/** Lends `use` a buffer in the middle of a larger one, and checks that the rest stays as it was. */
function guarded(length, use) {
  const memory = Buffer.alloc(length + 2 * MARGIN, GUARD);
  use(memory.subarray(MARGIN, MARGIN + length));
  const margins = Buffer.concat([memory.subarray(0, MARGIN), memory.subarray(MARGIN + length)]);
  expect(margins).toEqual(Buffer.alloc(2 * MARGIN, GUARD));
}

test('a batch is refused, or takes exactly as many packets as there is room for', () => {
  fc.assert(
    fc.property(fc.nat(600), numbers, fc.nat(300), (length, slotBytes, words) => {
      const room = Math.min(Math.floor(length / slotBytes), Math.floor(words / 4), 64);
      guarded(length, (buffer) => {
        const read = () => system().readPackets(zeros.fd, buffer, slotBytes, new Uint32Array(words));
        if (Number.isInteger(slotBytes) && slotBytes > 0 && room > 0) expect(read()).toBe(room);
        else expect(read).toThrow(RangeError);
      });
    }),
  );
});

test("an ioctl's pointer is refused unless it lies within the argument", () => {
  fc.assert(
    fc.property(fc.nat(300), numbers, (length, offset) => {
      const fits =
        Number.isInteger(offset) && offset >= 0 && offset + system().constants.POINTER_BYTES <= length;
      guarded(length, (argument) => {
        // /dev/zero has no ioctls, so a call that passes the checks comes back with an errno.
        const call = () => zeros.ioctl(0, argument, { offset, buffer: Buffer.alloc(8) });
        expect(call).toThrow(fits ? expect.objectContaining({ errno: 'ENOTTY' }) : RangeError);
      });
    }),
  );
});
