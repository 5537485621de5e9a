import { PassThrough, Duplex } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isIwkitError } from '../../src/common/errors.js';
import { Connection } from '../../src/service/connection.js';
import { MessageReader, encodeMessage } from '../../src/service/protocol.js';

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.string({ unit: 'binary' }),
    fc.integer(),
    fc.boolean(),
    fc.constant(null),
    fc.bigInt(-(2n ** 63n), 2n ** 64n - 1n),
    fc.uint8Array().map((bytes) => Buffer.from(bytes)),
    fc.array(tie('value')),
    fc.dictionary(fc.stringMatching(/^[a-z]{1,8}$/), tie('value'), { noNullPrototype: true }),
  ),
}));

const requests = fc.array(
  fc.record({ id: fc.nat(), call: fc.string(), params: value }, { noNullPrototype: true }),
);

function cut(bytes, lengths) {
  const pieces = [];
  for (let offset = 0, index = 0; offset < bytes.length; index++)
    pieces.push(bytes.subarray(offset, (offset += lengths[index % lengths.length])));
  return pieces;
}

const pieceLengths = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 });

const damaged = fc
  .tuple(requests, fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 }))
  .map(([messages, changes]) => {
    const bytes = Buffer.from(messages.map(encodeMessage).join(''));
    for (const [offset, byte] of changes) bytes[offset % bytes.length] = byte;
    return bytes;
  });

const anyInput = fc.oneof(
  damaged,
  fc.uint8Array().map((bytes) => Buffer.from([...bytes, 10])),
  fc.json().map((text) => Buffer.from(`${text}\n`)),
);

test('messages come back whole, wherever the stream is cut', () => {
  fc.assert(
    fc.property(requests, pieceLengths, (messages, lengths) => {
      const reader = new MessageReader();
      const pieces = cut(Buffer.from(messages.map(encodeMessage).join('')), lengths);
      expect(pieces.flatMap((piece) => [...reader.read(piece)])).toEqual(messages);
    }),
  );
});

test('damaged input gives objects or a named error', () => {
  fc.assert(
    fc.property(anyInput, (bytes) => {
      try {
        for (const message of new MessageReader().read(bytes)) expect(message).toBeTypeOf('object');
      } catch (error) {
        expect(isIwkitError(error, 'protocol-mismatch')).toBe(true);
      }
    }),
  );
});

test('whatever a client sends, its connection lets go of the service in the end', async () => {
  await fc.assert(
    fc.asyncProperty(anyInput, pieceLengths, async (bytes, lengths) => {
      let holds = 0;
      const input = new PassThrough();
      const connection = new Connection(
        Duplex.from({ readable: input, writable: new PassThrough().resume() }),
        {
          dispatch: (_call, _params, signal) => new Promise((done) => signal.addEventListener('abort', done)),
          hold: () => (holds++, () => holds--),
        },
      );
      for (const piece of cut(bytes, lengths)) input.write(piece);
      await nextTurn();
      connection.close();
      await nextTurn();
      expect(holds).toBe(0);
    }),
  );
});
