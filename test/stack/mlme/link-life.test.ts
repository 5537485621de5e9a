import { describe, expect, test } from 'vitest';
import { ReasonCode, StatusCode } from '../../../src/ieee80211/codes.js';
import { buildManagementFrame } from '../../../src/ieee80211/management-frame.js';
import { PASSPHRASE, SECURITIES, World, ethernet, numbered, numbersOf } from '../../support/world.js';

const PROTECTED = { ...SECURITIES.WPA2, protection: 'required' };
const types = (node) => node.events.map(({ type }) => type).filter((type) => type !== 'scan-done');

describe('the end of a link', () => {
  test('an access point that stops says so, and is rejoined when it is back', () => {
    const world = new World();
    const { ap, sta } = world.pair({ security: PROTECTED });
    ap.stack.stop();
    world.clock.advance(5);
    expect(sta.eventsOf('disconnected')).toEqual([{ type: 'disconnected', reasonCode: ReasonCode.leaving }]);
    world.clock.advance(30_000);
    ap.stack.start(ap.role);
    world.until(() => sta.stack.connection, 15_000);
    world.clock.advance(5);
    expect(world.talk(ap, sta)).toBe(true);
  });

  test('lost beacons are counted, and end the link within two seconds', () => {
    const world = new World();
    const { ap, sta } = world.pair();
    world.clock.advance(1000);
    ap.card.powered = false;
    world.clock.advance(300);
    ap.card.powered = true;
    world.clock.advance(1000);
    expect(sta.stack.statistics()).toMatchObject({ missedBeacons: 3, discards: { beacons: 3 } });
    expect(types(sta)).toEqual(['connected']);
    ap.card.powered = false;
    world.until(() => !sta.stack.connection, 2000);
    expect(sta.eventsOf('disconnected')).toMatchObject([{ reasonCode: ReasonCode.inactivity }]);
  });

  test('an access point drops a station that has vanished, and keeps one that is only quiet', () => {
    const world = new World();
    const { ap, sta } = world.pair({ beaconIntervalTu: 1000 });
    world.clock.advance(400_000);
    expect(ap.eventsOf('station-left')).toEqual([]);
    sta.card.powered = false;
    world.until(() => ap.eventsOf('station-left').length, 200_000);
  });

  test.each([
    ['without', SECURITIES.WPA2],
    ['with', PROTECTED],
  ])('%s protection, a station finds out that its access point has restarted', (_, security) => {
    const world = new World();
    const { ap, sta } = world.pair({ security });
    ap.card.powered = false;
    ap.stack.start(ap.role);
    world.clock.advance(1);
    ap.card.powered = true;
    expect(world.talk(ap, sta)).toBe(false);
    world.until(() => sta.eventsOf('connected').length === 2, 3000);
    world.clock.advance(5);
    expect(sta.eventsOf('disconnected')).toMatchObject([{ reasonCode: ReasonCode.notAssociated }]);
    expect(world.talk(ap, sta)).toBe(true);
  });
});

