import { expect, test } from 'vitest';
import { buildControlFrame } from '../../../src/ieee80211/control-frame.js';
import { describeNetwork } from '../../../src/ieee80211/describe-network.js';
import { buildNullFrame } from '../../../src/ieee80211/null-frame.js';
import { SECURITIES, World, numbered, numbersOf } from '../../support/world.js';

const names = (cells) => cells.map((cell) => describeNetwork(cell).ssid.toString()).sort();

test('a scan finds the networks of both bands, as they advertise themselves', () => {
  const world = new World();
  const home = world.accessPoint({ security: SECURITIES.WPA2 }, { pathLossDb: 72 });
  const office = world.accessPoint({ ssid: 'office', frequencyMhz: 5745, security: SECURITIES.WPA3 });
  world.accessPoint({ ssid: 'faraway' }, { pathLossDb: 130 });
  const sta = world.node();
  const cells = world.scan(sta);
  const described = (node) =>
    cells.map((cell) => ({ ...cell, ...describeNetwork(cell) })).find(({ bssid }) => bssid === node.address);
  expect(names(cells)).toEqual(['home', 'office']);
  expect(described(home)).toMatchObject({
    frequencyMhz: 2437,
    signalDbm: -52,
    noiseDbm: -95,
    security: ['WPA2'],
    standard: 'n',
    country: 'US',
    wmm: true,
  });
  expect(described(office)).toMatchObject({
    frequencyMhz: 5745,
    security: ['WPA3'],
    managementProtection: 'required',
  });
  expect(sta.eventsOf('scan-done')).toHaveLength(1);
});

test.each([
  [{ generation: 'b' }, 'b', false],
  [{ generation: 'g' }, 'g', false],
  [{ generation: 'e' }, 'g', true],
  [{ generation: 'g', frequencyMhz: 5180 }, 'a', false],
  [{ security: SECURITIES.WEP }, 'g', true],
  [{ security: SECURITIES.WPA }, 'g', true],
])('an access point advertises the amendments of its role (case %#)', (role, standard, wmm) => {
  const world = new World();
  world.accessPoint(role);
  expect(describeNetwork(world.scan(world.node())[0])).toMatchObject({ standard, wmm });
});

test('a hidden network shows no name until it is asked by name, and can be joined', () => {
  const world = new World();
  world.accessPoint({ hidden: true, beaconIntervalTu: 10_000 });
  const sta = world.node();
  expect(world.scan(sta).map(describeNetwork)).toMatchObject([{ hidden: true }]);
  expect(names(world.scan(sta, 'home'))).toEqual(['home']);
  expect(world.join(world.node())).toBe('connected');
});

test('a network that has gone drops out of the list', () => {
  const world = new World();
  const ap = world.accessPoint();
  const sta = world.node();
  expect(world.scan(sta)).toHaveLength(1);
  ap.stack.stop();
  world.clock.advance(15_000);
  expect(world.scan(sta)).toEqual([]);
});

test('scans that wait for a running one share the next', () => {
  const world = new World();
  world.accessPoint({ hidden: true });
  const sta = world.node();
  const finished = [];
  sta.stack.scan(null, () => finished.push('first'));
  world.clock.advance(500);
  sta.stack.scan(null, () => finished.push('second'));
  sta.stack.scan(Buffer.from('home'), () => finished.push('third'));
  world.until(() => finished.length === 3);
  expect(finished).toEqual(['first', 'second', 'third']);
  expect(sta.eventsOf('scan-done')).toHaveLength(2);
  expect(names(sta.stack.cells())).toEqual(['home']);
});

test('turning the radio off ends a scan with an error, and leaves no timer', () => {
  const world = new World();
  const { ap, sta } = world.pair({ security: { ...SECURITIES.WPA2, groupRekeyMs: 1000 } });
  const errors = [];
  sta.stack.scan(null, (error) => errors.push(error?.code));
  world.clock.advance(100);
  for (const { stack } of [sta, ap]) stack.stop();
  sta.stack.scan(null, (error) => errors.push(error?.code));
  expect(errors).toEqual(['interface-down', 'interface-down']);
  world.clock.advance(1);
  expect(world.clock.heap.filter(({ action }) => action)).toEqual([]);
});

