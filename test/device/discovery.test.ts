import { beforeEach, expect, test, vi } from 'vitest';
import { interfaceNames, openDevice, openDevices } from '../../src/device/discovery.js';

/** Which backends know which interface of a made-up machine. */
const machine = vi.hoisted(() => ({
  opener: (backend) => (name) => {
    machine.asked.push(`${backend} ${name}`);
    if (!machine[backend].includes(name)) return null;
    const device = { name, backend, close: () => machine.open.delete(device) };
    machine.open.add(device);
    return device;
  },
}));
vi.mock('../../src/device/nl80211/nl80211-device.js', () => ({
  openNl80211Device: machine.opener('nl80211'),
}));
vi.mock('../../src/device/wext/wext-device.js', () => ({ openWextDevice: machine.opener('wext') }));
vi.mock('../../src/device/soft/soft-devices.js', () => ({
  openSoftDevice: async (name) => machine.opener('soft')(name),
  openSoftDevices: async () => machine.soft.map(machine.opener('soft')),
}));
vi.mock('../../src/kernel/links.js', async (original) => ({
  ...(await original()),
  linkNames: () => ['lo', 'wlan1', 'tap0', 'ra0', 'wlan0'],
}));

beforeEach(() => {
  Object.assign(machine, {
    nl80211: ['wlan0', 'wlan1'],
    wext: ['wlan0', 'ra0'],
    soft: ['sim0', 'tap0'],
    asked: [],
    open: new Set(),
  });
  vi.stubEnv('IWKIT_BACKEND', '');
});

const listed = async () => (await openDevices()).map(({ name, backend }) => `${name} ${backend}`);

test("the kernel's interfaces come in its order, then the soft ones, each once", async () => {
  expect(await listed()).toEqual(['wlan1 nl80211', 'ra0 wext', 'wlan0 nl80211', 'sim0 soft', 'tap0 soft']);
  expect(await interfaceNames()).toEqual(['lo', 'wlan1', 'tap0', 'ra0', 'wlan0', 'sim0']);
});

test('a backend is asked only if those before it do not know the interface', async () => {
  await openDevice('tap0');
  await openDevice('wlan0');
  expect(machine.asked).toEqual(['soft tap0', 'soft wlan0', 'nl80211 wlan0']);
});

test.each([
  ['wext', ['ra0 wext', 'wlan0 wext', 'sim0 soft', 'tap0 soft']],
  ['nl80211', ['wlan1 nl80211', 'wlan0 nl80211', 'sim0 soft', 'tap0 soft']],
])('IWKIT_BACKEND=%s leaves out the other', async (backend, devices) => {
  vi.stubEnv('IWKIT_BACKEND', backend);
  expect(await listed()).toEqual(devices);
});

test('any other IWKIT_BACKEND is refused, and nothing stays open', async () => {
  vi.stubEnv('IWKIT_BACKEND', 'iw');
  await expect(openDevices()).rejects.toMatchObject({ code: 'invalid-argument' });
  expect(machine.open.size).toBe(0);
});

test.each([
  ['lo', 'not-wireless'],
  ['nope', 'no-such-device'],
  ['', 'no-such-device'],
  ['a name that no interface could have', 'no-such-device'],
])('%j is %s', async (name, code) => {
  await expect(openDevice(name)).rejects.toMatchObject({ code });
});

test('the name may be left out only if there is exactly one', async () => {
  const message = 'There are several wireless interfaces: wlan1, ra0, wlan0, sim0, tap0.';
  await expect(openDevice()).rejects.toMatchObject({ code: 'ambiguous-device', message });
  expect(machine.open.size).toBe(0);
  Object.assign(machine, { nl80211: [], soft: [], wext: ['ra0'] });
  expect((await openDevice()).name).toBe('ra0');
  machine.wext = [];
  await expect(openDevice()).rejects.toMatchObject({ hint: expect.stringContaining('iwkit sim start') });
});
