import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Kernel, ciphersAddon } from '../../src/native/ciphers.js';

const addon = ciphersAddon();
const SHAPES = [
  { kernel: Kernel.ccm, keyLength: 16, tagLength: 8, aadLength: 22 },
  { kernel: Kernel.ccm, keyLength: 32, tagLength: 16, aadLength: 30 },
  { kernel: Kernel.gcm, keyLength: 16, tagLength: 16, aadLength: 24 },
  { kernel: Kernel.wep, keyLength: 5, tagLength: 4, aadLength: 0 },
  { kernel: Kernel.tkip, keyLength: 16, tagLength: 4, aadLength: 0 },
  { kernel: Kernel.michael, keyLength: 8, tagLength: 8, aadLength: 16 },
].map((shape) => ({
  ...shape,
  key: addon.createKey(shape.kernel, Buffer.alloc(shape.keyLength, 1), shape.tagLength),
}));

const LENGTH = 200;
const GUARD = 0xee;
/** Key, source, its start, length, target, its start, length of the additional data. */
const validJob = ({ key, aadLength }) => [key.slot, 0, 10, 100, 1, 20, aadLength];
const tableOf = (jobs) => Int32Array.from(jobs.flatMap((job) => [...job, ...Array(13).fill(0)]));
const buffers = () => [Buffer.alloc(LENGTH), Buffer.alloc(LENGTH)];

/** Whether a call was refused; anything but the addon's own kinds of error goes on to fail the test. */
function refused(call) {
  try {
    call();
    return false;
  } catch (error) {
    if (error instanceof RangeError || error instanceof TypeError || /was expected/.test(error.message))
      return true;
    throw error;
  }
}

test.each([
  ['a key that does not exist', 0, 2 ** 20],
  ['a buffer that does not exist', 1, 2],
  ['a negative start', 2, -1],
  ['a start that wraps with the length', 2, 2 ** 31 - 1],
  ['a text past the end of its buffer', 3, LENGTH - 9],
  ['a negative length', 3, -1],
  ['no room for the tag', 5, LENGTH - 107],
  ['an output that overlaps the input', 4, 0],
  ['additional data longer than its field', 6, 33],
  ['a key of another cipher', 0, SHAPES[1].key.slot],
])('a table is refused whole for %s', (_, word, value) => {
  const memory = buffers();
  const table = tableOf([validJob(SHAPES[0]), validJob(SHAPES[0]).with(word, value)]);
  expect(() => addon.run(table, 2, memory, true, 0)).toThrow(RangeError);
  expect(memory).toEqual(buffers());
  addon.run(table, 1, memory, true, 0);
  expect(memory).not.toEqual(buffers());
});

test('a buffer that is detached while the arguments are read is seen as empty', () => {
  const memory = buffers();
  const [source, target] = memory;
  Object.defineProperty(memory, 1, {
    get: () => (structuredClone(source.buffer, { transfer: [source.buffer] }), target),
  });
  expect(() => addon.run(tableOf([validJob(SHAPES[0])]), 1, memory, true, 0)).toThrow('outside its buffer');
});

test('no table makes a kernel write outside the buffers that it was given', () => {
  const edge = fc.oneof(fc.integer({ min: -2, max: LENGTH + 2 }), fc.nat(3), fc.integer());
  const changes = fc.array(fc.tuple(fc.nat(19), fc.nat(6), edge), { maxLength: 3 });
  fc.assert(
    fc.property(
      fc.constantFrom(...SHAPES),
      fc.integer({ min: 1, max: 20 }),
      changes,
      fc.boolean(),
      fc.nat(addon.instructionSet),
      (shape, count, changes, sealing, set) => {
        const jobs = Array.from({ length: count }, () => validJob(shape));
        for (const [job, word, value] of changes) jobs[job % count][word] = value;
        // The source is an allocation of its own, so that a sanitizer sees a read past it.
        const guarded = Buffer.alloc(3 * LENGTH, GUARD);
        const memory = [Buffer.alloc(LENGTH), guarded.subarray(LENGTH, 2 * LENGTH)];
        const wasRefused = refused(() => addon.run(tableOf(jobs), count, memory, sealing, set));
        if (changes.length === 0) expect(wasRefused).toBe(false);
        expect(guarded.fill(GUARD, LENGTH, 2 * LENGTH).every((byte) => byte === GUARD)).toBe(true);
      },
    ),
  );
});

test('no argument of any kind crashes a call', () => {
  const calls = [
    ['createKey', () => [Kernel.ccm, Buffer.alloc(16), 8]],
    ['run', () => [tableOf([validJob(SHAPES[0])]), 1, buffers(), false, 0]],
    ['crc32', () => [Buffer.alloc(LENGTH), 0, LENGTH]],
  ];
  const odd = fc.oneof(
    fc.anything({ withTypedArray: true, withBigInt: true, withSparseArray: true }),
    fc.double(),
    fc.integer({ min: -1, max: 300 }),
  );
  fc.assert(
    fc.property(fc.constantFrom(...calls), fc.nat(4), odd, ([name, valid], place, value) => {
      const args = valid();
      expect(refused(() => addon[name](...args))).toBe(false);
      args[place % args.length] = value;
      refused(() => addon[name](...args));
    }),
  );
});

test.each([
  [0, LENGTH + 1],
  [5, 4],
  [-1, 4],
  [0.5, 4],
  [0, NaN],
])('crc32 refuses the range from %d to %d', (start, end) => {
  expect(() => addon.crc32(Buffer.alloc(LENGTH), start, end)).toThrow(RangeError);
});
