import { expect, test } from 'vitest';
import { IwkitError } from '../../src/common/errors.js';
import { PacketWriter } from '../../src/native/packet-writer.js';

function recorded() {
  const writes = [];
  const write = (packets) => writes.push(packets.map((packet) => Buffer.from(packet)));
  return { writes, writer: new PacketWriter({ write }) };
}

test('the packets of one turn go out in one write, as they were when they were added', async () => {
  const { writes, writer } = recorded();
  const lent = Buffer.of(1);
  writer.add(lent);
  writer.add(lent.fill(2));
  await Promise.resolve();
  writer.add(lent.fill(3));
  await Promise.resolve();
  expect(writes).toEqual([[Buffer.of(1), Buffer.of(2)], [Buffer.of(3)]]);
});

test('more than it has room for goes out whole and in order', async () => {
  const { writes, writer } = recorded();
  const packets = Array.from({ length: 200 }, (_, index) => Buffer.alloc(1500, index));
  for (const packet of packets) writer.add(packet);
  await Promise.resolve();
  expect(writes.length).toBeGreaterThan(1);
  expect(Buffer.concat(writes.flat()).equals(Buffer.concat(packets))).toBe(true);
});

test('a port that is gone loses its packets quietly', () => {
  const write = () => {
    throw new IwkitError('device-gone', 'The interface is gone.');
  };
  const writer = new PacketWriter({ write });
  writer.add(Buffer.of(1));
  expect(() => writer.flush()).not.toThrow();
});
