import { crc32 as zlibCrc32 } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../src/common/random.js';
import {
  INSTRUCTION_SETS,
  JobOffset,
  JobTable,
  Kernel,
  MAX_JOBS,
  ciphersAddon,
  crc32,
  createNativeKey,
} from '../../../src/native/ciphers.js';
import { hex } from '../../support/bytes.js';
import vectors from '../../support/vectors.json';

const PORTABLE = 0;
const FAST_SETS = INSTRUCTION_SETS.map((name, set) => ({ name, set })).slice(1);
const KERNELS = [
  { cipher: 'CCM-128', kernel: Kernel.ccm, keyLength: 16, tagLength: 8, aadLengths: [22, 24, 28, 30] },
  { cipher: 'CCM-256', kernel: Kernel.ccm, keyLength: 32, tagLength: 16, aadLengths: [22, 24, 28, 30] },
  { cipher: 'WEP-40', kernel: Kernel.wep, keyLength: 5, tagLength: 4, aadLengths: [0] },
  { cipher: 'WEP-104', kernel: Kernel.wep, keyLength: 13, tagLength: 4, aadLengths: [0] },
  { cipher: 'TKIP', kernel: Kernel.tkip, keyLength: 16, tagLength: 4, aadLengths: [0] },
  { cipher: 'Michael', kernel: Kernel.michael, keyLength: 8, tagLength: 8, aadLengths: [16] },
];
const LENGTHS = [...Array(2305).keys(), 3839, 4079, 4080, 4081, 4096, 4097, 7935, 8191, 11453, 11454];
const GUARD = 0xee;

/** Runs jobs into buffers with a guard byte on each side, and returns those with the verdicts. */
function run(jobs, inputs, sealing, set, { kernel, tagLength }) {
  const table = new JobTable();
  const outputs = jobs.map(({ key, text, fields, aadLength }, index) => {
    const output = Buffer.alloc(1 + text.length + (sealing ? tagLength : 0) + 1, GUARD);
    if (kernel === Kernel.michael) text.copy(output, 1);
    new Uint8Array(table.view.buffer).set(
      fields,
      table.add(key, inputs[index], 0, text.length, output, 1) + JobOffset.nonce,
    );
    table.setAadLength(aadLength);
    return output;
  });
  table.run(sealing, set);
  if (outputs.some((output) => output[0] !== GUARD || output.at(-1) !== GUARD))
    throw new Error('A guard was hit.');
  return outputs.map((output, index) => ({
    bytes: output.subarray(1, -1),
    authentic: table.isAuthentic(index),
  }));
}

describe.for(FAST_SETS)('with $name', ({ name, set }) => {
  const needProcessor = (context) =>
    context.skip(set > ciphersAddon().instructionSet, `this processor lacks ${name}`);

  test.for(KERNELS)(
    '$cipher equals the portable kernel at every length, in mixed batches',
    (shape, context) => {
      needProcessor(context);
      const random = seededRandom(set);
      const below = (limit) => Math.floor(random.fraction() * limit);
      const noise = random.bytes(20_000);
      const take = (length) => noise.subarray(below(noise.length - length)).subarray(0, length);
      const keys = [1, 2, 3].map(() => createNativeKey(shape.kernel, take(shape.keyLength), shape.tagLength));
      // Once in order, so that neighbours are nearly as long, and once shuffled.
      const shuffled = LENGTHS.map((length) => [random.fraction(), length]).sort(([a], [b]) => a - b);
      const lengths = [...LENGTHS, ...shuffled.map(([, length]) => length)];

      while (lengths.length > 0) {
        const jobs = lengths.splice(0, 1 + below(below(2) ? MAX_JOBS : 6)).map((length) => ({
          key: keys[below(keys.length)],
          text: take(length),
          fields: take(48),
          aadLength: shape.aadLengths[below(shape.aadLengths.length)],
        }));
        const texts = jobs.map(({ text }) => text);
        const expected = run(jobs, texts, true, PORTABLE, shape).map(({ bytes }) => bytes);
        const differing = (results, wanted) =>
          results.flatMap(({ bytes }, index) =>
            wanted[index]?.equals(bytes) === false ? [texts[index].length] : [],
          );
        expect(differing(run(jobs, texts, true, set, shape), expected)).toEqual([]);

        const intact = expected.map(
          (bytes) => below(4) > 0 || ((bytes[below(bytes.length)] ^= 1 << below(8)), false),
        );
        for (const opener of [set, PORTABLE]) {
          const opened = run(jobs, expected, false, opener, shape);
          expect(opened.map(({ authentic }) => authentic)).toEqual(intact);
          expect(
            differing(
              opened,
              texts.map((text, index) => (intact[index] ? text : null)),
            ),
          ).toEqual([]);
        }
      }
    },
  );

  test.for([...vectors.ccmp_128, ...vectors.ccmp_256])(
    'CCM passes $name in every lane',
    (vector, context) => {
      needProcessor(context);
      const shape = KERNELS[vector.key.length === 32 ? 0 : 1];
      const aad = hex(vector.aad);
      const flags = aad[0] === 0xc0 ? 0x10 : (aad[22] ?? 0);
      const fields = Buffer.concat([Buffer.of(flags), aad.subarray(8, 14), hex(vector.pn, '000000'), aad]);
      const job = {
        key: createNativeKey(Kernel.ccm, hex(vector.key), shape.tagLength),
        text: hex(vector.plaintext),
        fields,
        aadLength: aad.length,
      };
      for (const { bytes } of run(Array(17).fill(job), Array(17).fill(job.text), true, set, shape))
        expect(bytes).toEqual(hex(vector.protected).subarray(vector.header.length / 2 + 8));
    },
  );
});

test("crc32 equals zlib's at every length and alignment", () => {
  const noise = seededRandom(1).bytes(12_000);
  const wrong = LENGTHS.filter((length) => {
    const start = length % 17;
    return crc32(noise, start, start + length) !== zlibCrc32(noise.subarray(start, start + length));
  });
  expect(wrong).toEqual([]);
});
