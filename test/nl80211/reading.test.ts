import './surroundings.js';
import { describe, expect, test } from 'vitest';
import { attr } from '../../src/kernel/netlink/attributes.js';
import * as nl from '../../src/kernel/nl80211/constants.generated.js';
import { listInterfaces } from '../../src/kernel/nl80211/interface.js';
import { readGlobalDomain, setGlobalCountry } from '../../src/kernel/nl80211/regulatory.js';
import { openNl80211 } from '../../src/kernel/nl80211/socket.js';
import { SystemError } from '../../src/native/system.js';
import { RecordedKernel } from './recorded-kernel.js';
import { surroundings } from './surroundings.js';

const CAFE = '02:00:00:00:01:00';
const cell = (...attributes) => [attr.nested(nl.ATTR_BSS, attributes)];
const associated = (bssid, ...more) =>
  cell(attr.address(nl.BSS_BSSID, bssid), attr.u32(nl.BSS_STATUS, nl.BSS_STATUS_ASSOCIATED), ...more);

describe('finding cards', () => {
  test('a P2P device, which has no network interface, is skipped', () => {
    const nl80211 = openNl80211(new RecordedKernel().open);
    const types = nl80211.dump(nl.CMD_GET_INTERFACE, []).map((reply) => reply.u32(nl.ATTR_IFTYPE));
    expect(types).toContain(nl.IFTYPE_P2P_DEVICE);
    const names = listInterfaces(nl80211).map(({ name }) => name);
    expect(names.sort()).toEqual(['wlan0', 'wlan1', 'wlan2', 'wlan3', 'wlan4']);
  });

  test.each(['lo', 'nope'])('%s is none of them, and no socket stays open', (name) => {
    const kernel = new RecordedKernel();
    expect(kernel.device(name)).toBeNull();
    expect(kernel.sockets.size).toBe(0);
  });

  test('a kernel without nl80211 is named as the cause', () => {
    const open = () => {
      throw new SystemError('socket', 'EPROTONOSUPPORT');
    };
    expect(() => openNl80211(open)).toThrow(expect.objectContaining({ code: 'no-wireless-support' }));
  });
});

