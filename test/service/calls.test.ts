/** The service and its client in one process, with a host made for the purpose. */
import { once } from 'node:events';
import { mkdirSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import path from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { IwkitError } from '../../src/common/errors.js';
import { EventQueue } from '../../src/common/event-queue.js';
import { ServiceClient } from '../../src/service/client.js';
import { MAX_OPEN_CALLS } from '../../src/service/connection.js';
import { MAX_MESSAGE_BYTES } from '../../src/service/protocol.js';
import { ownSeat } from '../../src/service/seat.js';
import { Service } from '../../src/service/service.js';
import { scratchFolder } from '../support/programs.js';

async function serve(folder = scratchFolder()) {
  const state = { waiting: 0, produced: 0, queues: new Set(), closed: false, stopped: false, release: null };
  const anything = z.looseObject({});
  const createHost = (context) => ({
    methods: {
      hold: { params: anything, run: () => void (state.release = context.hold()) },
      echo: { params: anything, run: (params) => params },
      half: { params: z.object({ number: z.int() }), run: ({ number }) => number / 2 },
      refuse: {
        params: anything,
        run: () =>
          Promise.reject(new IwkitError('device-busy', 'Busy.', { hint: 'Wait.', errno: 'EALREADY' })),
      },
      crash: { params: anything, run: (params) => params.missing.field },
      wait: {
        params: anything,
        run: async (_, signal) => {
          state.waiting++;
          await once(signal, 'abort');
          state.waiting--;
        },
      },
      listen: {
        params: anything,
        run: (_, signal) => {
          const queue = new EventQueue({ signal, onClose: () => state.queues.delete(queue) });
          state.queues.add(queue);
          return queue;
        },
      },
      flood: {
        params: anything,
        async *run() {
          for (; ; state.produced++) yield Buffer.alloc(10_000);
        },
      },
    },
    close: () => void (state.closed = true),
  });
  const service = new Service(folder, { lab: async () => ({ createHost }) }, () => (state.stopped = true));
  expect(await service.start()).toBe(true);
  onTestFinished(() => service.stop());
  const seat = ownSeat(folder);
  const client = await ServiceClient.connect(seat);
  const call = client.host('lab');
  await call('hold', {});
  return { service, client, call, state, seat, folder };
}

const rawClient = (seat) => connect(path.join(seat, readdirSync(seat)[0])).on('error', () => {});

/** Everything that the service says to a client that sends `input`, until it hangs up. */
async function hangUpAfter(seat, input) {
  const socket = rawClient(seat);
  let heard = '';
  socket.on('data', (chunk) => (heard += chunk)).write(input);
  await new Promise((resolve) => socket.on('close', resolve));
  return heard;
}

describe('a call', () => {
  test('carries bytes and 64-bit numbers', async () => {
    const { call } = await serve();
    const params = { cells: [{ ssid: Buffer.from([0xff, 0, 10]), tsfUs: 2n ** 64n - 1n }], noiseDbm: null };
    expect(await call('echo', params)).toEqual(params);
  });

  test('fails with the code, errno and hint of the host’s error', async () => {
    const { call } = await serve();
    await expect(call('refuse', {})).rejects.toMatchObject({
      name: 'IwkitError',
      code: 'device-busy',
      message: 'Busy.',
      errno: 'EALREADY',
      hint: 'Wait.',
    });
  });

  test('with a wrong parameter is refused by name', async () => {
    const { call } = await serve();
    await expect(call('half', { number: 'ten' })).rejects.toMatchObject({
      code: 'invalid-argument',
      message: expect.stringMatching(/lab\.half.*number/),
    });
  });

  test.for(['lab.nothing', 'lab.constructor', 'constructor.name', '__proto__.echo'])(
    'of %s is unknown',
    async (name) => {
      const { client } = await serve();
      const [host, method] = name.split('.');
      await expect(client.host(host)(method, {})).rejects.toMatchObject({ code: 'protocol-mismatch' });
    },
  );

  test('that meets a bug fails alone, and is logged privately without its parameters', async () => {
    const { call, folder } = await serve();
    await expect(call('crash', { passphrase: 'correcthorse' })).rejects.toMatchObject({
      code: 'service-failed',
    });
    expect(await call('half', { number: 4 })).toBe(2);
    const log = path.join(folder, 'service.log');
    expect(readFileSync(log, 'utf8')).toMatch(/lab\.crash failed: TypeError/);
    expect(readFileSync(log, 'utf8')).not.toContain('correcthorse');
    expect(statSync(log).mode & 0o777).toBe(0o600);
  });

  test('is cancelled in the host by its signal, and by the end of its client', async () => {
    const { call, client, state } = await serve();
    const controller = new AbortController();
    const calls = Promise.allSettled([call('wait', {}, { signal: controller.signal }), call('wait', {})]);
    await expect.poll(() => state.waiting).toBe(2);
    controller.abort();
    await expect.poll(() => state.waiting).toBe(1);
    client.close();
    await expect.poll(() => state.waiting).toBe(0);
    expect((await calls).map(({ reason }) => reason.code)).toEqual(['aborted', 'aborted']);
  });

  test('beyond the limit of open calls is refused', async () => {
    const { call } = await serve();
    void Promise.allSettled(Array.from({ length: MAX_OPEN_CALLS }, () => call('wait', {})));
    await expect(call('echo', {})).rejects.toMatchObject({ code: 'limit-exceeded' });
  });
});

describe('a stream', () => {
  test('delivers in order, and then the error that ended it', async () => {
    const { call, state } = await serve();
    const items = await call('listen', {});
    const [queue] = state.queues;
    for (const item of [1, 2, 3]) queue.push(item);
    queue.end(new IwkitError('device-gone', 'Gone.'));
    const seen = [];
    await expect(async () => {
      for await (const item of items) seen.push(item);
    }).rejects.toMatchObject({ code: 'device-gone' });
    expect(seen).toEqual([1, 2, 3]);
  });

  test('is closed in the host when its reader leaves or aborts', async () => {
    const { call, state } = await serve();
    const controller = new AbortController();
    const [left, aborted] = await Promise.all([
      call('listen', {}),
      call('listen', {}, { signal: controller.signal }),
    ]);
    const reading = aborted.next();
    await left.return();
    controller.abort();
    expect(await reading).toEqual({ done: true, value: undefined });
    await expect.poll(() => state.queues.size).toBe(0);
  });
});

describe('a bad client', () => {
  test.for([
    ['text', 'GET / HTTP/1.1\r\n\r\n', /not a JSON object/],
    ['a request with no id', '{"call":"lab.echo"}\n', /needs an `id`/],
    ['an id that is in use', '{"id":1,"call":"lab.wait"}\n'.repeat(2), /still open/],
    ['endless nesting', `${'['.repeat(1_000_000)}${']'.repeat(1_000_000)}\n`, /not a JSON object/],
    ['an endless line', 'x'.repeat(MAX_MESSAGE_BYTES + 1), /longer than 16777216 bytes/],
  ])('that sends %s is told so and dropped, alone', async ([, input, complaint]) => {
    const { call, seat } = await serve();
    expect(await hangUpAfter(seat, input)).toMatch(complaint);
    expect(await call('half', { number: 4 })).toBe(2);
  });

  test('that stops in mid-message, or never reads, holds up nobody and is not buffered for', async () => {
    const { call, seat, state } = await serve();
    const [mute, deaf] = [rawClient(seat), rawClient(seat)];
    mute.write('{"id":1,"call":"lab.e');
    deaf.write('{"id":1,"call":"lab.flood"}\n');
    await expect.poll(() => state.produced).toBeGreaterThan(0);
    for (let number = 0; number < 200; number += 2) expect(await call('half', { number })).toBe(number / 2);
    expect(state.produced).toBeLessThan(100);
  });
});

describe('the service', () => {
  test('speaks version 1 of the protocol exactly like this', async () => {
    const { seat } = await serve();
    const socket = rawClient(seat);
    let heard = '';
    socket.on('data', (chunk) => (heard += chunk));
    socket.write(
      '{"id":7,"call":"lab.echo","params":{"ssid":{"$bytes":"aG9tZQ=="},"tsfUs":{"$bigint":"12"}}}\n',
    );
    await expect
      .poll(() => heard)
      .toBe(
        `{"protocol":1,"pid":${process.pid}}\n` +
          '{"id":7,"result":{"ssid":{"$bytes":"aG9tZQ=="},"tsfUs":{"$bigint":"12"}}}\n',
      );
  });

  test('keeps its seat and socket to its owner', async () => {
    const { seat } = await serve();
    const [socket] = readdirSync(seat);
    expect([seat, path.join(seat, socket)].map((file) => statSync(file).mode & 0o777)).toEqual([
      0o700, 0o600,
    ]);
  });

  test('works in a folder whose path is too long for a socket address', async () => {
    const folder = path.join(scratchFolder(), 'deep'.repeat(40));
    mkdirSync(folder);
    const { call } = await serve(folder);
    expect(await call('half', { number: 4 })).toBe(2);
  });

  test('yields to one that has the seat', async () => {
    const { folder, call } = await serve();
    expect(await new Service(folder, {}, () => {}).start()).toBe(false);
    expect(readdirSync(folder)).toHaveLength(1);
    expect(await call('half', { number: 4 })).toBe(2);
  });

  test('stops when the last hold ends, closes its hosts and leaves nothing', async () => {
    const { client, state, folder } = await serve();
    expect(await client.host('service')('status', {})).toEqual({ busy: true });
    state.release();
    expect(await client.host('service')('status', {})).toEqual({ busy: false });
    client.close();
    await expect.poll(() => state.stopped).toBe(true);
    expect([state.closed, readdirSync(folder)]).toEqual([true, []]);
  });

  test('is not kept running by a client that says nothing', async () => {
    const { state } = await serve();
    useFakeTimers();
    state.release();
    await vi.advanceTimersByTimeAsync(5000);
    expect(state.stopped).toBe(true);
  });
});

describe('the client', () => {
  /** A server in the seat that greets, and never says another word. */
  async function impostor(protocol) {
    const seat = ownSeat(scratchFolder());
    mkdirSync(seat);
    const server = createServer((socket) =>
      socket.on('error', () => {}).write(`{"protocol":${protocol},"pid":42}\n`),
    );
    await once(server.listen(path.join(seat, '42-a.sock')), 'listening');
    onTestFinished(() => void server.close());
    return seat;
  }

  test('tells how to stop a service of another version', async () => {
    await expect(ServiceClient.connect(await impostor(2))).rejects.toMatchObject({
      code: 'protocol-mismatch',
      hint: 'Stop it with `kill 42`.',
    });
  });

  test('gives up on a service that has gone silent', async () => {
    const client = await ServiceClient.connect(await impostor(1));
    useFakeTimers();
    const failure = expect(client.host('lab')('wait', {})).rejects.toMatchObject({ code: 'timed-out' });
    await vi.advanceTimersByTimeAsync(20_000);
    await failure;
  });
});

function useFakeTimers() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
}
