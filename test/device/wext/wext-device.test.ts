import { afterEach, describe, expect, test, vi } from 'vitest';
import { eventOf } from '../../../src/device/wext/events.js';
import { parseRecords } from '../../../src/device/wext/records.js';
import { Struct } from '../../../src/device/wext/struct.js';
import { openWextDevice } from '../../../src/device/wext/wext-device.js';
import { describeNetwork } from '../../../src/ieee80211/describe-network.js';
import {
  AP,
  PEER,
  bareCard,
  eventStreams,
  range,
  richCard,
  scanRecords,
} from '../../classic/legacy/cards.js';
import { portFor } from '../../classic/legacy/driver.js';
import { ALL_ABIS, HOST_ABI, wireFor } from '../../classic/legacy/wire.js';
import { runOn } from '../../classic/in-process.js';

const open = (rules, abi) => openWextDevice('lo', portFor(rules, abi));

describe.each(ALL_ABIS)('$order with pointers of $pointerBytes bytes', (abi) => {
  const w = wireFor(abi);

  test("reads as this machine's layout does, which is held to the originals", async () => {
    const listings = 'freq rate keys power txpower retry event auth wpakeys genie modulation'.split(' ');
    const calls = [
      'iwconfig lo',
      'iwlist lo scan last',
      'iwspy lo getthr',
      'iwpriv lo',
      'iwpriv lo -a',
      'iwpriv lo probe x',
    ];
    for (const call of [...calls, ...listings.map((listing) => `iwlist lo ${listing}`)])
      expect(await runOn(open(richCard(w), abi), call), call).toEqual(
        await runOn(open(richCard(wireFor(HOST_ABI))), call),
      );
  });

  test('writes in its own order', async () => {
    const port = portFor(richCard(w), abi);
    await runOn(
      openWextDevice('lo', port),
      'iwconfig lo freq 2.412G essid ab [2] retry long 9 mode monitor ap any',
    );
    expect(port.requests).toEqual([
      `8b04 ${w.float(241_200_000, 1, 0, 1).toString('hex')}`,
      '8b1a length=2 flags=2 6162',
      `8b28 ${w.param(9, { flags: 0x1020 }).toString('hex')}`,
      `8b06 ${w.u32(6).toString('hex')}`,
      `8b14 ${w.address('ff:ff:ff:ff:ff:ff').toString('hex', 0, 8)}`,
    ]);
  });

  test('makes typed events of the stream', () => {
    const events = eventStreams(w)
      .flatMap((stream) => parseRecords(new Struct(stream, abi)))
      .map((record) => eventOf(record, null));
    expect(events).toEqual(
      expect.arrayContaining([
        { type: 'scan-done' },
        { type: 'connected', bssid: AP },
        { type: 'disconnected', reasonCode: null },
        { type: 'station-joined', address: PEER },
        { type: 'michael-failure', address: PEER, keyId: 1, group: true },
        { type: 'setting', name: 'essid', value: { enabled: true, ssid: Buffer.from('café') } },
        {
          type: 'setting',
          name: 'key',
          value: { enabled: true, index: 0, bytes: Buffer.alloc(5), withheld: true },
        },
      ]),
    );
  });
});

const w = wireFor(HOST_ABI);
const cardWith = (...rules) => open([...rules, ...richCard(w)]);

test('an interface that does not tell its protocol is not opened', () => {
  expect(open([])).toBeNull();
  expect(openWextDevice('no/such name', portFor(bareCard(w)))).toBeNull();
});

test('cells become BSSs that the rest of iwkit understands', async () => {
  const { cells } = await cardWith().scan({ cached: true });
  expect(cells).toMatchObject([
    {
      bssid: AP,
      joined: true,
      frequencyMhz: 2437,
      signalDbm: null,
      signalPercent: 90,
      capability: 0x11,
      beaconIntervalTu: 100,
    },
    { bssid: PEER, joined: false, frequencyMhz: 2462, signalDbm: -66, noiseDbm: -96, capability: 0x02 },
    { frequencyMhz: null, signalPercent: null },
  ]);
  expect(describeNetwork(cells[0]).ssid).toEqual(Buffer.from('café'));
  expect(describeNetwork(cells[1]).security).toContain('WPA2');
});

