import { describe, expect, test } from 'vitest';
import { PASSPHRASE, SECURITIES, WEP_KEY, World, credentials, ethernet } from '../../support/world.js';

const wpa2 = (more) => ({ ...SECURITIES.WPA2, ...more });

describe.each(['softmac', 'halfmac', 'fullmac'])('on %s cards', (kind) => {
  test.each([
    ...Object.entries(SECURITIES),
    ['WEP', { ...SECURITIES.WEP, authentication: 'shared-key' }],
    ['WEP', { kind: 'wep', keys: [null, null, Buffer.from('thirteenbytes')], txIndex: 2 }],
    ['WPA2', wpa2({ groupCipher: 'TKIP' })],
    ['WPA2', wpa2({ pairwiseCiphers: ['GCMP-256'] })],
    ['WPA2', wpa2({ protection: 'required' })],
    ['WPA3', { kind: 'wpa2+wpa3', passphrase: PASSPHRASE }],
  ])('%s (case %#) carries unicast, broadcast and fragments', (name, security) => {
    const world = new World();
    const { ap, sta } = world.pair({ security }, { accessPoint: { kind }, station: { kind } });
    expect(sta.stack.connection).toMatchObject({ bssid: ap.address, frequencyMhz: 2437, security: name });
    expect(ap.eventsOf('station-joined')).toEqual([{ type: 'station-joined', address: sta.address }]);
    expect(world.talk(ap, sta)).toBe(true);

    const broadcast = ethernet(ap, 'ff:ff:ff:ff:ff:ff', Buffer.alloc(50));
    ap.stack.send([broadcast]);
    world.clock.advance(10);
    expect(sta.packets.at(-1)).toEqual(broadcast);

    const frames = world.record();
    for (const { stack } of [ap, sta]) stack.configure({ fragmentThreshold: 400 });
    expect(world.talk(ap, sta)).toBe(true);
    expect(Math.max(...frames.map(({ bytes }) => bytes.length))).toBeLessThanOrEqual(420);
  });
});

test('two stations of one network reach each other through the access point', () => {
  const world = new World();
  const { sta } = world.pair({ security: SECURITIES.WPA2 });
  const other = world.node();
  expect(world.join(other, { passphrase: PASSPHRASE })).toBe('connected');
  expect(world.talk(sta, other)).toBe(true);
});

test('a join takes the strongest access point, unless one is named', () => {
  const world = new World();
  const far = world.accessPoint({ frequencyMhz: 2412 }, { pathLossDb: 85 });
  const near = world.accessPoint({ frequencyMhz: 5180 }, { pathLossDb: 70 });
  const sta = world.node();
  world.join(sta);
  expect(sta.stack.connection.bssid).toBe(near.address);
  world.join(sta, { bssid: far.address });
  expect(sta.stack.connection.bssid).toBe(far.address);
  expect(near.eventsOf('station-left')).toHaveLength(1);
});

test('with no name, a station takes the strongest network that it can get into', () => {
  const world = new World();
  world.accessPoint({ ssid: 'locked', security: SECURITIES.WPA2 });
  world.accessPoint({ ssid: 'cafe' }, { pathLossDb: 80 });
  const sta = world.node();
  expect(world.join(sta, { ssid: null })).toBe('connected');
  expect(sta.stack.connection.ssid.toString()).toBe('cafe');
});

test('an access point that refuses is passed over for the next', () => {
  const world = new World();
  world.accessPoint({ maxStations: 0 });
  const roomy = world.accessPoint({}, { pathLossDb: 80 });
  const sta = world.node();
  expect(world.join(sta)).toBe('connected');
  expect(sta.stack.connection.bssid).toBe(roomy.address);
});

test('a failed WPA3 join does not fall back on a WPA2 twin', () => {
  const world = new World();
  world.accessPoint({ security: SECURITIES.WPA3, maxStations: 0 });
  world.accessPoint({ security: SECURITIES.WPA2 });
  expect(world.join(world.node(), { passphrase: PASSPHRASE }).code).toBe('join-refused');
});

test('a join right after a scan needs no second one, but makes one if the network has moved', () => {
  const world = new World();
  const ap = world.accessPoint();
  const sta = world.node();
  world.scan(sta);
  const startMs = world.clock.nowMs();
  world.join(sta);
  expect(world.clock.nowMs() - startMs).toBeLessThan(20);

  const other = world.node();
  world.scan(other);
  ap.stack.start({ ...ap.role, frequencyMhz: 2462 });
  expect(world.join(other)).toBe('connected');
  expect(other.stack.connection.frequencyMhz).toBe(2462);
});

