import { closeSync, openSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { describe, expect, onTestFinished, test } from 'vitest';
import { readUnsigned, writeInteger } from '../../src/common/byte-order.js';
import { PACKAGE_ROOT } from '../../src/common/package-root.js';
import { Descriptor } from '../../src/native/descriptor.js';
import { interfaceRequest } from '../../src/native/interface-request.js';
import { strerror, system } from '../../src/native/system.js';
import { scratchFolder } from '../support/programs.js';

const SIOCGIFCONF = 0x8912;
const SIOCGIFINDEX = 0x8933;

function socket() {
  const descriptor = Descriptor.forInterfaceIoctls();
  onTestFinished(() => descriptor.close());
  return descriptor;
}

describe('ioctl', () => {
  test('brings the answer back', () => {
    const request = interfaceRequest('lo');
    socket().ioctl(SIOCGIFINDEX, request);
    expect(readUnsigned(request, 16, 4)).toBe(1);
  });

  test('fills a second buffer that the argument points to', () => {
    const { POINTER_BYTES } = system().constants;
    const [argument, buffer] = [Buffer.alloc(2 * POINTER_BYTES), Buffer.alloc(4096)];
    writeInteger(argument, 0, 4, buffer.length);
    socket().ioctl(SIOCGIFCONF, argument, { offset: POINTER_BYTES, buffer });
    expect(buffer.toString('latin1', 0, 3)).toBe('lo\0');
  });

  test('keeps a longer answer out of the bytes that follow the buffer', () => {
    const { POINTER_BYTES } = system().constants;
    const [argument, memory] = [Buffer.alloc(2 * POINTER_BYTES), Buffer.alloc(256, 0xee)];
    writeInteger(argument, 0, 4, memory.length);
    socket().ioctl(SIOCGIFCONF, argument, { offset: POINTER_BYTES, buffer: memory.subarray(0, 2) });
    expect(memory).toEqual(Buffer.concat([Buffer.from('lo'), Buffer.alloc(254, 0xee)]));
  });

  test('fails with the errno and the call as fields', () => {
    const failure = { syscall: 'ioctl', errno: 'ENODEV', code: 'device-gone' };
    expect(() => socket().ioctl(SIOCGIFINDEX, interfaceRequest('nope'))).toThrow(
      expect.objectContaining(failure),
    );
  });
});

test.each([
  ['a pointer past the end', (fd) => system().ioctl(fd, SIOCGIFCONF, Buffer.alloc(16), 13, Buffer.alloc(8))],
  [
    'a pointer far away',
    (fd) => system().ioctl(fd, SIOCGIFCONF, Buffer.alloc(16), 2 ** 32 - 1, Buffer.alloc(8)),
  ],
  ['a negative offset', (fd) => system().ioctl(fd, SIOCGIFCONF, Buffer.alloc(16), -8, Buffer.alloc(8))],
  ['a fraction', (fd) => system().ioctl(fd + 0.5, SIOCGIFINDEX, Buffer.alloc(40))],
  ['NaN', () => system().tryLock(NaN)],
  ['an overlong address', (fd) => system().bind(fd, Buffer.alloc(129))],
  ['a slot beyond the buffer', (fd) => system().readPackets(fd, Buffer.alloc(8), 9, new Uint32Array(4))],
  ['an empty slot', (fd) => system().readPackets(fd, Buffer.alloc(8), 0, new Uint32Array(4))],
  ['too few records', (fd) => system().receivePackets(fd, Buffer.alloc(8), 8, new Uint32Array(3))],
  ['a first packet beyond the last', (fd) => system().writePackets(fd, [Buffer.alloc(8)], 2)],
  ['a NUL in a path', () => system().open('/dev/null\0x')],
])('%s is a RangeError', (_, call) => {
  expect(() => call(socket().fd)).toThrow(RangeError);
});

test.each([
  ['text for a buffer', (fd) => system().send(fd, 'text')],
  ['a missing buffer', (fd) => system().ioctl(fd, SIOCGIFCONF, Buffer.alloc(16), 8)],
  ['bytes for words', (fd) => system().readPackets(fd, Buffer.alloc(8), 8, Buffer.alloc(16))],
  ['a hole among the packets', (fd) => system().writePackets(fd, [undefined], 0)],
  ['no descriptor', () => system().close()],
])('%s is a TypeError', (_, call) => {
  expect(() => call(socket().fd)).toThrow(TypeError);
});

test('errnos have names and texts, also those that Node does not know', () => {
  expect(strerror('ERFKILL')).toMatch(/RF-kill/);
  expect(strerror('EOPNOTSUPP')).toMatch(/not supported/i);
  expect([1, 524].map(system().errnoName)).toEqual(['EPERM', 'E524']);
});

test('a lock has one holder, and goes with its descriptor', () => {
  const file = path.join(scratchFolder(), 'lock');
  const [first, second] = [openSync(file, 'a'), openSync(file, 'a')];
  expect([system().tryLock(first), system().tryLock(second)]).toEqual([true, false]);
  closeSync(first);
  expect(system().tryLock(second)).toBe(true);
  closeSync(second);
});

test('a closed descriptor refuses work, and leaks nothing', () => {
  socket().watch(() => {});
  const before = readdirSync('/proc/self/fd').length;
  const descriptor = Descriptor.forInterfaceIoctls();
  descriptor.watch(() => {});
  descriptor.close();
  descriptor.close();
  expect(() => descriptor.ioctl(SIOCGIFINDEX, interfaceRequest('lo'))).toThrow('closed');
  expect(readdirSync('/proc/self/fd').length).toBe(before);
});

test('a worker thread can be ended while it watches a descriptor', async () => {
  const file = path.join(PACKAGE_ROOT, 'dist/addons', process.arch, 'system.node');
  const source = `const addon = { exports: {} };
    process.dlopen(addon, ${JSON.stringify(file)});
    new addon.exports.Poller(${socket().fd}, () => {});
    require('node:worker_threads').parentPort.postMessage('watching');`;
  const worker = new Worker(source, { eval: true });
  await new Promise((resolve) => worker.once('message', resolve));
  expect(await worker.terminate()).toBe(1);
});