test.each(['softmac', 'halfmac', 'fullmac'])('a %s link loses no packet while its station scans', (kind) => {
  const world = new World();
  const { ap, sta } = world.pair({ security: SECURITIES.WPA2 }, { accessPoint: { kind }, station: { kind } });
  let scanned = false;
  let sent = 0;
  sta.stack.scan(null, () => (scanned = true));
  for (; !scanned; sent++) {
    const [down] = numbered(ap, sta, 1, { first: sent });
    ap.stack.send([down]);
    down.fill(0);
    sta.stack.send(numbered(sta, ap, 1, { first: sent }));
    world.clock.advance(7);
  }
  world.clock.advance(200);
  const all = [...Array(sent).keys()];
  expect(sent).toBeGreaterThan(300);
  expect(numbersOf(sta.packets)).toEqual(all);
  expect(numbersOf(ap.packets)).toEqual(all);
  expect(sta.stack.statistics().missedBeacons).toBe(0);
  expect(sta.stack.cells()).toMatchObject([{ bssid: ap.address, joined: true }]);
});

test('a station whose return from a scan went unheard is paged by the next beacon', () => {
  const world = new World();
  const { ap, sta } = world.pair();
  const frames = world.record();
  sta.stack.scan(null, () => {});
  world.until(() => frames.some(({ bytes }) => bytes[0] === 0x48 && bytes[1] & 0x10));
  world.clock.advance(1);
  ap.card.noiseDbm = 0;
  ap.stack.send(numbered(ap, sta, 3));
  world.until(() => sta.eventsOf('scan-done').length === 2);
  world.clock.advance(50);
  expect(sta.packets).toEqual([]);
  ap.card.noiseDbm = null;
  world.clock.advance(110);
  expect(numbersOf(sta.packets)).toEqual([0, 1, 2]);
});

test('a station that stays in power save fetches its frames one by one', () => {
  const world = new World();
  const { ap, sta } = world.pair({ generation: 'g', beaconIntervalTu: 10_000 });
  const ends = { receiver: ap.address, transmitter: sta.address };
  const frames = world.record();
  ap.hear(buildNullFrame({ ...ends, direction: 'toAccessPoint', dozing: true }));
  ap.stack.send(numbered(ap, sta, 2));
  for (const fetched of [0, 1]) {
    world.clock.advance(10);
    expect(sta.packets).toHaveLength(fetched);
    ap.hear(buildControlFrame({ type: 'ps-poll', ...ends, associationId: 1 }));
  }
  world.clock.advance(10);
  const moreData = frames
    .filter(({ bytes }) => bytes[0] === 0x08)
    .map(({ bytes }) => Boolean(bytes[1] & 0x20));
  expect(moreData).toEqual([true, false]);
});

test('an access point can scan, and keeps its stations', () => {
  const world = new World();
  const { ap, sta } = world.pair();
  world.accessPoint({ ssid: 'neighbour', frequencyMhz: 2412 });
  expect(names(world.scan(ap))).toEqual(['neighbour']);
  expect(sta.eventsOf('disconnected')).toEqual([]);
});

test('a monitor hears all of its channel and nothing else, and never sends', () => {
  const world = new World();
  const monitor = world.node();
  const heard = [];
  monitor.stack.start({ mode: 'monitor', frequencyMhz: 2437 });
  monitor.stack.monitor(({ bytes }) => heard.push(Buffer.from(bytes)));
  const frames = world.record();
  const { ap, sta } = world.pair();
  world.talk(ap, sta);
  expect(heard).toEqual(frames.filter(({ frequencyMhz }) => frequencyMhz === 2437).map(({ bytes }) => bytes));
  expect(heard.length).toBeLessThan(frames.length);
  monitor.stack.scan(null, (error) => heard.push(error.code));
  expect(heard.at(-1)).toBe('not-supported');
  expect(frames.filter(({ source }) => source === monitor.address)).toEqual([]);
});

test('300 access points and 50 stations: all are found, and all join', () => {
  const world = new World();
  for (let index = 0; index < 300; index++)
    world.accessPoint({ ssid: `net${index}`, frequencyMhz: 2412 + 25 * (index % 3) });
  const stations = Array.from({ length: 50 }, () => world.node());
  stations.forEach(({ stack }, index) =>
    stack.start({ mode: 'managed', network: { ssid: Buffer.from(`net${index * 6}`) } }),
  );
  world.until(() => stations.every(({ stack }) => stack.connection), 5000);
  expect(stations[0].stack.cells()).toHaveLength(300);
});
