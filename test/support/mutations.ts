import fc from 'fast-check';

/** The values at which lengths and counts go wrong. */
const byte = fc.oneof(fc.constantFrom(0, 1, 0x7f, 0x80, 0xff), fc.nat(0xff));
const place = fc.nat(2 ** 20);

const edit = fc.oneof(
  { weight: 4, arbitrary: fc.record({ place, removed: fc.constant(1), added: fc.tuple(byte) }) },
  fc.record({ place, removed: fc.constant(4), added: fc.tuple(byte, byte, byte, byte) }),
  fc.record({ place, removed: fc.nat(8), added: fc.array(byte, { maxLength: 8 }) }),
  fc.record({ place, removed: fc.constant(Infinity), added: fc.constant([]) }),
);

function applied(bytes, { place, removed, added }) {
  const at = place % (bytes.length + 1);
  return Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(at + removed)]);
}

/** Mostly one of the valid samples with a few bytes changed, added or cut off; now and then plain noise. */
export function mutationsOf(...samples) {
  const mutated = fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 4 }))
    .map(([sample, edits]) => edits.reduce(applied, sample));
  const noise = fc.uint8Array({ maxLength: 200, size: 'max' }).map((bytes) => Buffer.from(bytes));
  return fc.oneof({ weight: 9, arbitrary: mutated }, noise);
}
