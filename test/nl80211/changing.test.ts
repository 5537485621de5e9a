import './surroundings.js';
import { beforeEach, describe, expect, test } from 'vitest';
import { attr } from '../../src/kernel/netlink/attributes.js';
import * as nl from '../../src/kernel/nl80211/constants.generated.js';
import { hex } from '../support/bytes.js';
import { RecordedKernel } from './recorded-kernel.js';
import { surroundings } from './surroundings.js';

let kernel;
beforeEach(() => void (kernel = new RecordedKernel()));

const essid = (name) => ({ enabled: name !== '', ssid: Buffer.from(name) });
const key = (digits, index = 0) => ({ enabled: true, index, bytes: digits === null ? null : hex(digits) });
const KEY_OFF = { enabled: false, index: 0, bytes: null };
const sent = (command) =>
  kernel.changes.filter((change) => change.command === command).map((c) => c.attributes);
const last = (command) => sent(command).at(-1);
const calls = () => surroundings.calls.map(({ call }) => call);

/** Each setting through a device of its own, as each comes from a command of its own. */
async function set(name, ...settings) {
  for (const [setting, value] of settings) await kernel.device(name).set(setting, value);
}
const get = (name, ...query) => kernel.device(name).get(...query);

describe('the radio', () => {
  const limit = (value, ...qualifiers) => ({ enabled: true, value, qualifiers: ['limit', ...qualifiers] });
  const threshold = (bytes, fixed = true) => ({ enabled: true, bytes, fixed });
  const power = (level, fixed = true) => ({ enabled: true, level, unit: 'dBm', fixed });
  const saving = (more) => ({ enabled: true, value: 1, qualifiers: [], ...more });

  test.each([
    ['wlan2', 'mode', 'master', 'EINVAL'],
    ['wlan2', 'mode', 'auto', 'EINVAL'],
    ['wlan2', 'retry', limit(0), 'EINVAL'],
    ['wlan2', 'retry', limit(256), 'EINVAL'],
    ['wlan2', 'retry', limit(5, 'lifetime'), 'EINVAL'],
    ['wlan2', 'rtsThreshold', threshold(-1), 'EINVAL'],
    ['wlan2', 'fragmentThreshold', threshold(255), 'EINVAL'],
    ['wlan2', 'txPower', power(-1), 'EINVAL'],
    ['wlan2', 'txPower', power(NaN), 'EINVAL'],
    ['wlan2', 'powerSave', saving({ qualifiers: ['period'] }), 'EINVAL'],
    ['wlan2', 'powerSave', saving({ receives: 'unicast' }), 'EINVAL'],
    ['wlan4', 'powerSave', saving(), 'EINVAL'],
    ['wlan2', 'bitRate', { bitsPerSecond: 500_000, fixed: false }, 'EINVAL'],
    ['wlan2', 'frequency', { channel: 2412, fixed: true }, 'EINVAL'],
    ['wlan4', 'frequency', { frequencyMhz: 5955, fixed: true }, 'EINVAL'],
    ['wlan3', 'frequency', { fixed: false }, 'EINVAL'],
    ['wlan1', 'frequency', { channel: 1, fixed: true }, 'EOPNOTSUPP'],
    ['wlan2', 'key', key('0123'), 'EINVAL'],
    ['wlan2', 'key', key('0102030405', 5), 'EINVAL'],
    ['wlan3', 'key', key('0102030405'), 'EOPNOTSUPP'],
    ['wlan3', 'essid', essid('x'), 'EOPNOTSUPP'],
    ['wlan2', 'essid', essid('x'.repeat(33)), 'E2BIG'],
    ['wlan4', 'accessPoint', '03:00:00:00:00:01', 'EINVAL'],
    ['wlan2', 'sensitivity', { value: 3, fixed: true }, 'EOPNOTSUPP'],
  ])('%s refuses %s %j with %s, and changes nothing', async (name, setting, value, errno) => {
    await expect(set(name, [setting, value])).rejects.toMatchObject({ errno });
    expect(kernel.changes).toEqual([]);
  });

  test('a lack of privilege comes before any other complaint, and hides the keys', async () => {
    kernel.answer(nl.CMD_GET_KEY, 'EPERM');
    const denied = { code: 'permission-denied', errno: 'EPERM' };
    await expect(set('wlan2', ['mode', 'master'])).rejects.toMatchObject(denied);
    await expect(get('wlan2', 'key')).rejects.toMatchObject(denied);
  });

  test.each([
    [limit(5), [5, 5]],
    [limit(5, 'min'), [5, 5]],
    [limit(5, 'short'), [5, null]],
    [limit(9, 'long'), [null, 9]],
  ])('retry %j sets the short and long limits to %j', async (retry, limits) => {
    await set('wlan2', ['retry', retry]);
    const request = last(nl.CMD_SET_WIPHY);
    expect([request.u8(nl.ATTR_WIPHY_RETRY_SHORT), request.u8(nl.ATTR_WIPHY_RETRY_LONG)]).toEqual(limits);
  });

  test('an automatic threshold is off', async () => {
    await set('wlan2', ['rtsThreshold', threshold(500)], ['rtsThreshold', threshold(500, false)]);
    expect(sent(nl.CMD_SET_WIPHY).map((r) => r.u32(nl.ATTR_WIPHY_RTS_THRESHOLD))).toEqual([500, 0xffff_ffff]);
  });

  test.each([
    [power(15), nl.TX_POWER_FIXED, 1500],
    [power(15, false), nl.TX_POWER_LIMITED, 1500],
    [power(null, false), nl.TX_POWER_AUTOMATIC, null],
  ])('power off blocks the radio, and %j unblocks it', async (value, setting, level) => {
    await set('wlan2', ['txPower', { ...value, enabled: false }]);
    expect([surroundings.block, kernel.changes]).toEqual(['software', []]);
    await set('wlan2', ['txPower', value]);
    const request = last(nl.CMD_SET_WIPHY);
    expect(surroundings.block).toBeNull();
    expect(request.u32(nl.ATTR_WIPHY_TX_POWER_SETTING)).toBe(setting);
    expect(request.u32(nl.ATTR_WIPHY_TX_POWER_LEVEL)).toBe(level);
  });

  test.each([
    [11e6, true, [22], [12, 18, 24, 36, 48, 72, 96, 108]],
    [54e6, true, [108], [108]],
    [5.5e6, false, [2, 4, 11], [12]],
  ])('a rate of %i, fixed: %s, becomes a mask for each band', async (bitsPerSecond, fixed, low, high) => {
    await set('wlan0', ['bitRate', { bitsPerSecond, fixed }]);
    const masks = last(nl.CMD_SET_TX_BITRATE_MASK).nested(nl.ATTR_TX_RATES);
    const ratesOf = (band) => [...masks.nested(band).bytes(nl.TXRATE_LEGACY)];
    expect([ratesOf(nl.BAND_2GHZ), ratesOf(nl.BAND_5GHZ)]).toEqual([low, high]);
    expect(masks.nested(nl.BAND_2GHZ).bytes(nl.TXRATE_HT)).toHaveLength(0);
  });

  test('channel 1 is 2412 MHz, and 6 GHz is reached by frequency', async () => {
    await set(
      'wlan3',
      ['frequency', { channel: 1, fixed: true }],
      ['frequency', { frequencyMhz: 5955, fixed: true }],
    );
    expect(sent(nl.CMD_SET_CHANNEL).map((request) => request.u32(nl.ATTR_WIPHY_FREQ))).toEqual([2412, 5955]);
  });
});

