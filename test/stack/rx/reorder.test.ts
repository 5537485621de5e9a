import { expect, test } from 'vitest';
import { buildControlFrame } from '../../../src/ieee80211/control-frame.js';
import { AP, STATION, connected, downlink, flagged, sealed, snap } from '../../support/data-path.js';

/** A station with an agreement on TID 3. `hear` takes sequence numbers, and returns those delivered. */
function session(start = 0) {
  const { station, pairwise } = connected({ cipher: 'CCMP-128' });
  station.path.startReordering(AP, 3, start, 8);
  const frame = (number, qos) =>
    sealed(
      downlink({ sequence: number % 4096, qos: { tid: 3, ...qos }, body: snap(Buffer.from(`${number}`)) }),
      pairwise,
      number + 1,
    );
  const delivered = () => station.packets.splice(0).map((packet) => Number(packet.subarray(14)));
  const hear = (...numbers) => (station.hear(...numbers.map((number) => frame(number))), delivered());
  return { station, frame, hear, delivered };
}

test('frames are put in order before their packet numbers are checked, across the wrap too', () => {
  const { hear, station } = session(4094);
  expect(hear(4096, 4095, 4098)).toEqual([]);
  expect(hear(4094)).toEqual([4094, 4095, 4096]);
  expect(hear(4097, 4099)).toEqual([4097, 4098, 4099]);
  expect(station.path.rxDrops.snapshot()).toEqual({});
  expect(station.path.deadlineMs).toBeNull();
});

test('a frame that is held or past comes once', () => {
  const { hear, frame, station } = session();
  hear(0, 1, 3);
  expect(station.hear(frame(3), flagged(frame(0), 'retry'), frame(0))).toEqual([
    'duplicate',
    'duplicate',
    'behind-window',
  ]);
});

test('a frame beyond the window moves it, so that no more than a window is ever held', () => {
  const { hear } = session();
  expect(hear(2, 4, 7)).toEqual([]);
  expect(hear(10)).toEqual([2]);
  expect(hear(3)).toEqual([3, 4]);
  expect(hear(1000)).toEqual([7, 10]);
  expect(hear(992, 993)).toEqual([993]);
});

test('a lost frame is waited for 100 ms', () => {
  const { hear, station, delivered } = session();
  hear(1);
  station.nowMs = 30;
  hear(2, 4);
  expect(station.path.deadlineMs).toBe(100);
  station.path.tick(99);
  expect(delivered()).toEqual([]);
  station.path.tick(100);
  expect(delivered()).toEqual([1, 2]);
  expect(station.path.deadlineMs).toBe(130);
});

test('a block-ack request ends the wait, and so does the end of the agreement', () => {
  const { hear, station, delivered } = session();
  hear(1, 3, 4, 6);
  station.hear(
    buildControlFrame({
      type: 'block-ack-request',
      receiver: STATION,
      transmitter: AP,
      durationUs: 0,
      tid: 3,
      startSequence: 3,
    }),
  );
  expect(delivered()).toEqual([1, 3, 4]);
  station.path.stopReordering(AP, 3);
  expect(delivered()).toEqual([6]);
  expect(hear(9)).toEqual([9]);
});

test('other TIDs, and frames that want no acknowledgement, do not wait', () => {
  const { frame, station } = session();
  expect(station.hear(frame(5, { tid: 4 }), frame(5, { noAck: true }))).toEqual(['delivered', 'delivered']);
});

test('what is held goes with its peer', () => {
  const { hear, station } = session();
  hear(1, 2);
  station.path.removePeer(AP);
  expect(station.path.deadlineMs).toBeNull();
  expect(station.path.rxDrops.snapshot()).toEqual({ 'unknown-peer': 2 });
});
