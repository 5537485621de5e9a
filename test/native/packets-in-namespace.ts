// Run by packets.test.ts, in a network namespace of its own.
import { deepEqual, ok, throws } from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { sleep } from '../../src/common/sleep.js';
import { Links } from '../../src/kernel/links.js';
import { PacketBatch } from '../../src/native/packet-batch.js';
import { PacketSocket } from '../../src/native/packet-socket.js';
import { Tap } from '../../src/native/tap.js';
import { hex } from '../support/bytes.js';

/** IEEE 802's EtherType for experiments, which the kernel leaves alone. */
const EXPERIMENTAL = 0x88b5;
const frame = (number, length = 60) =>
  Buffer.concat([hex('ffffffffffff 020000000001 88b5'), Buffer.alloc(length - 14, number)]);

/** A TAP device of our own that is up, and a packet socket on its other side. */
function wire(context) {
  const name = 'tap0';
  const [tap, links] = [Tap.create(name), new Links()];
  const link = links.find(name);
  links.setUp(link, true);
  const socket = PacketSocket.open(link.index, EXPERIMENTAL);
  context.after(() => [socket, tap, links].forEach((each) => each.close()));
  return { name, tap, socket, links, link };
}

function collect(port, slotBytes = 2048) {
  const seen = { packets: [], counts: [], errors: [] };
  const onPackets = (batch) => {
    seen.counts.push(batch.count);
    for (let index = 0; index < batch.count; index++) {
      const packet = Buffer.from(batch.packet(index));
      if (packet.readUInt16BE(12) === EXPERIMENTAL) seen.packets.push(packet);
    }
  };
  port.listen({ onPackets, onError: ({ code }) => seen.errors.push(code) }, new PacketBatch(slotBytes));
  return seen;
}

async function becomes(list, expected) {
  for (let tries = 0; list.length < expected.length && tries < 1000; tries++) await sleep(10);
  deepEqual(list, expected);
}

test('packets cross in both directions, whole, in order and many to a call', async (context) => {
  const { tap, socket } = wire(context);
  const frames = Array.from({ length: 100 }, (_, index) => frame(index, 60 + index * 10));
  for (const [from, to] of [
    [tap, socket],
    [socket, tap],
  ]) {
    const seen = collect(to);
    deepEqual(from.write(frames), 100);
    await becomes(seen.packets, frames);
    deepEqual(Math.max(...seen.counts), 64);
  }
});

test('a packet socket tells the time and the length of a packet that it had to cut', (context) => {
  const { tap, socket } = wire(context);
  const batch = new PacketBatch(100);
  deepEqual(socket.read(batch), 0);
  tap.write([frame(1, 500)]);
  deepEqual(socket.read(batch), 1);
  deepEqual([batch.length(0), batch.wireLength(0), batch.isOutgoing(0)], [100, 500, false]);
  ok(Math.abs(batch.seconds(0) - Date.now() / 1000) < 60);
});

test('a malformed packet is lost alone', async (context) => {
  const { tap, socket } = wire(context);
  const seen = collect(socket);
  deepEqual(tap.write([frame(1), Buffer.of(1), frame(2)]), 2);
  await becomes(seen.packets, [frame(1), frame(2)]);
});

test('what overflows the queue is counted', (context) => {
  const { tap, socket } = wire(context);
  tap.write(Array(20_000).fill(frame(1, 1500)));
  const batch = new PacketBatch(2048);
  let kept = 0;
  while (socket.read(batch) > 0) kept += batch.count;
  ok(kept < 20_000);
  deepEqual([socket.droppedPackets(), socket.droppedPackets()], [20_000 - kept, 20_000 - kept]);
});

test('listening outlasts an interface that goes down, and ends with one that is deleted', async (context) => {
  const { name, tap, socket, links, link } = wire(context);
  const [atSocket, atTap] = [collect(socket), collect(tap)];
  links.setUp(link, false);
  deepEqual(tap.write([frame(1)]), 0);
  await becomes(atSocket.errors, ['interface-down']);
  links.setUp(link, true);
  tap.write([frame(2)]);
  await becomes(atSocket.packets, [frame(2)]);

  execFileSync('ip', ['link', 'delete', name]);
  await becomes(atTap.errors, ['device-gone']);
});

test("a TAP device's address and carrier show in its link, and its name is taken", (context) => {
  const { name, tap, links, link } = wire(context);
  tap.setAddress(hex('020000001234'));
  tap.setCarrier(false);
  const { carrierLosses } = links.find(name);
  tap.setCarrier(true);
  deepEqual(links.find(name), { ...link, address: '02:00:00:00:12:34', up: true, carrierLosses });
  tap.setCarrier(false);
  deepEqual(links.find(name).carrierLosses, carrierLosses + 1);
  throws(() => Tap.create(name), { code: 'device-busy' });
});
