import { createHash } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { startSimulator } from '../../src/sim/simulator.js';
import { hex } from '../support/bytes.js';

const HOME = { ssid: 'home', passphrase: 'correcthorse' };

async function start(scenario) {
  const simulator = await startSimulator({ scenario });
  onTestFinished(() => simulator.stop());
  const statuses = () => Promise.all(simulator.interfaces.map((device) => device.status()));
  const allLinked = () => simulator.until(async () => (await statuses()).every(({ connected }) => connected));
  return { simulator, statuses, allLinked, device: simulator.device('sim0') };
}

test.for([
  ['cafe', undefined, 'open', 2437],
  ['legacy', '0102030405', 'WEP', 2462],
  ['home', 'correcthorse', 'WPA2', 2412],
  ['office', 'correcthorse', 'WPA3', 5180],
])('the default scenario has %s, which answers pings', async ([ssid, passphrase, security, frequencyMhz]) => {
  const { simulator, device } = await start();
  expect(await device.join({ ssid, passphrase })).toMatchObject({ security, frequencyMhz });
  const replies = [];
  simulator.onPacket('sim0', (packet) => replies.push(packet));
  simulator.setRadio('sim0', { pingsPerSecond: 10 });
  await simulator.advance(950);
  expect(replies).toHaveLength(10);
  // IPv4 from 192.0.2.1 to 192.0.2.2, and an echo reply.
  expect(replies[0].subarray(26, 35)).toEqual(hex('c0000201 c0000202 00'));
});

test('virtual time stands still unless something waits for it', async () => {
  const { simulator, device } = await start();
  await new Promise((resolve) => setTimeout(resolve, 20));
  expect(simulator.elapsedMs).toBe(0);
  await Promise.all([simulator.advance(60_000), device.scan()]);
  expect(simulator.elapsedMs).toBe(60_000);
  await expect(simulator.until(() => false, 500)).rejects.toMatchObject({ code: 'timed-out' });
});

test('the same seed gives the same frames at the same times, and another seed does not', async () => {
  const record = async (seed) => {
    const { simulator, device } = await start({
      version: 1,
      seed,
      air: { lossPercent: 20 },
      stations: [{ name: 'sim0' }],
      accessPoints: [HOME],
    });
    const digest = createHash('sha256');
    simulator.onFrame(({ timeUs, bytes }) => digest.update(`${timeUs}`).update(bytes));
    await device.join(HOME);
    simulator.setRadio('sim0', { pingsPerSecond: 100 });
    await simulator.advance(1000);
    return digest.digest('hex');
  };
  const [first, again, other] = await Promise.all([record(5), record(5), record(6)]);
  expect(again).toBe(first);
  expect(other).not.toBe(first);
});

test('a station notices a power cut of its access point, and is back after it', async () => {
  const { simulator, device, allLinked } = await start();
  await device.join(HOME);
  simulator.setRadio('home', { powered: false });
  await simulator.until(async () => !(await device.status()).connected);
  simulator.setRadio('home', { powered: true });
  await allLinked();
});

test.for(['group', 'pairwise'])(
  'a %s rekey is a handshake on the air, and loses no packet',
  async (rekey) => {
    const { simulator, device } = await start();
    await device.join(HOME);
    await simulator.advance(100);
    let protectedFrames = 0;
    const stop = simulator.onFrame(({ bytes }) => (protectedFrames += bytes[1] & 0x40 ? 1 : 0));
    simulator.setRadio('home', { rekey });
    await simulator.advance(500);
    stop();
    expect(protectedFrames).toBe(rekey === 'group' ? 2 : 4);

    let replies = 0;
    simulator.onPacket('sim0', () => replies++);
    simulator.setRadio('sim0', { pingsPerSecond: 100 });
    await simulator.advance(500);
    simulator.setRadio('home', { rekey });
    await simulator.advance(495);
    expect(replies).toBe(100);
  },
);

test('a wrong change is refused by name, and changes nothing', async () => {
  const { simulator, device } = await start();
  expect(() => simulator.setAir({ lossPercent: 200 })).toThrow(/lossPercent/);
  expect(() => simulator.setRadio('home', { signal: -60 })).toThrow(/signal/);
  expect(() => simulator.setRadio('home', { signalDbm: -80, channel: 13 })).toThrow(/13/);
  expect(() => simulator.setRadio('cafe', { rekey: 'group' })).toThrow(/can renew keys/);
  expect(() => simulator.setLink('home', 'home', {})).toThrow(/two different radios/);
  expect((await device.scan()).cells.find(({ frequencyMhz }) => frequencyMhz === 2412).signalDbm).toBe(-46);
});

test('settling waits for every station that can join, and names why the others have not', async () => {
  const stations = [
    { name: 'sim0', ...HOME },
    { name: 'typo', ...HOME, passphrase: 'batterystaple' },
    { name: 'asleep', ...HOME, powered: false },
    { name: 'idle' },
  ];
  const { simulator, statuses } = await start({ version: 1, stations, accessPoints: [HOME] });
  expect([...(await simulator.settle())]).toMatchObject([['typo', { code: 'wrong-passphrase' }]]);
  expect((await statuses()).map(({ connected }) => connected)).toEqual([true, false, false, false]);
});

test('in the roaming example, the station follows the better signal', async () => {
  const { simulator, device, allLinked } = await start('roaming');
  await allLinked();
  expect((await device.status()).frequencyMhz).toBe(2412);
  simulator.setRadio('hall', { signalDbm: -85 });
  simulator.setRadio('garden', { signalDbm: -50 });
  await simulator.until(async () => (await device.status()).frequencyMhz === 2472);
});

test('in the ad-hoc example, three stations form one cell and pass packets', async () => {
  const { simulator, statuses } = await start('ad-hoc');
  await simulator.advance(20_000);
  const [first, , last] = await statuses();
  expect(new Set((await statuses()).map(({ bssid }) => bssid))).toEqual(new Set([expect.any(String)]));
  const packet = hex([last.address, first.address].join('').replaceAll(':', ''), '88b5', '42'.repeat(60));
  const received = [];
  simulator.onPacket('sim2', (each) => received.push(each));
  simulator.send('sim0', packet);
  await simulator.advance(100);
  expect(received).toEqual([packet]);
});

test('in the trouble example, each network does what its name says', async () => {
  const { device } = await start('trouble');
  for (const ssid of ['full', 'members-only'])
    await expect(device.join({ ssid })).rejects.toMatchObject({ code: 'join-refused' });
  expect((await device.join({ ssid: 'shared-key', passphrase: '0102030405' })).security).toBe('WEP');
  expect((await device.join({ ...HOME, ssid: 'tkip' })).security).toBe('WPA');
  expect((await device.join({ ...HOME, ssid: 'transition' })).security).toBe('WPA3');
  for (const ssid of ['secret', 'Café 📶', hex('fffe0a1b5b33316d')])
    expect((await device.join({ ssid })).security).toBe('open');
});

test('300 access points are all found, and 50 stations all join', async () => {
  const { simulator, device, allLinked } = await start('crowd');
  expect(simulator.interfaces).toHaveLength(50);
  await allLinked();
  expect((await device.scan()).cells).toHaveLength(300);
});