describe('status', () => {
  test.each([
    [
      'wlan0',
      {
        mode: 'managed',
        up: true,
        connected: true,
        ssid: Buffer.from('cafe'),
        bssid: CAFE,
        frequencyMhz: 2437,
      },
    ],
    ['wlan1', { mode: 'master', connected: true, ssid: Buffer.from('cafe'), bssid: CAFE, widthMhz: 20 }],
    ['wlan2', { mode: 'managed', up: false, connected: false, ssid: null, bssid: null, frequencyMhz: null }],
    [
      'wlan3',
      { mode: 'monitor', connected: false, frequencyMhz: 5180, radio: 'phy3', address: '02:00:00:00:03:00' },
    ],
    ['wlan4', { mode: 'ad-hoc', connected: true, ssid: Buffer.from('field'), bssid: '02:11:22:33:44:55' }],
  ])('of %s', async (name, status) => {
    expect(await new RecordedKernel().device(name).status()).toMatchObject(status);
  });

  test('says who does the work on a SoftMAC and on a FullMAC card', async () => {
    const kernel = new RecordedKernel();
    expect((await kernel.device('wlan0').status()).work).toMatchObject({ mlme: 'kernel', encryption: null });
    kernel.amend(nl.CMD_GET_WIPHY, [attr.nested(nl.ATTR_SUPPORTED_COMMANDS, [attr.u32(1, nl.CMD_CONNECT)])]);
    expect((await kernel.device('wlan0').status()).work).toMatchObject({ mlme: 'card', encryption: 'card' });
  });

  test("a newer kernel's attributes are passed over", async () => {
    const kernel = new RecordedKernel();
    const before = await kernel.device('wlan0').status();
    for (const command of [nl.CMD_GET_INTERFACE, nl.CMD_GET_WIPHY, nl.CMD_GET_SCAN])
      kernel.amend(command, [attr.string(9000, 'new'), attr.nested(9001, [attr.u8(1, 1)])]);
    expect(await kernel.device('wlan0').status()).toEqual(before);
  });

  test.each([nl.CMD_GET_INTERFACE, nl.CMD_GET_SCAN, nl.CMD_GET_WIPHY])(
    'a card that vanishes before command %i is reported gone',
    async (command) => {
      const kernel = new RecordedKernel();
      const device = kernel.device('wlan0');
      kernel.answer(command, command === nl.CMD_GET_WIPHY ? [] : 'ENODEV');
      await expect(device.status()).rejects.toMatchObject({ code: 'device-gone', errno: 'ENODEV' });
    },
  );

  test('a multi-link association shows its first link, and the figures of the whole', async () => {
    const kernel = new RecordedKernel();
    const mld = '02:aa:00:00:00:00';
    const onLink = (id, mhz) => [
      attr.u8(nl.BSS_MLO_LINK_ID, id),
      attr.u32(nl.BSS_FREQUENCY, mhz),
      attr.address(nl.BSS_MLD_ADDR, mld),
    ];
    const tuning = (id, mhz, width) =>
      attr.nested(id + 1, [attr.u32(nl.ATTR_WIPHY_FREQ, mhz), attr.u32(nl.ATTR_CHANNEL_WIDTH, width)]);
    kernel.answer(nl.CMD_GET_SCAN, [
      associated('02:aa:00:00:00:02', ...onLink(2, 2412)),
      associated('02:aa:00:00:00:01', ...onLink(1, 5955)),
    ]);
    kernel.amend(nl.CMD_GET_INTERFACE, [
      attr.nested(nl.ATTR_MLO_LINKS, [tuning(2, 2412, nl.CHAN_WIDTH_20), tuning(1, 5955, nl.CHAN_WIDTH_320)]),
    ]);
    kernel.answer(nl.CMD_GET_STATION, (request) =>
      request.address(nl.ATTR_MAC) === mld
        ? [[attr.nested(nl.ATTR_STA_INFO, [attr.u8(nl.STA_INFO_SIGNAL, -48)])]]
        : 'ENOENT',
    );
    const device = kernel.device('wlan0');
    expect(await device.status()).toMatchObject({
      bssid: '02:aa:00:00:00:01',
      frequencyMhz: 5955,
      widthMhz: 320,
    });
    expect((await device.statistics()).signalDbm).toBe(-48);
  });
});

