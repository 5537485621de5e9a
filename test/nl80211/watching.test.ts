import './surroundings.js';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { Links } from '../../src/kernel/links.js';
import { attr } from '../../src/kernel/netlink/attributes.js';
import * as nl from '../../src/kernel/nl80211/constants.generated.js';
import { RecordedKernel } from './recorded-kernel.js';

const CAFE = '02:00:00:00:01:00';
const STRANGER = '02:99:00:00:00:00';

let kernel;
beforeEach(() => {
  kernel = new RecordedKernel();
  vi.useFakeTimers();
});
afterEach(() => vi.useRealTimers());

const indexOf = (name) => new Links(kernel.open).find(name).index;

/** The result gives the events, and any failure, that have come after that much more time. */
async function listen(device, options) {
  const heard = [];
  const events = await device.events(options);
  void (async () => {
    for await (const event of events) heard.push(event);
  })().catch((error) => heard.push(error));
  return async (ms = 1) => {
    await vi.advanceTimersByTimeAsync(ms);
    return heard.splice(0);
  };
}

describe('events', () => {
  test('a station hears its own scans, joins and leaves; its access point hears it come and go', async () => {
    const [station, accessPoint] = [
      await listen(kernel.device('wlan0')),
      await listen(kernel.device('wlan1')),
    ];
    kernel.emitRecordedEvents();
    const events = await station();
    const connected = {
      type: 'connected',
      interface: 'wlan0',
      bssid: CAFE,
      responseElements: expect.any(Buffer),
    };
    expect(events[0]).toEqual({ type: 'scan-done', interface: 'wlan0' });
    expect(events.filter(({ type }) => type !== 'scan-done')).toMatchObject([
      { type: 'disconnected', reasonCode: null },
      connected,
      { type: 'disconnected', reasonCode: 3 },
      connected,
    ]);
    const address = '02:00:00:00:00:00';
    expect(await accessPoint()).toMatchObject(
      ['station-joined', 'station-left', 'station-joined'].map((type) => ({ type, address })),
    );
  });

  test('follow a new name, report lost events, and fail when the interface goes', async () => {
    const index = indexOf('wlan2');
    const next = await listen(kernel.device('wlan2'));
    kernel.emitLink({ index, name: 'renamed' });
    kernel.amend(nl.CMD_GET_INTERFACE, [attr.string(nl.ATTR_IFNAME, 'renamed')]);
    await next();
    const own = attr.u32(nl.ATTR_IFINDEX, index);
    kernel.emit(nl.CMD_SET_INTERFACE, [own, attr.u32(nl.ATTR_IFTYPE, nl.IFTYPE_MONITOR)]);
    kernel.emit(nl.CMD_MICHAEL_MIC_FAILURE, [
      own,
      attr.address(nl.ATTR_MAC, CAFE),
      attr.u32(nl.ATTR_KEY_TYPE, nl.KEYTYPE_GROUP),
      attr.u8(nl.ATTR_KEY_IDX, 2),
    ]);
    kernel.overrun();
    expect(await next()).toEqual([
      { type: 'setting', name: 'mode', value: 'monitor', interface: 'renamed' },
      { type: 'michael-failure', address: CAFE, keyId: 2, group: true, interface: 'renamed' },
      { type: 'overrun', interface: 'renamed' },
    ]);
    kernel.emitLink({ index, name: 'renamed', removed: true });
    expect(await next()).toMatchObject([{ code: 'device-gone' }]);
  });

  test("tell of another command's settings, before what follows from them, and never of a key's bytes", async () => {
    const other = kernel.device('wlan2');
    await other.set('frequency', { channel: 1, fixed: true });
    const next = await listen(kernel.device('wlan2'));
    await other.set('key', { enabled: true, index: 2, bytes: Buffer.from('hello'), flags: ['open'] });
    await other.set('frequency', { channel: 6, fixed: true });
    await other.set('frequency', { channel: 13, fixed: true }).catch(() => 'refused');
    expect((await next(500)).map(({ name, value }) => [name, value])).toEqual([
      ['key', { enabled: true, index: 2, bytes: Buffer.alloc(5), withheld: true, flags: ['open'] }],
      ['frequency', { frequencyMhz: 2437, fixed: true }],
    ]);

    const essid = { enabled: true, ssid: Buffer.from('cafe') };
    await other.set('essid', essid);
    kernel.emit(nl.CMD_NEW_SCAN_RESULTS, [attr.u32(nl.ATTR_IFINDEX, indexOf('wlan2'))]);
    expect(await next()).toMatchObject([
      { type: 'setting', name: 'essid', value: essid },
      { type: 'scan-done' },
    ]);
  });

  test('release their sockets and their timer when aborted, and when the device is closed', async () => {
    const [device, cancel] = [kernel.device('wlan0'), new AbortController()];
    await listen(device, { signal: cancel.signal });
    await listen(device);
    cancel.abort();
    expect(kernel.sockets.size).toBe(4);
    device.close();
    expect([kernel.sockets.size, vi.getTimerCount()]).toEqual([0, 0]);
  });
});

describe('the spy list', () => {
  const hear = (signalDbm, inactiveMs = 10) =>
    kernel.amend(nl.CMD_GET_STATION, [
      attr.nested(nl.ATTR_STA_INFO, [
        attr.u8(nl.STA_INFO_SIGNAL, signalDbm),
        attr.u32(nl.STA_INFO_INACTIVE_TIME, inactiveMs),
      ]),
    ]);

  test('knows a peer from the station table, and tells whether it was heard since the last look', async () => {
    const station = '02:00:00:00:00:00';
    hear(-55, 500);
    await kernel.device('wlan1').spy.watch([station, STRANGER]);
    const look = () => kernel.device('wlan1').spy.list();
    expect(await look()).toMatchObject([
      { address: station, signalDbm: -55, updated: true },
      { address: STRANGER, signalDbm: null, updated: false },
    ]);
    expect((await look())[0].updated).toBe(false);
    vi.advanceTimersByTime(1000);
    expect((await look())[0].updated).toBe(true);
  });

  test('knows any other access point from the scan, and shows it to anybody', async () => {
    const { spy } = kernel.device('wlan0');
    await spy.watch(['02:11:22:33:44:55']);
    kernel.answer(nl.CMD_GET_KEY, 'EPERM');
    expect(await spy.list()).toMatchObject([{ signalDbm: -20 }]);
    await expect(spy.watch([])).rejects.toMatchObject({ code: 'permission-denied' });
  });

  test('holds eight addresses', async () => {
    await expect(kernel.device('wlan0').spy.watch(Array(9).fill(CAFE))).rejects.toMatchObject({
      code: 'limit-exceeded',
    });
  });

  test('raises one event below the low threshold, and one above the high', async () => {
    const device = kernel.device('wlan0');
    await device.spy.watch([CAFE]);
    await device.spy.setThresholds({ lowDbm: -80, highDbm: -60 });
    const next = await listen(device);
    const raised = [];
    for (const signalDbm of [-50, -80, -81, -90, -70, -85, -59, -50]) {
      hear(signalDbm);
      raised.push(...(await next(1000)).map(({ signal }) => signal.signalDbm));
    }
    expect(raised).toEqual([-81, -59]);
  });
});
