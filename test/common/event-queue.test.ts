import { expect, test, vi } from 'vitest';
import { EventQueue } from '../../src/common/event-queue.js';

async function drain(queue) {
  const events = [];
  for await (const event of queue) events.push(event);
  return events;
}

test('events arrive in order, pushed before or after the reader came', async () => {
  const queue = new EventQueue();
  queue.push(1);
  const events = drain(queue);
  await Promise.resolve();
  queue.push(2);
  queue.end();
  expect(await events).toEqual([1, 2]);
});

test('a failure comes after the events that were waiting', async () => {
  const queue = new EventQueue();
  queue.push(1);
  queue.end(new Error('gone'));
  expect(await queue.next()).toEqual({ done: false, value: 1 });
  await expect(queue.next()).rejects.toThrow('gone');
});

test.each(['before', 'after'])(
  'a signal that aborts %s the start ends the loop and tells the owner',
  async (when) => {
    const [controller, onClose] = [new AbortController(), vi.fn()];
    if (when === 'before') controller.abort();
    const events = drain(new EventQueue({ signal: controller.signal, onClose }));
    controller.abort();
    expect(await events).toEqual([]);
    expect(onClose).toHaveBeenCalledOnce();
  },
);

test('a stalled reader is told once that it lost events', async () => {
  const queue = new EventQueue({ overrun: 'lost' });
  for (let event = 0; event < 10_000; event++) queue.push(event);
  queue.end();
  expect((await drain(queue)).slice(-2)).toEqual([4095, 'lost']);
});

test('what came before an abort is still read', async () => {
  const controller = new AbortController();
  const queue = new EventQueue({ signal: controller.signal });
  queue.push(1);
  controller.abort();
  queue.push(2);
  expect(await drain(queue)).toEqual([1]);
});