test('status and statistics hold what the driver tells, and null for the rest', async () => {
  const device = cardWith();
  expect(await device.statistics()).toMatchObject({
    signalPercent: 70,
    txBitRateMbps: 11,
    txFailed: 4,
    rxPackets: null,
  });
  expect(await device.status()).toMatchObject({ mode: 'managed', txPowerDbm: 15, widthMhz: null });
  expect(await open(bareCard(w)).statistics()).toMatchObject({ signalDbm: null, discards: null });
});

test('a rate above 2.1 Gb/s does not overflow, and a power of INT_MIN is unknown', async () => {
  const device = cardWith(w.inline(0x8b21, w.param(2_401_900_000)), w.inline(0x8b27, w.param(-(2 ** 31))));
  expect((await device.get('bitRate')).bitsPerSecond).toBe(2_401_900_000);
  expect((await device.get('txPower')).level).toBeNull();
  await expect(device.set('bitRate', { bitsPerSecond: 5e9, fixed: true })).rejects.toMatchObject({
    code: 'invalid-argument',
  });
});

test('WPA is left to wpa_supplicant', async () => {
  const refusal = { code: 'unsupported-security', hint: expect.stringContaining('wpa_supplicant -D wext') };
  await expect(cardWith().setPassphrase(Buffer.from('correcthorse'))).rejects.toMatchObject(refusal);
  await expect(cardWith().join({ ssid: 'café', passphrase: 'correcthorse' })).rejects.toMatchObject(refusal);
});

describe('a driver that misbehaves', () => {
  afterEach(() => vi.useRealTimers());

  /** The scan's result or error, with the clock running ahead. */
  async function scanned(device, options) {
    vi.useFakeTimers();
    const outcome = device.scan(options).catch((error) => error);
    await vi.runAllTimersAsync();
    return outcome;
  }

  test('E2BIG to every buffer ends in an error', async () => {
    const device = cardWith(
      w.pointed(0x8b19, '', { error: 'E2BIG' }),
      w.pointed(0x8b0d, '', { error: 'E2BIG' }),
    );
    expect(await scanned(device)).toMatchObject({
      code: 'limit-exceeded',
      message: expect.stringContaining('65535'),
    });
    await expect(device.privateCommands.list()).rejects.toMatchObject({ errno: 'E2BIG' });
  });

  test('a scan of 30 s is waited for, and an endless one is not', async () => {
    expect(
      (await scanned(cardWith(w.pointed(0x8b19, '', { error: 'EAGAIN', uses: 300 })))).cells,
    ).toHaveLength(3);
    expect(await scanned(cardWith(w.pointed(0x8b19, '', { error: 'EAGAIN' })))).toMatchObject({
      code: 'timed-out',
    });
  });

  test("another program's scan is used, or waited out if ours has to probe", async () => {
    const busy = (uses) => cardWith(w.pointed(0x8b18, '', { error: 'EBUSY', uses }));
    expect(await scanned(busy(-1))).toMatchObject({ cached: false, cells: { length: 3 } });
    expect(await scanned(busy(5), { ssid: 'lab' })).toMatchObject({ cells: { length: 3 } });
    expect(await scanned(busy(-1), { ssid: 'lab' })).toMatchObject({ code: 'device-busy' });
  });

  test('a stream that is cut gives the cells before the cut', async () => {
    const cut = scanRecords(w).subarray(0, scanRecords(w).indexOf(w.address(PEER)) + 3);
    expect((await scanned(cardWith(w.pointed(0x8b19, cut)))).cells).toMatchObject([{ bssid: AP }]);
  });

  test('lengths beyond the buffer are not believed', async () => {
    const overlong = (code, data) => w.pointed(code, data, { length: 0xffff, flags: 1 });
    const device = cardWith(
      overlong(0x8b1b, 'x'.repeat(34)),
      overlong(0x8b11, ''),
      overlong(0x8be5, ''),
      range(w, { 52: w.u8(33) }),
    );
    expect((await device.get('essid')).ssid).toHaveLength(32);
    expect(await device.spy.list()).toHaveLength(8);
    expect(await device.privateCommands.run('get_histogram', [])).toHaveLength(4096);
    expect((await device.legacy.range()).bitRates).toEqual([]);
  });

  test('tables that are cut short are an error', async () => {
    await expect(cardWith(w.pointed(0x8b0b, Buffer.alloc(100, 1))).channels()).rejects.toMatchObject({
      code: 'bad-reply',
    });
  });
});
