import { describe, expect, onTestFinished, test } from 'vitest';
import { startSimulator } from '../../src/sim/simulator.js';
import { hex } from '../support/bytes.js';

const HOME = { ssid: 'home', passphrase: 'correcthorse' };
const essid = (name) => ({ enabled: true, ssid: Buffer.from(name) });
const wepKey = (digits, more = {}) => ({ enabled: true, index: 0, bytes: hex(digits), ...more });
const RADIO_OFF = { enabled: false, level: null, unit: 'dBm', fixed: false };

async function start(scenario) {
  const simulator = await startSimulator({ scenario: scenario && { version: 1, ...scenario } });
  onTestFinished(() => simulator.stop());
  const linked = (device) => simulator.until(async () => (await device.status()).connected);
  return { simulator, device: simulator.device('sim0'), linked };
}

async function collect(device) {
  const seen = [];
  const events = await device.events();
  void (async () => {
    for await (const event of events) seen.push(event);
  })().catch(() => {});
  return seen;
}

describe('settings', () => {
  test('join in any order', async () => {
    const { device, linked } = await start();
    await device.set('essid', essid('home'));
    await device.setPassphrase(Buffer.from('correcthorse'));
    await linked(device);
    await device.set('essid', essid('legacy'));
    await device.set('key', wepKey('0102030405'));
    await linked(device);
    expect((await device.status()).frequencyMhz).toBe(2462);
  });

  test('that change nothing leave the link alone', async () => {
    const { device, simulator } = await start();
    await device.join(HOME);
    const events = await collect(device);
    await device.set('essid', essid('home'));
    await device.set('mode', 'managed');
    await device.join(HOME);
    await simulator.advance(1000);
    expect(events.map(({ type }) => type)).toEqual(['setting', 'setting']);
  });

  test('keep four WEP keys, and announce none of their bytes', async () => {
    const { device } = await start();
    const events = await collect(device);
    await device.set('key', wepKey('0102030405', { index: 3 }));
    await device.set('key', wepKey('0a0b0c0d0e', { index: 1, flags: ['restricted'] }));
    expect(await device.get('key')).toEqual(wepKey('0102030405', { index: 3, flags: ['restricted'] }));
    await device.set('key', { enabled: true, index: 1, bytes: null });
    expect((await device.get('key')).bytes).toEqual(hex('0a0b0c0d0e'));
    await expect(device.get('key', { index: 5 })).rejects.toMatchObject({ code: 'invalid-argument' });
    expect(events[0].value).toMatchObject({ withheld: true, bytes: Buffer.alloc(5) });
  });

  test('fix the bit rate, and lower the power at which the other end hears us', async () => {
    const { device, simulator } = await start();
    await device.join(HOME);
    await simulator.device('home').spy.watch([(await device.status()).address]);
    await device.set('bitRate', { bitsPerSecond: 11e6, fixed: true });
    await device.set('txPower', { enabled: true, level: 5, unit: 'dBm', fixed: true });
    simulator.setRadio('sim0', { pingsPerSecond: 10 });
    await simulator.advance(1000);
    expect((await device.get('bitRate')).bitsPerSecond).toBe(11e6);
    expect(await simulator.device('home').spy.list()).toMatchObject([{ signalDbm: -46 - 15 }]);
  });

  test.for([
    ['mode', 'repeater', 'invalid-argument'],
    ['essid', essid('x'.repeat(33)), 'invalid-argument'],
    ['frequency', { channel: 13, fixed: true }, 'channel-forbidden'],
    ['frequency', { frequencyMhz: 2413, fixed: true }, 'invalid-argument'],
    ['accessPoint', '01:00:5e:00:00:01', 'invalid-argument'],
    ['bitRate', { bitsPerSecond: 7e6, fixed: true }, 'invalid-argument'],
    ['txPower', { enabled: true, level: -1, unit: 'dBm', fixed: true }, 'invalid-argument'],
    ['retry', { enabled: true, value: 0, qualifiers: [] }, 'invalid-argument'],
    ['powerSave', { enabled: true, value: 0, qualifiers: [] }, 'not-supported'],
    ['nickname', Buffer.from('bob'), 'not-supported'],
  ])('refuse %s %j, and keep the link', async ([name, value, code]) => {
    const { device } = await start();
    await device.join({ ssid: 'cafe' });
    await expect(device.set(name, value)).rejects.toMatchObject({ code });
    expect((await device.status()).connected).toBe(true);
  });
});

describe('mode master', () => {
  test('offers WPA2 and WPA3 under a passphrase, and reports who comes and goes', async () => {
    const { device, simulator } = await start({ stations: [{ name: 'sim{n}', count: 2 }] });
    const events = await collect(device);
    await device.set('mode', 'master');
    await expect(device.set('frequency', { channel: 52, fixed: true })).rejects.toMatchObject({
      code: 'channel-forbidden',
    });
    await device.set('frequency', { channel: 36, fixed: true });
    await device.setPassphrase(Buffer.from('correcthorse'));
    await device.set('essid', essid('home'));

    const guest = simulator.device('sim1');
    expect(await guest.join(HOME)).toMatchObject({ security: 'WPA3', frequencyMhz: 5180 });
    await simulator.advance(100);
    await guest.leave();
    await simulator.advance(100);
    const { address } = await guest.status();
    expect(events.filter((event) => event.address === address).map(({ type }) => type)).toEqual([
      'station-joined',
      'station-left',
    ]);
  });

  test('does not clone the network that the station was in', async () => {
    const { device } = await start();
    await device.join(HOME);
    await device.set('mode', 'master');
    expect(await device.status()).toMatchObject({ mode: 'master', connected: false });
    expect((await device.get('essid')).enabled).toBe(false);
  });
});