describe('a failed join has a name', () => {
  const wrong = { passphrase: Buffer.from('wronghorse') };
  const wrongKey = { wep: { keys: [Buffer.from('wrong')], txIndex: 0 } };
  const sharedKey = { ...SECURITIES.WEP, authentication: 'shared-key' };
  test.each([
    ['another name', { ssid: 'other' }, {}, 'network-not-found', /not found/],
    ['WPA', { security: SECURITIES.WPA }, wrong, 'wrong-passphrase', /passphrase/],
    ['WPA2', { security: SECURITIES.WPA2 }, wrong, 'wrong-passphrase', /passphrase/],
    ['WPA3', { security: SECURITIES.WPA3 }, wrong, 'wrong-passphrase', /passphrase/],
    ['a shared key', { security: sharedKey }, wrongKey, 'wrong-passphrase', /passphrase/],
    ['no passphrase', { security: SECURITIES.WPA2 }, {}, 'passphrase-required', /needs a passphrase/],
    ['an open twin', {}, wrong, 'unsupported-security', /open network/],
    ['a WEP key for WPA2', { security: SECURITIES.WPA2 }, wrongKey, 'unsupported-security', /not use WEP/],
    ['a full network', { maxStations: 0 }, {}, 'join-refused', /no room .*status 17/],
    ['a denied address', { denied: ['02:00:00:00:00:02'] }, {}, 'join-refused', /status 12/],
    [
      'open authentication where only a shared key will do',
      { security: sharedKey },
      { wep: { keys: [WEP_KEY], txIndex: 0, authentication: 'open' } },
      'join-refused',
      /status 13/,
    ],
  ])('%s', (_, role, network, code, message) => {
    const world = new World();
    const ap = world.accessPoint(role);
    const sta = world.node();
    expect(world.join(sta, network)).toMatchObject({ code, message: expect.stringMatching(message) });
    expect(world.clock.nowMs()).toBeLessThan(8000);
    expect(sta.stack.connection).toBeNull();
    expect(ap.eventsOf('station-joined')).toEqual([]);
  });

  test('an access point that is heard, but cannot hear', () => {
    const world = new World();
    world.accessPoint({ beaconIntervalTu: 20 }, { pathLossDb: 100 }).card.noiseDbm = -60;
    expect(world.join(world.node())).toMatchObject({
      code: 'timed-out',
      message: expect.stringMatching(/authentication/),
    });
  });
});

test('a station keeps trying, and joins a network that appears later', () => {
  const world = new World();
  const sta = world.node();
  expect(world.join(sta).code).toBe('network-not-found');
  world.clock.advance(120_000);
  world.accessPoint();
  world.until(() => sta.stack.connection, 15_000);
});

test('a role that is refused leaves the old one running', () => {
  const world = new World();
  const { ap, sta } = world.pair();
  const refusals = [
    [{ frequencyMhz: 2472 }, 'channel-forbidden'],
    [{ frequencyMhz: 2400 }, 'invalid-argument'],
    [{ ssid: Buffer.alloc(33) }, 'invalid-argument'],
    [{ beaconIntervalTu: 0 }, 'invalid-argument'],
    [{ security: wpa2({ passphrase: Buffer.from('short') }) }, 'invalid-passphrase'],
    [{ security: { kind: 'wep', keys: [Buffer.alloc(4)], txIndex: 0 } }, 'invalid-argument'],
    [{ security: { kind: 'wep', keys: [WEP_KEY], txIndex: 1 } }, 'invalid-argument'],
    [{ mode: 'ad-hoc', security: SECURITIES.WPA3 }, 'not-supported'],
  ];
  for (const [change, code] of refusals)
    expect(() => ap.stack.start({ ...ap.role, ...change })).toThrow(expect.objectContaining({ code }));
  expect(world.talk(ap, sta)).toBe(true);
});

test('1,000 seeded joins under loss each end joined or with a named failure', () => {
  // With the PSK given as it is, and SAE rare, the time goes to the exchanges and not to arithmetic.
  const psk = Buffer.from('5a'.repeat(32));
  const kinds = [
    SECURITIES.open,
    SECURITIES.WEP,
    { ...SECURITIES.WEP, authentication: 'shared-key' },
    { kind: 'wpa', passphrase: psk },
    { kind: 'wpa2', passphrase: psk },
    { kind: 'wpa2', passphrase: psk, protection: 'required' },
  ];
  const losses = [0.1, 0.2, 0.4, 0.6, 0.8];
  const tally = Object.fromEntries(losses.map((loss) => [loss, {}]));
  for (let seed = 0; seed < 1000; seed++) {
    const world = new World({ seed });
    const loss = (world.air.loss = losses[seed % losses.length]);
    const security = seed % 49 === 0 ? SECURITIES.WPA3 : kinds[seed % kinds.length];
    const ap = world.accessPoint({ security });
    const sta = world.node();
    const outcome = world.join(sta, credentials(security));
    const name = outcome.code ?? outcome;
    tally[loss][name] = (tally[loss][name] ?? 0) + 1;
    expect(world.clock.nowMs(), `seed ${seed}`).toBeLessThan(30_000);

    // Nothing is left stuck either: on clear air, the two find together.
    world.air.loss = 0;
    let seconds = 0;
    while (!world.talk(ap, sta)) expect((seconds += 0.5), `seed ${seed}`).toBeLessThan(30);
  }
  for (const loss of [0.1, 0.2, 0.4]) expect(tally[loss]).toEqual({ connected: 200 });
  expect(Object.keys(tally[0.8]).length).toBeGreaterThan(2);
  const names = ['connected', 'network-not-found', 'timed-out', 'join-refused', 'wrong-passphrase'];
  for (const outcomes of Object.values(tally))
    expect(names).toEqual(expect.arrayContaining(Object.keys(outcomes)));
});