describe('a station', () => {
  test('that is down keeps each setting, shows it, and leaves the join to the service', async () => {
    await set('wlan2', ['key', key('0102030405')], ['frequency', { channel: 11, fixed: true }]);
    expect(calls()).toEqual([]);
    await set('wlan2', ['essid', essid('legacy')]);
    expect(calls()).toEqual(['link-up.review']);
    expect(sent(nl.CMD_CONNECT)).toEqual([]);
    expect(await Promise.all(['essid', 'frequency', 'key'].map((name) => get('wlan2', name)))).toEqual([
      essid('legacy'),
      { frequencyMhz: 2462, fixed: false },
      key('0102030405', 1),
    ]);
  });

  test('that comes up while it is being set is still joined', async () => {
    kernel.answer(nl.CMD_DISCONNECT, () => void (kernel.links.wlan2 = { up: true }));
    await set('wlan2', ['essid', essid('cafe')]);
    expect(calls()).toEqual(['link-up.review']);
  });

  test('that is up connects with all that it was told, and needs no service', async () => {
    kernel.links.wlan2 = { up: true };
    const ssid = hex('fffe41');
    await set(
      'wlan2',
      ['key', key(null, 3)],
      ['key', key('0102030405', 1)],
      ['key', key('0102030405060708090a0b0c0d', 3)],
      ['accessPoint', '02:00:00:00:01:00'],
      ['frequency', { channel: 6, fixed: true }],
      ['essid', { enabled: true, ssid }],
    );
    const [request, ...more] = sent(nl.CMD_CONNECT);
    expect([more, calls()]).toEqual([[], []]);
    expect([
      request.bytes(nl.ATTR_SSID),
      request.address(nl.ATTR_MAC),
      request.u32(nl.ATTR_WIPHY_FREQ),
    ]).toEqual([ssid, '02:00:00:00:01:00', 2437]);
    expect([request.has(nl.ATTR_PRIVACY), request.has(nl.ATTR_SOCKET_OWNER)]).toEqual([true, false]);
    expect(
      request.list(nl.ATTR_KEYS).map((k) => [k.u8(nl.KEY_IDX), k.u32(nl.KEY_CIPHER), k.has(nl.KEY_DEFAULT)]),
    ).toEqual([
      [0, 0x000fac01, false],
      [2, 0x000fac05, true],
    ]);
  });

  test.each([
    ['an empty slot chosen', [key(null, 1)]],
    ['a key turned off', [key('0102030405'), KEY_OFF]],
  ])('asks for no privacy after %s', async (_, keys) => {
    kernel.links.wlan2 = { up: true };
    await set('wlan2', ...keys.map((value) => ['key', value]), ['essid', essid('cafe')]);
    expect(last(nl.CMD_CONNECT).has(nl.ATTR_PRIVACY)).toBe(false);
  });

  test('tries again when the key comes after the name', async () => {
    kernel.links.wlan2 = { up: true };
    await set('wlan2', ['essid', essid('legacy')], ['key', key('0102030405')]);
    expect(sent(nl.CMD_CONNECT).map((request) => request.has(nl.ATTR_PRIVACY))).toEqual([false, true]);
  });

  test('loses its name to a disconnection, and nothing else', async () => {
    kernel.links.wlan2 = { up: true, carrierUps: 4 };
    await set('wlan2', ['frequency', { channel: 6, fixed: true }], ['essid', essid('cafe')]);
    expect(await get('wlan2', 'essid')).toEqual(essid('cafe'));
    kernel.links.wlan2.carrierUps++;
    expect(await get('wlan2', 'essid')).toEqual(essid(''));
    expect((await get('wlan2', 'frequency')).frequencyMhz).toBe(2437);
  });

  test('stays connected when it is told what it knows, and changes keys in place', async () => {
    kernel.links.wlan2 = { up: true };
    await set('wlan2', ['essid', essid('cafe')]);
    kernel.amend(nl.CMD_GET_INTERFACE, [attr.bytes(nl.ATTR_SSID, Buffer.from('cafe'))]);
    kernel.changes.length = 0;
    await set(
      'wlan2',
      ['essid', essid('cafe')],
      ['accessPoint', 'ff:ff:ff:ff:ff:ff'],
      ['frequency', { fixed: false }],
    );
    await set('wlan0', ['key', key('0102030405')], ['key', KEY_OFF]);
    expect(kernel.changes.map(({ command }) => command)).toEqual([
      nl.CMD_NEW_KEY,
      nl.CMD_SET_KEY,
      nl.CMD_DEL_KEY,
    ]);
  });

  test("leaves a supplicant's link alone", async () => {
    kernel.answer(nl.CMD_DISCONNECT, 'EPERM');
    await set('wlan0', ['essid', essid('')]);
    const held = { code: 'device-busy', errno: 'EALREADY' };
    await expect(set('wlan0', ['essid', essid('other')])).rejects.toMatchObject(held);
    await expect(kernel.device('wlan0').leave()).rejects.toMatchObject(held);
    expect(sent(nl.CMD_CONNECT)).toEqual([]);
  });

  test('with a passphrase hands over to the supplicant, and never connects in the open', async () => {
    kernel.links.wlan2 = { up: true };
    const passphrase = Buffer.from('correcthorse');
    await kernel.device('wlan2').setPassphrase(passphrase);
    await set('wlan2', ['essid', essid('home')]);
    expect(surroundings.calls).toMatchObject([
      { call: 'join.follow', params: { wish: { ssid: Buffer.from('home'), passphrase } } },
    ]);
    expect([sent(nl.CMD_CONNECT), (await get('wlan2', 'key')).enabled]).toEqual([[], false]);

    await set('wlan2', ['essid', essid('')], ['key', KEY_OFF], ['essid', essid('cafe')]);
    expect(sent(nl.CMD_CONNECT).map((request) => request.bytes(nl.ATTR_SSID).toString())).toEqual(['cafe']);
  });

  test('forgets its passphrase when it leaves', async () => {
    kernel.links.wlan2 = { up: true };
    await kernel.device('wlan2').setPassphrase(Buffer.from('correcthorse'));
    await kernel.device('wlan2').leave();
    await set('wlan2', ['essid', essid('cafe')]);
    expect([sent(nl.CMD_CONNECT).length, calls()]).toEqual([1, []]);
  });

  test('goes back to its network when a join fails, and forgets it when one succeeds', async () => {
    kernel.links.wlan2 = { up: true };
    await set('wlan2', ['essid', essid('cafe')]);
    surroundings.serve = () => Promise.reject(new Error('refused'));
    await expect(kernel.device('wlan2').join({ ssid: 'home' })).rejects.toThrow('refused');
    expect(sent(nl.CMD_CONNECT)).toHaveLength(2);
    surroundings.serve = () => ({});
    await kernel.device('wlan2').join({ ssid: 'home' });
    expect(await get('wlan2', 'essid')).toEqual(essid(''));
  });
});