describe('settings read as they did through Wireless Extensions', () => {
  const refused = (errno) => ({ refused: errno });
  const essid = (name) => ({ enabled: name !== '', ssid: Buffer.from(name) });
  test.each([
    ['wlan0', 'protocol', 'IEEE 802.11'],
    ['wlan0', 'essid', essid('cafe')],
    ['wlan0', 'accessPoint', CAFE],
    ['wlan0', 'frequency', { frequencyMhz: 2437, fixed: false }],
    ['wlan0', 'txPower', { enabled: true, level: 30, unit: 'dBm', fixed: true }],
    ['wlan0', 'retry', { enabled: true, value: 7, qualifiers: ['limit', 'short'] }],
    ['wlan0', 'rtsThreshold', { enabled: false, bytes: null, fixed: true }],
    ['wlan0', 'key', { enabled: false, index: 1, bytes: null }],
    ['wlan0', 'nickname', refused('EOPNOTSUPP')],
    ['wlan1', 'mode', 'master'],
    ['wlan1', 'essid', refused('EOPNOTSUPP')],
    ['wlan1', 'frequency', refused('EINVAL')],
    ['wlan2', 'essid', essid('')],
    ['wlan2', 'accessPoint', '00:00:00:00:00:00'],
    ['wlan2', 'frequency', refused('EINVAL')],
    ['wlan2', 'bitRate', refused('EOPNOTSUPP')],
    ['wlan3', 'frequency', { frequencyMhz: 5180, fixed: false }],
    ['wlan3', 'key', refused('EOPNOTSUPP')],
    ['wlan4', 'essid', essid('field')],
    ['wlan4', 'bitRate', refused('EOPNOTSUPP')],
  ])('%s %s', async (name, setting, value) => {
    const device = new RecordedKernel().device(name);
    expect(await device.get(setting).catch(({ errno }) => refused(errno))).toEqual(value);
  });

  test('a mesh point is in mode auto', async () => {
    const kernel = new RecordedKernel();
    kernel.amend(nl.CMD_GET_INTERFACE, [attr.u32(nl.ATTR_IFTYPE, nl.IFTYPE_MESH_POINT)]);
    const device = kernel.device('wlan2');
    expect([await device.get('mode'), (await device.status()).mode]).toEqual(['auto', 'mesh']);
  });

  test.each([
    [12_009, 1_200_900_000],
    [24_019, 2_401_900_000],
    [57_647, 5_764_700_000],
    [230_588, 23_058_800_000],
  ])('a rate of %i times 100 kb/s does not overflow', async (units, bitsPerSecond) => {
    const kernel = new RecordedKernel();
    const rate = attr.nested(nl.STA_INFO_TX_BITRATE, [attr.u32(nl.RATE_INFO_BITRATE32, units)]);
    kernel.amend(nl.CMD_GET_STATION, [attr.nested(nl.ATTR_STA_INFO, [rate])]);
    expect(await kernel.device('wlan0').get('bitRate')).toEqual({ bitsPerSecond, fixed: true });
  });

  test('a transmit power of -2147483648 is unknown', async () => {
    const kernel = new RecordedKernel();
    kernel.amend(nl.CMD_GET_INTERFACE, [attr.u32(nl.ATTR_WIPHY_TX_POWER_LEVEL, -2_147_483_648)]);
    const device = kernel.device('wlan0');
    expect((await device.status()).txPowerDbm).toBeNull();
    await expect(device.get('txPower')).rejects.toMatchObject({ code: 'not-supported' });
  });

  test('a radio too large for one reply is read from the split dump', async () => {
    const kernel = new RecordedKernel();
    const capabilities = await kernel.device('wlan0').capabilities();
    kernel.answer(nl.CMD_GET_WIPHY, (request) =>
      request.has(nl.ATTR_SPLIT_WIPHY_DUMP) ? undefined : 'ENOBUFS',
    );
    expect(await kernel.device('wlan0').capabilities()).toEqual(capabilities);
    expect(capabilities).toMatchObject({ signalUnit: 'dBm', directedScan: true });
  });

  test('a blocked radio has its power off', async () => {
    surroundings.block = 'hardware';
    const device = new RecordedKernel().device('wlan2');
    expect([(await device.get('txPower')).enabled, (await device.status()).blocked]).toEqual([
      false,
      'hardware',
    ]);
  });

  test('one refused query spoils no other', async () => {
    const kernel = new RecordedKernel();
    kernel.answer(nl.CMD_GET_STATION, 'EIO');
    const device = kernel.device('wlan0');
    const results = await Promise.allSettled(['bitRate', 'essid', 'retry'].map((name) => device.get(name)));
    expect(results.map(({ status }) => status)).toEqual(['rejected', 'fulfilled', 'fulfilled']);
  });
});