describe('protected management frames', () => {
  const deauthentication = (from, to, bssid) =>
    buildManagementFrame({
      type: 'deauthentication',
      reason: 7,
      source: from.address,
      destination: to.address,
      bssid,
    });

  test.each([
    [SECURITIES.WPA2, 1],
    [PROTECTED, 0],
    [SECURITIES.WPA3, 0],
  ])('an unprotected deauthentication ends only an unprotected link (case %#)', (security, endings) => {
    const world = new World();
    const { ap, sta } = world.pair({ security });
    sta.hear(deauthentication(ap, sta, ap.address));
    ap.hear(deauthentication(sta, ap, ap.address));
    world.clock.advance(3000);
    expect(sta.eventsOf('disconnected')).toHaveLength(endings);
    expect(ap.eventsOf('station-left')).toHaveLength(endings);
    expect(sta.stack.statistics().rxDrops['unprotected-management']).toBe(endings ? undefined : 1);
  });

  test('a replayed association request is put off, and the link lives', () => {
    const world = new World();
    const frames = world.record();
    const { ap, sta } = world.pair({ security: PROTECTED });
    for (let round = 0; round < 2; round++) {
      ap.hear(frames.find(({ type }) => type === 'association-request').bytes);
      world.clock.advance(3000);
    }
    const statuses = frames.filter(({ type }) => type === 'association-response').map(({ status }) => status);
    expect(statuses).toEqual([0, StatusCode.refusedTemporarily, StatusCode.refusedTemporarily]);
    expect(types(ap)).toEqual(['connected', 'station-joined']);
    expect(world.talk(ap, sta)).toBe(true);
  });

  test.each([PROTECTED, SECURITIES.WPA3])(
    'a station that has restarted comes back after the SA Query (case %#)',
    (security) => {
      const world = new World();
      const { ap, sta } = world.pair({ security });
      sta.card.powered = false;
      sta.stack.stop();
      world.clock.advance(1);
      sta.card.powered = true;
      const frames = world.record();
      expect(world.join(sta, { passphrase: PASSPHRASE })).toBe('connected');
      const statuses = frames
        .filter(({ type }) => type === 'association-response')
        .map(({ status }) => status);
      expect(statuses).toEqual([StatusCode.refusedTemporarily, 0]);
      expect(world.talk(ap, sta)).toBe(true);
    },
  );
});

describe('rekeys', () => {
  const groupKeys = (node) => [1, 2].map((id) => node.stack.data.groupKey(id)?.bytes.toString('hex', 0, 16));
  const pairwiseKey = (node) => node.stack.data.peers()[0].keys.sending.bytes.toString('hex', 0, 16);

  test.each(['WPA', 'WPA2', 'WPA3'])('%s traffic goes on through both kinds, under 20% loss', (name) => {
    const world = new World();
    const { ap, sta } = world.pair({
      security: { ...SECURITIES[name], groupRekeyMs: 700, pairwiseRekeyMs: 1100 },
    });
    const seen = { group: new Set(), pairwise: new Set() };
    world.air.loss = 0.2;
    for (let sent = 0; sent < 500; sent++) {
      ap.stack.send(numbered(ap, sta, 1, { first: sent }));
      sta.stack.send(numbered(sta, ap, 1, { first: sent }));
      world.clock.advance(10);
      seen.pairwise.add(pairwiseKey(sta));
      for (const key of groupKeys(sta)) seen.group.add(key);
    }
    expect(seen.pairwise.size).toBeGreaterThanOrEqual(4);
    expect(seen.group.size).toBeGreaterThanOrEqual(6);
    expect(types(sta)).toEqual(['connected']);
    for (const { packets } of [ap, sta]) {
      expect(packets.length).toBeGreaterThanOrEqual(495);
      expect(new Set(numbersOf(packets)).size).toBe(packets.length);
    }
  });

  test.each(['WPA', 'WPA2'])('a %s rekey loses nothing from full queues', (name) => {
    const world = new World();
    const { ap, sta } = world.pair({ security: SECURITIES[name] });
    const before = pairwiseKey(sta);
    for (let round = 0; round < 20; round++) {
      ap.stack.send(numbered(ap, sta, 20, { first: 20 * round }));
      sta.stack.send(numbered(sta, ap, 20, { first: 20 * round }));
      if (round === 5) ap.stack.rekey('pairwise');
      world.clock.advance(2);
    }
    world.clock.advance(3000);
    expect(pairwiseKey(sta)).not.toBe(before);
    expect([ap.packets.length, sta.packets.length]).toEqual([400, 400]);
  });

  test('a group rekey on request reaches every station', () => {
    const world = new World();
    const { ap, sta } = world.pair({ security: SECURITIES.WPA2 });
    const other = world.node();
    world.join(other, { passphrase: PASSPHRASE });
    ap.stack.rekey('group');
    world.clock.advance(50);
    const frames = world.record();
    ap.stack.send([ethernet(ap, 'ff:ff:ff:ff:ff:ff', Buffer.alloc(40))]);
    world.clock.advance(5);
    expect(frames.find(({ type }) => !type).bytes[27] >> 6).toBe(2);
    expect([sta.packets.length, other.packets.length]).toEqual([1, 1]);
    expect(() => sta.stack.rekey('group')).toThrow(expect.objectContaining({ code: 'not-supported' }));
  });
});