describe('an ad-hoc interface', () => {
  test('starts a cell on the first channel that it may, and fixes only one that it was given', async () => {
    await set(
      'wlan4',
      ['essid', essid('cell')],
      ['frequency', { channel: 3, fixed: true }],
      ['frequency', { fixed: false }],
    );
    const terms = (request) => [request.u32(nl.ATTR_WIPHY_FREQ), request.has(nl.ATTR_FREQ_FIXED)];
    expect(sent(nl.CMD_JOIN_IBSS).map(terms)).toEqual([
      [2412, false],
      [2422, true],
      [2422, false],
    ]);
    expect(sent(nl.CMD_LEAVE_IBSS)).toHaveLength(3);
  });

  test('joins anew for its first key, but not for its second', async () => {
    await set('wlan4', ['essid', essid('field')], ['key', key('0102030405')], ['key', key('0504030201', 2)]);
    expect(sent(nl.CMD_JOIN_IBSS).map((request) => request.has(nl.ATTR_PRIVACY))).toEqual([false, true]);
    expect(sent(nl.CMD_NEW_KEY)).toHaveLength(1);
  });

  test('shares its keys with managed mode, and not its name', async () => {
    await set('wlan2', ['key', key('0102030405')], ['essid', essid('legacy')]);
    kernel.amend(nl.CMD_GET_INTERFACE, [attr.u32(nl.ATTR_IFTYPE, nl.IFTYPE_ADHOC)]);
    expect([await get('wlan2', 'essid'), await get('wlan2', 'key')]).toEqual([
      essid(''),
      key('0102030405', 1),
    ]);
  });
});
