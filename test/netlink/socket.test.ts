import { constants } from 'node:os';
import { describe, expect, test, vi } from 'vitest';
import { writeInteger } from '../../src/common/byte-order.js';
import { Links, linkNames } from '../../src/kernel/links.js';
import { attr, encodeAttributes } from '../../src/kernel/netlink/attributes.js';
import { encodeMessage, parseMessages } from '../../src/kernel/netlink/message.js';
import { NetlinkSocket } from '../../src/kernel/netlink/socket.js';

const REQUEST = { type: 28, payload: Buffer.alloc(4), action: 'ask' };
const INTERRUPTED = 0x10;

describe.each(['LE', 'BE'])('a socket on a %s machine', (order) => {
  const item = (value, more) => ({ type: 28, flags: 0, payload: Buffer.of(value), ...more });
  const event = (value) => item(value, { sequence: 0 });
  const values = (messages) => messages.map(({ payload }) => payload[0]);

  function end(type, errno = 0, explanation) {
    const status = Buffer.alloc(type === 2 ? 20 : 4);
    writeInteger(status, 0, 4, -errno, order);
    const details = encodeAttributes([explanation && attr.string(1, explanation)], order);
    return { type, flags: explanation ? 0x300 : 0, payload: Buffer.concat([status, details]) };
  }

  /** Each script answers one request: a list of datagrams, each a list of messages. */
  function socketWith(...scripts) {
    const waiting = [];
    const queue = (datagrams, sequence) => {
      const encode = (message) => encodeMessage({ sequence, ...message }, order);
      for (const datagram of datagrams)
        waiting.push(datagram === 'overrun' ? datagram : Buffer.concat(datagram.map(encode)));
    };
    const transport = {
      order,
      send: vi.fn((request) => queue(scripts.shift(), parseMessages(request, order)[0].sequence)),
      receive: () => waiting.shift() ?? null,
      subscribe: vi.fn(),
      watch: (onReadable) => (transport.deliver = (...datagrams) => (queue(datagrams), onReadable())),
      close: vi.fn(),
    };
    return { socket: new NetlinkSocket(transport), transport };
  }

  function listenOn(socket) {
    const heard = [];
    socket.listen([5], {
      onEvent: ({ payload }) => heard.push(payload[0]),
      onOverrun: () => heard.push('overrun'),
    });
    return heard;
  }

  test('gathers a dump from many datagrams', () => {
    const { socket } = socketWith([[item(1), item(2)], [item(3)], [end(3)]]);
    expect(values(socket.dump(REQUEST))).toEqual([1, 2, 3]);
  });

  test('makes an interrupted dump again', () => {
    const { socket } = socketWith(
      [[item(1), item(1, { flags: INTERRUPTED })], [end(3)]],
      [[item(1), item(2), end(3)]],
    );
    expect(values(socket.dump(REQUEST))).toEqual([1, 2]);
  });

  test('settles for the last of eight interrupted dumps', () => {
    const tries = Array.from({ length: 9 }, (_, index) => [
      [item(index + 1, { flags: INTERRUPTED }), end(3)],
    ]);
    expect(values(socketWith(...tries).socket.dump(REQUEST))).toEqual([8]);
  });

  test('fails a dump whose card vanishes half-way', () => {
    const { socket } = socketWith([[item(1)], [end(3, constants.errno.ENODEV)]]);
    expect(() => socket.dump(REQUEST)).toThrow(
      expect.objectContaining({ code: 'device-gone', errno: 'ENODEV' }),
    );
  });

  test("reports a refusal with its errno and the kernel's own words", () => {
    const { socket } = socketWith([[end(2, constants.errno.EINVAL, 'Channel is disabled')]]);
    const message = 'Cannot ask: Invalid argument (Channel is disabled).';
    expect(() => socket.request(REQUEST)).toThrow(expect.objectContaining({ errno: 'EINVAL', message }));
  });

  test('does not wait for an acknowledgement that was lost', () => {
    const { socket } = socketWith([[item(1)], 'overrun']);
    expect(() => socket.request(REQUEST)).toThrow(expect.objectContaining({ code: 'bad-reply' }));
  });

  test('passes over what is left of an earlier answer', () => {
    const { socket } = socketWith([[item(1, { sequence: 77 })], [item(2)], [end(2)]]);
    expect(values(socket.request(REQUEST))).toEqual([2]);
  });

  test('delivers events and overruns in order, and goes on', () => {
    const { socket, transport } = socketWith();
    const heard = listenOn(socket);
    transport.deliver([event(1), event(2)], 'overrun', [event(3)]);
    expect(transport.subscribe).toHaveBeenCalledWith(5);
    expect(heard).toEqual([1, 2, 'overrun', 3]);
  });

  test('holds back events that come amid a reply until the request has returned', async () => {
    const { socket } = socketWith([[event(1)], [item(9)], [event(2)], [end(2)]]);
    const heard = listenOn(socket);
    expect(values(socket.request(REQUEST))).toEqual([9]);
    expect(heard).toEqual([]);
    await vi.waitFor(() => expect(heard).toEqual([1, 2]));
  });

  test('delivers nothing once a listener has closed it', () => {
    const { socket, transport } = socketWith();
    const onEvent = vi.fn(() => socket.close());
    socket.listen([], { onEvent, onOverrun() {} });
    transport.deliver([event(1), event(2)]);
    expect(onEvent).toHaveBeenCalledTimes(1);
  });
});

test("this machine's kernel describes its loopback interface", () => {
  const links = new Links();
  const loopback = links.find('lo');
  expect(loopback).toMatchObject({ index: 1, name: 'lo', address: '00:00:00:00:00:00', hardwareType: 772 });
  expect(links.find(1)).toEqual(loopback);
  expect(
    ['nope', '', 'a-name-that-is-too-long', 'lo\0', 0x7fff_fff0].map((name) => links.find(name)),
  ).toEqual(Array(5).fill(null));
  expect(linkNames()).toContain('lo');
  links.close();
});