describe('TKIP countermeasures', () => {
  test.each(['station', 'access point'])(
    'two Michael failures at the %s stop the link for a minute',
    (victim) => {
      const world = new World();
      const { ap, sta } = world.pair({ security: SECURITIES.WPA });
      const [from, to] = victim === 'station' ? [ap, sta] : [sta, ap];
      // The same temporal key with another Michael key: frames decrypt, and then fail their check.
      const key = from.stack.data.peers()[0].keys.sending;
      const bytes = Buffer.from(key.bytes).fill(0, 16, 24);
      from.stack.data.installKey({ cipher: 'TKIP', bytes, peer: to.address, sendSequence: 1000 });
      for (const packet of numbered(from, to, 2)) {
        from.stack.send([packet]);
        world.clock.advance(100);
      }
      expect(to.eventsOf('michael-failure')).toMatchObject(
        Array(2).fill({ address: from.address, group: false }),
      );
      expect(sta.eventsOf('disconnected')).toMatchObject([{ reasonCode: ReasonCode.michaelFailure }]);
      expect(world.join(world.node(), { passphrase: PASSPHRASE }).code).toBe('join-refused');
      world.clock.advance(55_000);
      expect(sta.stack.connection).toBeNull();
      world.until(() => sta.stack.connection, 20_000);
    },
  );
});

describe('roaming', () => {
  function twoAccessPoints(security = SECURITIES.WPA2, network = {}) {
    const world = new World();
    const first = world.accessPoint({ security: SECURITIES.WPA2 });
    const sta = world.node();
    world.join(sta, { passphrase: PASSPHRASE, ...network });
    const second = world.accessPoint({ security, frequencyMhz: 5180 }, { pathLossDb: 85 });
    return { world, first, second, sta };
  }

  test('a station whose signal fades reassociates with a better access point', () => {
    const { world, first, second, sta } = twoAccessPoints();
    world.clock.advance(60_000);
    expect(sta.eventsOf('scan-done')).toHaveLength(1);
    const frames = world.record();
    first.card.pathLossDb = 100;
    world.until(() => sta.stack.connection?.bssid === second.address, 10_000);
    world.clock.advance(5);
    expect(frames.find(({ type }) => type === 'association-request').currentAp).toBe(first.address);
    expect(first.eventsOf('station-left')).toHaveLength(1);
    expect(world.talk(second, sta)).toBe(true);
  });

  test.each([
    ['the other is hardly better', 91, SECURITIES.WPA2, {}],
    ['the other has weaker security', 100, SECURITIES.WPA, {}],
    ['it was told which one to use', 100, SECURITIES.WPA2, { bssid: '02:00:00:00:00:01' }],
  ])('it stays when %s', (_, pathLossDb, security, network) => {
    const { world, first, sta } = twoAccessPoints(security, network);
    first.card.pathLossDb = pathLossDb;
    world.clock.advance(120_000);
    expect(types(sta)).toEqual(['connected']);
    expect(sta.eventsOf('scan-done').length).toBeLessThan(7);
  });

  test('it goes back if the better one refuses', () => {
    const { world, first, second, sta } = twoAccessPoints();
    second.stack.start({ ...second.role, maxStations: 0 });
    first.card.pathLossDb = 100;
    world.until(() => sta.eventsOf('connected').length === 2, 20_000);
    expect(sta.stack.connection.bssid).toBe(first.address);
    world.clock.advance(60_000);
    expect(types(sta)).toEqual(['connected', 'disconnected', 'connected']);
  });
});