describe('a join', () => {
  test('that fails goes back to the network before it', async () => {
    const { device, linked } = await start();
    await device.join({ ssid: 'cafe' });
    await expect(device.join({ ssid: 'office', passphrase: 'batterystaple' })).rejects.toMatchObject({
      code: 'wrong-passphrase',
    });
    await linked(device);
    expect((await device.status()).ssid.toString()).toBe('cafe');
  });

  test('does not carry its passphrase over to another name', async () => {
    const { device, linked } = await start();
    await device.join(HOME);
    await device.set('essid', essid('cafe'));
    await linked(device);
    expect((await device.status()).ssid.toString()).toBe('cafe');
  });

  test('ends at its timeout, at its signal, and when another takes over', async () => {
    const { device } = await start();
    await expect(device.join({ ...HOME, timeoutMs: 1 })).rejects.toMatchObject({ code: 'timed-out' });
    const controller = new AbortController();
    const aborted = device.join({ ...HOME, signal: controller.signal });
    controller.abort();
    await expect(aborted).rejects.toMatchObject({ code: 'aborted' });
    expect((await device.get('essid')).enabled).toBe(false);

    const [first, second] = await Promise.allSettled([device.join(HOME), device.join({ ssid: 'cafe' })]);
    expect([first.reason.code, second.value.security]).toEqual(['device-busy', 'open']);
  });
});

describe.for([
  ['a scan', (device) => device.scan()],
  ['a join', (device) => device.join(HOME)],
])('in the middle of %s,', ([, begin]) => {
  test('blocking the radio ends it, and the next one works', async () => {
    const { device, simulator } = await start();
    const failure = expect(begin(device)).rejects.toMatchObject({ code: 'radio-blocked' });
    await simulator.advance(5);
    await device.set('txPower', RADIO_OFF);
    await failure;
    await expect(begin(device)).rejects.toMatchObject({ code: 'radio-blocked' });
    await device.set('txPower', { ...RADIO_OFF, enabled: true });
    await begin(device);
  });

  test('removing the interface ends it, and its event streams', async () => {
    const { device, simulator } = await start();
    const events = await device.events();
    const failure = expect(begin(device)).rejects.toMatchObject({ code: 'device-gone' });
    await simulator.advance(5);
    simulator.stop();
    await failure;
    await expect(async () => {
      for await (const event of events) expect(event.interface).toBe('sim0');
    }).rejects.toMatchObject({ code: 'device-gone' });
    await expect(device.status()).rejects.toMatchObject({ code: 'device-gone' });
  });
});

test('the discard counters count what really was discarded', async () => {
  const { device, simulator } = await start();
  await device.join({ ssid: 'legacy', passphrase: '0a0b0c0d0e' });
  const packet = Buffer.concat([hex('ffffffffffff 026977a00003 88b5'), Buffer.alloc(50)]);
  for (let count = 0; count < 7; count++) simulator.send('legacy', packet);
  await simulator.advance(100);
  expect(await device.statistics()).toMatchObject({
    noiseDbm: -95,
    discards: { crypt: 7 },
    rxDrops: { 'decrypt-failed': 7 },
  });
});

test('a watched signal raises one event as it leaves the thresholds, in each direction', async () => {
  const { device, simulator } = await start();
  const { bssid } = await device.join(HOME);
  const events = await collect(device);
  await device.spy.watch([bssid]);
  await device.spy.setThresholds({ lowDbm: -65, highDbm: -55 });
  for (const signalDbm of [-60, -68, -69, -60, -50]) {
    simulator.setRadio('home', { signalDbm });
    await simulator.advance(500);
  }
  expect(events.filter(({ type }) => type === 'spy-threshold').map(({ signal }) => signal.signalDbm)).toEqual(
    [-68, -50],
  );
  expect(await device.spy.list()).toMatchObject([
    { address: bssid, signalDbm: -50, noiseDbm: -95, updated: true },
  ]);
});

test('host_encrypt moves the work from the card to the software while traffic runs', async () => {
  const { device, simulator } = await start({
    stations: [{ name: 'sim0', card: 'halfmac' }],
    accessPoints: [HOME],
  });
  await device.join(HOME);
  simulator.setRadio('sim0', { pingsPerSecond: 100 });
  expect((await device.status()).work).toMatchObject({ encryption: 'card', decryption: 'card' });
  expect(await device.privateCommands.run('host_encrypt', [])).toEqual([0]);
  await device.privateCommands.run('host_encrypt', [1]);
  expect(await device.privateCommands.run('get_host_encrypt', [])).toEqual([1]);
  expect((await device.status()).work).toMatchObject({ encryption: 'software', decryption: 'card' });
  await simulator.advance(1000);
  expect((await device.statistics()).rxPackets).toBeGreaterThanOrEqual(100);
  await expect(device.privateCommands.run('host_decrypt', [2])).rejects.toMatchObject({
    code: 'invalid-argument',
  });
});

test('frames flow in monitor mode only, and a slow reader sees where it lost some', async () => {
  const { device, simulator } = await start();
  await expect(device.frames()).rejects.toThrow('sim0 is not in monitor mode');
  await device.set('mode', 'monitor');
  await device.set('frequency', { channel: 6, fixed: true });
  const frames = await device.frames();
  await simulator.advance(500_000);

  const serials = [];
  await expect(async () => {
    for await (const frame of frames) {
      expect([frame.frequencyMhz, frame.signalDbm, frame.bytes.includes('cafe')]).toEqual([2437, -67, true]);
      if (serials.push(frame.serial) !== 4096) continue;
      await simulator.advance(110);
      await device.set('mode', 'managed');
    }
  }).rejects.toThrow('sim0 is not in monitor mode');
  expect(serials[4095]).toBe(4095);
  expect(serials[4096]).toBeGreaterThan(4800);
});
