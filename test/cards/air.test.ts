import { describe, expect, test } from 'vitest';
import { parseAction } from '../../src/ieee80211/action-frame.js';
import { parseControlFrame } from '../../src/ieee80211/control-frame.js';
import { SECURITIES, World, ethernet, numbered, numbersOf } from '../support/world.js';

const isData = ({ bytes }) => (bytes[0] & 0x4c) === 0x08;
const isRetry = ({ bytes }) => (bytes[1] & 0x08) !== 0;
const kindsOf = (frames) =>
  frames
    .filter(({ type }) => type !== 'beacon')
    .map((frame) => (isData(frame) ? 'data' : (frame.type ?? parseControlFrame(frame.bytes).type)));

/** Keeps the sender's queue full for a second, and gives the throughput. */
function saturate(world, from, to) {
  const before = to.packets.length;
  for (let step = 0; step < 50; step++) {
    from.stack.send(numbered(from, to, 120, { length: 1500 }));
    world.clock.advance(20);
  }
  return ((to.packets.length - before) * 1500 * 8) / 1e6;
}

test('the same seed gives the same frames at the same times, and another seed does not', () => {
  const run = (seed) => {
    const world = new World({ seed });
    const frames = world.record();
    world.air.loss = 0.3;
    const { ap, sta } = world.pair({ security: SECURITIES.WPA2 });
    world.talk(ap, sta);
    return frames.map(({ timeUs, bytes }) => `${timeUs} ${bytes.toString('hex')}`);
  };
  expect(run(7)).toEqual(run(7));
  expect(run(7)).not.toEqual(run(8));
});

test('signal is power less path loss, and a link can have its own', () => {
  const world = new World();
  const { ap, sta } = world.pair({}, { accessPoint: { pathLossDb: 75 } });
  expect(sta.stack.statistics()).toMatchObject({ signalDbm: -55, noiseDbm: -95 });
  world.air.setLink(ap.card, sta.card, { pathLossDb: 50 });
  world.air.noiseDbm = -80;
  world.clock.advance(200);
  expect(sta.stack.statistics()).toMatchObject({ signalDbm: -30, noiseDbm: -80 });
  world.air.setLink(sta.card, ap.card, { loss: 1 });
  expect(world.talk(ap, sta)).toBe(false);
});

test('a removed card is gone from the air, and its address is free again', () => {
  const world = new World();
  const ap = world.accessPoint();
  expect(() => world.air.addCard({ address: ap.address })).toThrow(/both have the address/);
  world.air.removeCard(ap.card);
  expect(world.scan(world.node({ address: ap.address }))).toEqual([]);
});

describe('exchanges', () => {
  function exchange(prepare, role = { generation: 'g' }) {
    const world = new World();
    const { ap, sta } = world.pair(role);
    prepare({ world, ap, sta });
    const frames = world.record();
    sta.stack.send(numbered(sta, ap, 1));
    world.clock.advance(50);
    return { frames, ap, sta };
  }

  test.each([
    [{}, ['data', 'ack']],
    [{ rtsThreshold: 500 }, ['rts', 'cts', 'data', 'ack']],
    [{ rtsThreshold: 1500 }, ['data', 'ack']],
    [{ fragmentThreshold: 600 }, ['data', 'ack', 'data', 'ack']],
  ])('with %j', (settings, kinds) => {
    expect(kindsOf(exchange(({ sta }) => sta.stack.configure(settings)).frames)).toEqual(kinds);
  });

  test('a frame that nobody acknowledges is sent up to the retry limit, ever slower, and then counted', () => {
    const { frames, sta } = exchange(({ ap }) => (ap.card.powered = false));

    expect([frames[0].rateMbps, frames[6].rateMbps]).toEqual([54, 1]);
    expect(frames.map(isRetry)).toEqual([false, true, true, true, true, true, true]);
    expect(sta.stack.statistics()).toMatchObject({
      txRetries: 6,
      txFailed: 1,
      txDrops: { 'retry-limit': 1 },
    });
  });

  test('without a CTS, the data is not sent', () => {
    const { frames } = exchange(({ ap, sta }) => {
      ap.card.powered = false;
      sta.stack.configure({ rtsThreshold: 0, longRetryLimit: 3 });
    });
    expect(kindsOf(frames)).toEqual(['rts', 'rts', 'rts']);
  });

  test('an 802.11b station makes the others protect their frames with CTS-to-self', () => {
    const { frames } = exchange(({ world, ap }) => {
      const legacy = world.node();
      const send = (body) =>
        legacy.stack.mlme.context.radio.send({
          ...body,
          destination: ap.address,
          source: legacy.address,
          bssid: ap.address,
        });
      legacy.stack.mlme.context.radio.settle({ frequencyMhz: 2437 });
      send({ type: 'authentication', algorithm: 0, sequence: 1, status: 0, body: Buffer.alloc(0) });
      const elements = Buffer.from('0004686f6d65' + '010402040b16', 'hex');
      send({ type: 'association-request', capability: 1, listenInterval: 1, currentAp: null, elements });
      world.clock.advance(200);
    });
    expect(kindsOf(frames)).toEqual(['cts', 'data', 'ack']);
  });
});