describe('statistics', () => {
  test('of a link come from its station entry and the survey', async () => {
    const kernel = new RecordedKernel();
    const counters = [
      attr.u8(nl.STA_INFO_SIGNAL, -61),
      attr.u32(nl.STA_INFO_TX_FAILED, 3),
      attr.u32(nl.STA_INFO_TX_RETRIES, 9),
    ];
    kernel.amend(nl.CMD_GET_STATION, [attr.nested(nl.ATTR_STA_INFO, counters)]);
    expect(await kernel.device('wlan0').statistics()).toMatchObject({
      signalDbm: -61,
      noiseDbm: -92,
      txRetries: 9,
      rxBytes: null,
      discards: { retries: 3, misc: 0 },
    });
  });

  test.each(['wlan1', 'wlan2', 'wlan4'])(
    'of %s, which is no associated station, have no discards',
    async (name) => {
      expect(await new RecordedKernel().device(name).statistics()).toMatchObject({
        signalDbm: null,
        discards: null,
      });
    },
  );

  test('of a card with no survey have no noise', async () => {
    const kernel = new RecordedKernel();
    kernel.answer(nl.CMD_GET_SURVEY, 'EOPNOTSUPP');
    const device = kernel.device('wlan0');
    expect([(await device.statistics()).noiseDbm, await device.survey()]).toEqual([null, []]);
  });

  test('of a driver that gives 90 of 100 have no dBm', async () => {
    const kernel = new RecordedKernel();
    kernel.answer(nl.CMD_GET_SCAN, [associated(CAFE, attr.u8(nl.BSS_SIGNAL_UNSPEC, 90))]);
    kernel.amend(nl.CMD_GET_STATION, [attr.nested(nl.ATTR_STA_INFO, [])]);
    const device = kernel.device('wlan0');
    const signal = { signalDbm: null, signalPercent: 90 };
    expect(await device.statistics()).toMatchObject(signal);
    expect((await device.scan({ cached: true })).cells).toMatchObject([signal]);
    expect((await device.capabilities()).signalUnit).toBe('percent');
  });
});

describe('country rules', () => {
  test('the split dump gives every channel of every band, each under its own number', async () => {
    const channels = await new RecordedKernel().device('wlan0').channels();
    const at = (frequencyMhz) => channels.find((channel) => channel.frequencyMhz === frequencyMhz);
    expect(channels.filter(({ band }) => band === '6')).toHaveLength(59);
    expect([2484, 5745, 5955, 5975, 7095].map((mhz) => at(mhz).channel)).toEqual([14, 149, 1, 5, 229]);
    expect(at(5925)).toMatchObject({ band: '5', channel: 185 });
    expect(at(2412)).toMatchObject({ allowed: true, radar: false, noIr: false });
    expect(at(2472)).toMatchObject({ allowed: false, maxPowerDbm: null });
    expect(at(5260)).toMatchObject({ allowed: true, radar: true });
  });

  test('a self-managed radio under US refuses channel 13 while the machine is in DE', async () => {
    const kernel = new RecordedKernel();
    kernel.answer(nl.CMD_GET_REG, (request) => [
      request.has(nl.ATTR_WIPHY)
        ? [attr.string(nl.ATTR_REG_ALPHA2, 'US'), attr.u32(nl.ATTR_WIPHY, 2)]
        : [attr.string(nl.ATTR_REG_ALPHA2, 'DE')],
    ]);
    const device = kernel.device('wlan2');
    expect(await readGlobalDomain(() => openNl80211(kernel.open))).toMatchObject({
      country: 'DE',
      scope: 'global',
    });
    expect(await device.regulatoryDomain()).toMatchObject({ country: 'US', scope: 'radio' });
    await expect(device.set('frequency', { channel: 13, fixed: true })).rejects.toMatchObject({
      code: 'channel-forbidden',
      errno: 'EINVAL',
      message: 'Under the rules of US, wlan2 may not use channel 13.',
    });
  });

  test('rules are read with their units', async () => {
    const { rules, dfsRegion } = await new RecordedKernel().device('wlan0').regulatoryDomain();
    expect(dfsRegion).toBe('FCC');
    expect(rules.find(({ startMhz }) => startMhz === 5250)).toMatchObject({
      endMhz: 5350,
      maxPowerDbm: 24,
      radar: true,
    });
  });

  test('setting the country waits until the kernel has changed its rules', async () => {
    const kernel = new RecordedKernel();
    let reads = 0;
    kernel.answer(nl.CMD_GET_REG, () =>
      ++reads > 3 ? [[attr.string(nl.ATTR_REG_ALPHA2, 'DE')]] : undefined,
    );
    expect((await setGlobalCountry('DE', () => openNl80211(kernel.open))).country).toBe('DE');
    expect(kernel.changes[0].attributes.string(nl.ATTR_REG_ALPHA2)).toBe('DE');
  });
});
