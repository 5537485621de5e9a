import './surroundings.js';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { attr } from '../../src/kernel/netlink/attributes.js';
import * as nl from '../../src/kernel/nl80211/constants.generated.js';
import { RecordedKernel } from './recorded-kernel.js';
import { surroundings } from './surroundings.js';

let kernel;
beforeEach(() => {
  kernel = new RecordedKernel();
  vi.useFakeTimers();
});
afterEach(() => vi.useRealTimers());

const announce = (command, wiphy = 0) => kernel.emit(command, [attr.u32(nl.ATTR_WIPHY, wiphy)]);
const triggers = () => kernel.changes.filter(({ command }) => command === nl.CMD_TRIGGER_SCAN);
const acceptScans = () => kernel.answer(nl.CMD_TRIGGER_SCAN, () => announce(nl.CMD_TRIGGER_SCAN));
const CELLS = {
  cached: false,
  cells: expect.arrayContaining([expect.objectContaining({ bssid: '02:00:00:00:01:00' })]),
};

/** Starts a scan on wlan0. The result gives how it stands after that much more time. */
function start(options) {
  let outcome = 'waiting';
  const settle = (value) => (outcome = value);
  kernel.device('wlan0').scan(options).then(settle, settle);
  return async (ms = 1) => {
    await vi.advanceTimersByTimeAsync(ms);
    return outcome;
  };
}

test('a scan that takes 30 s gives its cells, and leaves no socket open', async () => {
  acceptScans();
  const after = start();
  announce(nl.CMD_NEW_SCAN_RESULTS, 1);
  expect(await after(30_000)).toBe('waiting');
  announce(nl.CMD_NEW_SCAN_RESULTS);
  expect(await after()).toEqual(CELLS);
  expect([triggers().length, kernel.sockets.size]).toEqual([1, 2]);
  expect(triggers()[0].attributes.nested(nl.ATTR_SCAN_SSIDS).bytes(1)).toHaveLength(0);
});

test('a cell has all that the kernel knows of it', async () => {
  const { cells } = await kernel.device('wlan0').scan({ cached: true });
  const cafe = cells.find(({ joined }) => joined);
  expect(cafe).toMatchObject({
    frequencyMhz: 2437,
    signalDbm: -20,
    beaconIntervalTu: 100,
    capability: 0x401,
  });
  expect(cafe.elements.toString('latin1', 0, 6)).toBe('\x00\x04cafe');
  expect(cafe.tsfUs).toBeGreaterThan(0n);
});

test('300 cells come in the order of the dump', async () => {
  const bssids = Array.from(
    { length: 300 },
    (_, n) => `02:cc:00:00:0${n % 3}:${(n / 3).toFixed().padStart(2, '0').slice(-2)}`,
  );
  const cell = (bssid) => [attr.address(nl.BSS_BSSID, bssid), attr.u32(nl.BSS_SIGNAL_MBM, -4899)];
  kernel.answer(
    nl.CMD_GET_SCAN,
    bssids.map((bssid) => [attr.nested(nl.ATTR_BSS, cell(bssid))]),
  );
  const { cells } = await kernel.device('wlan0').scan({ cached: true });
  expect(cells).toMatchObject(bssids.map((bssid) => ({ bssid, signalDbm: -48 })));
});

test('the end of an earlier scan is not taken for the end of ours', async () => {
  kernel.answer(nl.CMD_TRIGGER_SCAN, () =>
    [nl.CMD_NEW_SCAN_RESULTS, nl.CMD_TRIGGER_SCAN].forEach((c) => announce(c)),
  );
  expect(await start()(5000)).toBe('waiting');
});

test.each([nl.CMD_NEW_SCAN_RESULTS, nl.CMD_SCAN_ABORTED])(
  'a running scan that ends with event %i is used',
  async (end) => {
    kernel.answer(nl.CMD_TRIGGER_SCAN, 'EBUSY');
    const after = start();
    expect(await after(5000)).toBe('waiting');
    announce(end);
    expect(await after()).toEqual(CELLS);
  },
);

test('a running scan is used even if it ends just as the radio is asked again', async () => {
  kernel.answer(nl.CMD_TRIGGER_SCAN, 'EBUSY');
  const after = start();
  kernel.answer(nl.CMD_TRIGGER_SCAN, () => []);
  expect(await after(600)).toBe('waiting');
  announce(nl.CMD_NEW_SCAN_RESULTS);
  expect(await after()).toEqual(CELLS);
});

test('an aborted scan gives what it had found', async () => {
  acceptScans();
  const after = start();
  announce(nl.CMD_SCAN_ABORTED);
  expect(await after()).toEqual(CELLS);
});

test('a scan for a name waits for its turn, and then probes', async () => {
  kernel.answer(nl.CMD_TRIGGER_SCAN, 'EBUSY');
  const after = start({ ssid: 'hidden' });
  acceptScans();
  announce(nl.CMD_NEW_SCAN_RESULTS);
  expect(await after()).toBe('waiting');
  expect(triggers()[1].attributes.nested(nl.ATTR_SCAN_SSIDS).bytes(1)).toEqual(Buffer.from('hidden'));
  announce(nl.CMD_NEW_SCAN_RESULTS);
  expect(await after()).toEqual(CELLS);
});

test('when events are lost, it scans again rather than wait for one that has passed', async () => {
  acceptScans();
  const after = start();
  kernel.overrun();
  await after(1000);
  expect(triggers()).toHaveLength(2);
});

test.each([
  ['never ends', acceptScans, 'timed-out'],
  ['never gets its turn', () => kernel.answer(nl.CMD_TRIGGER_SCAN, 'EBUSY'), 'device-busy'],
])('a scan that %s fails after a minute', async (_, arrange, code) => {
  arrange();
  const after = start();
  expect(await after(59_000)).toBe('waiting');
  expect(await after(2000)).toMatchObject({ code });
});

test.each([
  [{ gone: true }, null, { code: 'device-gone' }],
  [{ up: false }, null, { code: 'interface-down', errno: 'ENETDOWN' }],
  [{ up: false }, 'software', { code: 'radio-blocked', errno: 'ENETDOWN' }],
])(
  'a link that becomes %j (block: %s) ends the scan, with an event or without',
  async (link, block, failure) => {
    acceptScans();
    const after = start();
    kernel.links.wlan0 = link;
    surroundings.block = block;
    expect(await after(1000)).toMatchObject(failure);
  },
);

test('cancelling stops the scan in the kernel', async () => {
  acceptScans();
  const cancel = new AbortController();
  const after = start({ signal: cancel.signal });
  cancel.abort();
  expect(await after()).toMatchObject({ code: 'aborted' });
  expect(kernel.changes.at(-1).command).toBe(nl.CMD_ABORT_SCAN);
});

test('without privilege a plain scan gives the cache, and one for a name is refused', async () => {
  kernel.answer(nl.CMD_TRIGGER_SCAN, 'EPERM');
  expect(await start()()).toEqual({ ...CELLS, cached: true });
  expect(await start({ ssid: 'hidden' })()).toMatchObject({ code: 'permission-denied' });
});

test('the cache of an interface that is down is refused', async () => {
  await expect(kernel.device('wlan2').scan({ cached: true })).rejects.toMatchObject({ errno: 'ENETDOWN' });
});
