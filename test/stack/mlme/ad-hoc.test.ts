import { expect, test } from 'vitest';
import { SECURITIES, World, ethernet, numbered } from '../../support/world.js';

function member(world, role = {}, options = {}) {
  const node = world.node(options);
  node.role = {
    mode: 'ad-hoc',
    ssid: Buffer.from('cell'),
    frequencyMhz: 2412,
    security: SECURITIES.open,
    ...role,
  };
  node.stack.start(node.role);
  return node;
}
const cellOf = ({ stack }) => stack.connection?.bssid;
const know = (...nodes) =>
  nodes.every(
    ({ stack }) => stack.data.peers().filter(({ authorized }) => authorized).length === nodes.length - 1,
  );

test.each(['open', 'WEP', 'WPA', 'WPA2'])('three members of a %s cell talk, in fragments too', (name) => {
  const world = new World();
  const nodes = ['softmac', 'halfmac', 'fullmac'].map((kind) =>
    member(world, { security: SECURITIES[name] }, { kind }),
  );
  world.until(() => know(...nodes), 3000);
  const [a, b, c] = nodes;
  expect(new Set(nodes.map(cellOf)).size).toBe(1);
  expect([world.talk(a, b), world.talk(b, c), world.talk(a, c)]).toEqual([true, true, true]);
  for (const { stack } of nodes) stack.configure({ fragmentThreshold: 300 });
  expect(world.talk(a, c)).toBe(true);
  for (const sender of nodes) {
    const broadcast = ethernet(sender, 'ff:ff:ff:ff:ff:ff', Buffer.alloc(40));
    sender.stack.send([broadcast]);
    world.clock.advance(10);
    expect(nodes.filter(({ packets }) => packets.at(-1).equals(broadcast))).toHaveLength(2);
  }
  world.clock.advance(200);
  expect(a.stack.statistics().txBitRateMbps).toBe(54);
});

test.each(['WPA', 'WPA2'])('a %s cell forms and renews its keys under 20% loss', (name) => {
  const world = new World();
  world.air.loss = 0.2;
  const security = { ...SECURITIES[name], groupRekeyMs: 700, pairwiseRekeyMs: 1100 };
  const [a, b] = [member(world, { security }), member(world, { security })];
  world.until(() => know(a, b), 5000);
  const keys = new Set();
  for (let sent = 0; sent < 500; sent++) {
    a.stack.send(numbered(a, b, 1));
    b.stack.send(numbered(b, a, 1));
    keys.add(a.stack.data.peers()[0].keys.sending);
    world.clock.advance(10);
  }
  expect(keys.size).toBeGreaterThanOrEqual(4);
  expect(Math.min(a.packets.length, b.packets.length)).toBeGreaterThanOrEqual(495);
});

test('a member that restarts without a word gets new keys', () => {
  const world = new World();
  const [a, b] = [1, 2].map(() => member(world, { security: SECURITIES.WPA2 }));
  world.until(() => know(a, b));
  b.card.powered = false;
  b.stack.stop();
  world.clock.advance(1000);
  b.card.powered = true;
  b.stack.start(b.role);
  world.clock.advance(2000);
  expect(world.talk(a, b)).toBe(true);
});

test('another passphrase lets no packet through', () => {
  const world = new World();
  const a = member(world, { security: SECURITIES.WPA2 });
  const b = member(world, { security: { kind: 'wpa2', passphrase: Buffer.from('wronghorse') } });
  world.clock.advance(20_000);
  expect(world.talk(a, b)).toBe(false);
  expect([...a.packets, ...b.packets, ...a.eventsOf('station-joined')]).toEqual([]);
});

test('a latecomer finds the cell on its channel', () => {
  const world = new World();
  const first = member(world, { frequencyMhz: 5200 });
  world.clock.advance(1000);
  const late = member(world, { frequencyMhz: undefined });
  world.until(() => know(first, late), 5000);
  expect(late.eventsOf('connected')).toEqual([{ type: 'connected', bssid: cellOf(first) }]);
  expect(late.stack.frequencyMhz).toBe(5200);
});

test.each([
  ['on one channel', 2412, 500],
  ['on another channel', 2462, 40_000],
])('when two cells %s come into reach, the older takes in the younger', (_, frequencyMhz, withinMs) => {
  const world = new World();
  const older = member(world, { frequencyMhz });
  world.clock.advance(1000);
  const younger = member(world, { frequencyMhz: undefined }, { pathLossDb: 150 });
  world.clock.advance(5000);
  const bssid = cellOf(older);
  expect(cellOf(younger)).not.toBe(bssid);
  younger.card.pathLossDb = 60;
  world.until(() => know(older, younger), withinMs);
  expect([cellOf(older), cellOf(younger)]).toEqual([bssid, bssid]);
  expect(world.talk(older, younger)).toBe(true);
});

test.each([{ ssid: Buffer.from('other') }, { security: SECURITIES.WEP }, { bssid: '02:11:22:33:44:55' }])(
  'a cell with another name, other security or a fixed BSSID stays apart (case %#)',
  (role) => {
    const world = new World();
    const older = member(world);
    world.clock.advance(1000);
    const younger = member(world, role);
    world.clock.advance(5000);
    expect(cellOf(younger)).not.toBe(cellOf(older));
  },
);

test('a member that falls silent is forgotten', () => {
  const world = new World();
  const [a, b] = [member(world), member(world)];
  world.until(() => know(a, b));
  b.card.powered = false;
  world.until(() => a.eventsOf('station-left').length, 80_000);
});