describe('rates', () => {
  test.each([
    ['b', 5, 8],
    ['g', 24, 33],
    ['n', 55, 65],
  ])('802.11%s carries %d to %d Mb/s', (generation, low, high) => {
    const world = new World();
    const { ap, sta } = world.pair({ generation });
    const mbps = saturate(world, ap, sta);
    expect(mbps).toBeGreaterThan(low);
    expect(mbps).toBeLessThan(high);
    const { busyMs } = sta.stack.survey().find(({ inUse }) => inUse);
    expect(busyMs).toBeGreaterThan(600);
  });

  test('with the rate limit off, packets take no time', () => {
    const world = new World();
    const { ap, sta } = world.pair({ generation: 'b' });
    world.air.rateLimit = false;
    ap.stack.send(numbered(ap, sta, 500));
    world.clock.advance(0);
    expect(sta.packets).toHaveLength(500);
  });

  test('the rate follows the signal down and up again, but not random loss', () => {
    const world = new World();
    const { ap, sta } = world.pair({ generation: 'g' });
    const rateAfter = (change) => {
      change();
      for (let step = 0; step < 1000; step++) {
        sta.stack.send(numbered(sta, ap, 1));
        world.clock.advance(2);
      }
      return sta.stack.statistics().txBitRateMbps;
    };
    expect(rateAfter(() => (world.air.noiseDbm = -55))).toBe(24);
    expect(rateAfter(() => (world.air.noiseDbm = -95))).toBe(54);
    expect(ap.stack.statistics().rxBitRateMbps).toBe(54);
    expect(rateAfter(() => (world.air.loss = 0.2))).toBeGreaterThanOrEqual(24);
    expect(ap.packets.length).toBeGreaterThan(2990);
  });

  test.each([
    [{ bitRateMbps: 11, bitRateFixed: true }, 11],
    [{ bitRateMbps: 54, bitRateFixed: true }, 54],
    [{ bitRateMbps: 30, bitRateFixed: false }, 26],
  ])('%j gives %d Mb/s', (settings, mbps) => {
    const world = new World();
    const { ap, sta } = world.pair();
    sta.stack.configure(settings);
    const frames = world.record();
    sta.stack.send(numbered(sta, ap, 100));
    world.clock.advance(500);
    expect(new Set(frames.filter(isData).map(({ rateMbps }) => rateMbps))).toEqual(new Set([mbps]));
  });
});

test.each([
  ['e', true],
  ['g', false],
])('under 802.11%s, voice overtaking a backlog is %s', (generation, overtakes) => {
  const world = new World();
  const { ap, sta } = world.pair({ generation });
  const voice = ethernet(sta, ap, Buffer.from('45e0'.padEnd(80, '0'), 'hex'), 0x0800);
  sta.stack.send([...numbered(sta, ap, 100), voice]);
  world.clock.advance(200);
  const place = ap.packets.findIndex((packet) => packet.equals(voice));
  expect(overtakes ? place < 5 : place === 100).toBe(true);
});

describe('802.11n', () => {
  const actions = (frames) =>
    frames.filter(({ type }) => type === 'action').map(({ body }) => parseAction(body).is);

  test('small packets share A-MSDUs', () => {
    const world = new World();
    const { ap, sta } = world.pair();
    const frames = world.record();
    sta.stack.send(numbered(sta, ap, 30, { length: 100 }));
    world.clock.advance(10);
    expect(numbersOf(ap.packets)).toEqual([...Array(30).keys()]);
    expect(frames.filter(isData).length).toBeLessThan(5);
  });

  test('steady traffic gets a block-ack agreement, which fragmentation ends', () => {
    const world = new World();
    const { ap, sta } = world.pair();
    const frames = world.record();
    sta.stack.send(numbered(sta, ap, 200, { length: 1500 }));
    world.clock.advance(200);
    expect(actions(frames)).toEqual(['addba-request', 'addba-response']);
    expect(kindsOf(frames).slice(-3)).toEqual(['data', 'data', 'block-ack']);
    sta.stack.configure({ fragmentThreshold: 500 });
    expect(world.talk(ap, sta)).toBe(true);
    expect(actions(frames).at(-1)).toBe('delba');
  });

  test.each(['softmac', 'halfmac', 'fullmac'])(
    'bursts between %s cards arrive once and in order, whatever is lost',
    (kind) => {
      const world = new World();
      const { ap, sta } = world.pair(
        { security: SECURITIES.WPA2 },
        { accessPoint: { kind }, station: { kind } },
      );
      const frames = world.record();
      world.air.loss = 0.35;
      sta.stack.configure({ shortRetryLimit: 4 });
      // More than 4,096, so that the sequence numbers wrap.
      for (let first = 0; first < 9000; first += 60) {
        sta.stack.send(numbered(sta, ap, 60, { first, length: 1500 }));
        world.clock.advance(150);
      }
      const numbers = numbersOf(ap.packets);
      expect(numbers.every((number, index) => index === 0 || number > numbers[index - 1])).toBe(true);
      expect(numbers.length).toBeGreaterThan(8500);
      expect(kindsOf(frames.filter(({ bytes }) => bytes[0] === 0x84))).toContain('block-ack-request');
    },
  );
});
