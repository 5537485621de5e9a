import { expect, test } from 'vitest';
import { findCountry } from '../../../src/ieee80211/country-element.js';
import { describeNetwork } from '../../../src/ieee80211/describe-network.js';
import { parseElements } from '../../../src/ieee80211/elements.js';
import { findDomain } from '../../../src/regulatory/countries.js';
import { SECURITIES, World } from '../../support/world.js';

const forbidden = (message) =>
  expect.objectContaining({ code: 'channel-forbidden', message: expect.stringMatching(message) });

test.each(['US', 'DE', 'JP', '00'])(
  'under %s, probes go out on just the channels that allow it',
  (country) => {
    const world = new World({ country });
    const sta = world.node();
    const frames = world.record();
    world.scan(sta, 'home');
    const free = sta.stack.channels().filter(({ allowed, noIr, radar }) => allowed && !noIr && !radar);
    expect([...new Set(frames.map(({ frequencyMhz }) => frequencyMhz))]).toEqual(
      free.map(({ frequencyMhz }) => frequencyMhz),
    );
  },
);

test.each(['master', 'ad-hoc'])('no %s network starts on a forbidden, no-IR or radar channel', (mode) => {
  const start = (country, frequencyMhz) => () =>
    new World({ country })
      .node()
      .stack.start({ mode, ssid: Buffer.from('x'), frequencyMhz, security: SECURITIES.open });
  expect(start('US', 2472)).toThrow(forbidden(/US forbid channel 13/));
  expect(start('US', 5260)).toThrow(forbidden(/radar/));
  expect(start('00', 2467)).toThrow(forbidden(/no network start on channel 12/));
  expect(start('DE', 2472)).not.toThrow();
});

test('a network on a forbidden channel is neither seen nor joined', () => {
  const world = new World();
  world.accessPoint({ frequencyMhz: 2472 }, { country: 'DE' });
  const sta = world.node();
  expect(world.scan(sta)).toEqual([]);
  expect(world.join(sta).code).toBe('network-not-found');
  expect(() => world.join(sta, { frequencyMhz: 2472 })).toThrow(forbidden(/13/));
});

test.each([false, true])('on a no-IR channel a station speaks only after a beacon (hidden: %s)', (hidden) => {
  const world = new World({ country: '00' });
  const sta = world.node();
  const frames = world.record();
  world.accessPoint({ frequencyMhz: 2472, hidden }, { country: 'DE' });
  expect(world.join(sta)).toBe('connected');
  const probes = frames.filter(({ type, frequencyMhz }) => type === 'probe-request' && frequencyMhz > 2462);
  expect([...new Set(probes.map(({ frequencyMhz }) => frequencyMhz))]).toEqual(hidden ? [2472] : []);
});

test('a card that cannot send on a no-IR channel says so, and does not try', () => {
  const world = new World({ country: '00' });
  world.accessPoint({ frequencyMhz: 5180 }, { country: 'DE' });
  const sta = world.node();
  sta.card.sendsOnPassiveChannels = false;
  expect(world.join(sta)).toEqual(forbidden(/"home" is on channel 36, where .* only listen/));
});

test('power is the least of what was asked, the card, the country, and the access point', () => {
  const world = new World({ country: 'DE' });
  const weak = world.accessPoint({ ssid: 'weak', frequencyMhz: 5745 });
  weak.stack.configure({ txPowerDbm: 30 });
  expect(weak.stack.txPowerDbm).toBe(13);

  const { ap, sta } = world.pair({ powerConstraintDb: 6 }, { station: { country: 'US' } });
  expect([ap.stack.txPowerDbm, sta.stack.txPowerDbm]).toEqual([20, 14]);
  world.talk(ap, sta);
  expect(ap.stack.statistics().signalDbm).toBe(14 - 60);
  sta.stack.configure({ txPowerDbm: 5 });
  expect(sta.stack.txPowerDbm).toBe(5);
});

test('the Country element lists the band under the rules in force, and follows a change', () => {
  const world = new World();
  const ap = world.accessPoint();
  const sta = world.node();
  const advertised = () => findCountry(parseElements(world.scan(sta)[0].elements));
  expect(advertised()).toMatchObject({
    country: 'US',
    subbands: [{ firstChannel: 1, channelCount: 11, maxPowerDbm: 30 }],
  });
  ap.stack.setDomain(findDomain('DE'));
  expect(advertised()).toMatchObject({
    country: 'DE',
    subbands: [{ firstChannel: 1, channelCount: 13, maxPowerDbm: 20 }],
  });
  ap.stack.setDomain(findDomain('00'));
  expect(advertised()).toBeNull();
});

test('channel 14 has 802.11b alone', () => {
  const world = new World({ country: 'JP' });
  const { sta } = world.pair({ frequencyMhz: 2484 });
  expect(describeNetwork(sta.stack.cells()[0]).standard).toBe('b');
});

test('when a new country forbids the channel, not one more frame is sent there', () => {
  const world = new World({ country: 'DE' });
  const { ap, sta } = world.pair({ frequencyMhz: 2472 });
  const frames = world.record();
  sta.stack.setDomain(findDomain('US'));
  expect(() => ap.stack.setDomain(findDomain('US'))).toThrow(forbidden(/13/));
  world.clock.advance(10_000);
  expect(frames.filter(({ frequencyMhz }) => frequencyMhz === 2472)).toEqual([]);
  expect([ap.stack.role, sta.stack.connection]).toEqual([null, null]);
});

test.each([SECURITIES.open, SECURITIES.WPA3])(
  'an announced channel switch takes the stations along (case %#)',
  (security) => {
    const world = new World();
    const { ap, sta } = world.pair({ security, frequencyMhz: 5180 });
    expect(() => ap.stack.switchChannel(5260)).toThrow(forbidden(/radar/));
    expect(() => ap.stack.switchChannel(2412)).toThrow(/own band/);
    ap.stack.switchChannel(5745);
    world.until(() => ap.stack.frequencyMhz === 5745, 1000);
    world.clock.advance(2);
    expect(sta.stack.connection.frequencyMhz).toBe(5745);
    expect(world.talk(ap, sta)).toBe(true);
    world.clock.advance(5000);
    expect(sta.eventsOf('disconnected')).toEqual([]);
  },
);

test('a station does not follow a switch to a channel that is forbidden to it', () => {
  const world = new World();
  const { ap, sta } = world.pair({}, { accessPoint: { country: 'DE' } });
  const frames = world.record();
  ap.stack.switchChannel(2472);
  world.clock.advance(10_000);
  expect(sta.stack.connection).toBeNull();
  expect(
    frames.filter(({ source, frequencyMhz }) => source === sta.address && frequencyMhz === 2472),
  ).toEqual([]);
});
