import { describe, expect, test } from 'vitest';
import { RadioHeader } from '../../src/capture/radio/radio-header.js';
import { RadiotapTxFlag, buildRadiotap, readRadiotap } from '../../src/capture/radio/radiotap.js';
import { MonitorCard } from '../../src/cards/monitor/monitor-card.js';
import { LOAN } from '../../src/cards/monitor/record.js';
import { refusalOf } from '../../src/cards/monitor/refusals.js';
import { IwkitError } from '../../src/common/errors.js';
import { DropCounters } from '../../src/stack/drops.js';
import { HT_RATES } from '../../src/ieee80211/rates.js';
import * as nl from '../../src/kernel/nl80211/constants.generated.js';
import { RADIO_OFF } from '../../src/stack/radio-card.js';
import { TxPacket } from '../../src/stack/tx/tx-packet.js';
import { hex } from '../support/bytes.js';

const FRAME = hex('0801 0000 020000000001 020000000002 020000000001 1000 aabb');
const ON = { ...RADIO_OFF, frequencyMhz: 2412, shortRetryLimit: 7 };

function cardOnFakeKernel({ tune = () => {} } = {}) {
  const log = { written: [], heard: [], reports: [], outcomes: [], errors: [], txDrops: new DropCounters() };
  let feed;
  const socket = {
    write: (packets) => log.written.push(...packets) && packets.length,
    listen(listener, batch) {
      feed = (...packets) => {
        packets.forEach(
          (packet, index) => (batch.records[4 * index] = packet.copy(batch.bytes, batch.offset(index))),
        );
        listener.onPackets(Object.assign(batch, { count: packets.length }));
      };
    },
  };
  const card = new MonitorCard({
    address: '02:00:00:00:00:02',
    ht: true,
    monitors: { mtu: 4096, tune },
    socket,
    onError: (error) => log.errors.push(error.code),
  });
  card.open({
    data: log,
    receive: (frames, frequencyMhz) =>
      log.heard.push([frequencyMhz, frames.map(({ signalDbm }) => signalDbm)]),
    planFor: () => ({
      rateFor: () => HT_RATES[3],
      report: (_, acknowledged) => log.reports.push(acknowledged),
    }),
    transmitted: (_, ...outcome) => log.outcomes.push(outcome),
  });
  card.apply(ON);
  const send = () =>
    card.transmit([
      Object.assign(new TxPacket([FRAME], false, FRAME.subarray(4, 10), null, 0), { mpdus: [FRAME] }),
    ]);
  return { card, log, send, feed: (...packets) => feed(...packets) };
}

const withHeader = (fields) => Buffer.concat([buildRadiotap(fields), FRAME]);

test('a frame is injected with its rate, its retries and its own sequence number', () => {
  const { log, send } = cardOnFakeKernel();
  send();
  const [packet] = log.written;
  const header = new RadioHeader();
  readRadiotap(packet, 0, packet.length, header);
  expect(header).toMatchObject({
    mcs: 3,
    retries: 6,
    txFlags: RadiotapTxFlag.keepSequence | RadiotapTxFlag.keepOrder,
  });
  expect(packet.subarray(header.frameStart)).toEqual(FRAME);
});

test("the kernel's report reaches rate control once, and is not taken for a received frame", () => {
  const { log, send, feed } = cardOnFakeKernel();
  send();
  const report = withHeader({ txFlags: RadiotapTxFlag.failed, retries: 2 });
  feed(report, report);
  expect(log).toMatchObject({ reports: [false, false, false], outcomes: [[false, 2]], heard: [] });
});

test('frames come up with the channel that they were heard on, and damaged ones not at all', () => {
  const { log, feed } = cardOnFakeKernel();
  feed(
    withHeader({ frequencyMhz: 5180, signalDbm: -70 }),
    hex('0000 ff00'),
    withHeader({ hasFcs: true }),
    withHeader({ signalDbm: -40 }),
  );
  expect(log.heard).toEqual([
    [5180, [-70]],
    [2412, [-40]],
  ]);
});

test('data waits while the radio is away', () => {
  const { card, log, send } = cardOnFakeKernel();
  card.apply({ ...ON, holdsData: true });
  send();
  expect(log.written).toHaveLength(0);
  card.apply(ON);
  expect(log.written).toHaveLength(1);
});

test('when the kernel refuses a channel, nothing is sent on the one before', () => {
  const tune = (frequencyMhz) => {
    if (frequencyMhz !== 2412) throw new IwkitError('invalid-argument', 'Channel is disabled.');
  };
  const { card, log, send } = cardOnFakeKernel({ tune });
  card.apply({ ...ON, frequencyMhz: 2472 });
  send();
  expect([log.written, log.errors, log.txDrops.snapshot()]).toEqual([
    [],
    ['invalid-argument'],
    { 'channel-forbidden': 1 },
  ]);
});

describe('a card is refused with the reason', () => {
  const wiphy = {
    interfaceTypes: [nl.IFTYPE_MONITOR],
    features: nl.FEATURE_ACTIVE_MONITOR,
    channels: [{ band: '2.4', allowed: true }],
  };
  const facts = { name: 'wlan0', wiphy, blocked: null, inUse: false, neighbours: [] };

  test.each([
    [{ wiphy: { ...wiphy, interfaceTypes: [nl.IFTYPE_STATION] } }, 'not-supported', /no monitor mode/],
    [{ wiphy: { ...wiphy, features: 0 } }, 'not-supported', /does not acknowledge/],
    [{ wiphy: { ...wiphy, channels: [{ band: '60', allowed: true }] } }, 'not-supported', /no channel/],
    [{ blocked: 'hardware' }, 'radio-blocked', /hardware switch/],
    [{ inUse: true }, 'device-busy', /in a network/],
    [{ neighbours: ['ap0'] }, 'device-busy', /shares its radio with ap0/],
  ])('case %#', (change, code, message) => {
    expect(refusalOf(facts)).toBeNull();
    expect(refusalOf({ ...facts, ...change })).toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });
});

test('the note of a loan, as format 1 has it, is read', () => {
  expect(LOAN.decode(JSON.parse('{"name":"soft0","wasUp":true}'))).toEqual({ name: 'soft0', wasUp: true });
  expect(() => LOAN.decode({ name: 'soft0' })).toThrow();
});
