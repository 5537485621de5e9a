import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { ZERO_ADDRESS } from '../../src/ieee80211/address.js';
import { ElementId, findElement, parseElements } from '../../src/ieee80211/elements.js';
import { CIPHER_SUITES } from '../../src/ieee80211/suites.js';

const WEP_KEY = Buffer.from('0102030405', 'hex');
const PATIENCE_MS = 30_000;

const nameOf = (cell) => findElement(parseElements(cell.elements), ElementId.ssid)?.body.toString();
const essid = (name) => ({ enabled: true, ssid: Buffer.from(name) });
const NO_ESSID = { enabled: false, ssid: Buffer.alloc(0) };

async function statusOnce(device, connected) {
  for (const endMs = Date.now() + PATIENCE_MS; Date.now() < endMs; await sleep(100)) {
    const status = await device.status();
    if (status.connected === connected) return status;
  }
  assert.fail(connected ? 'never joined' : 'never left');
}

async function nextOf(events, type) {
  for (;;) {
    const { done, value } = await events.next();
    assert(!done, `no ${type} event came`);
    if (value.type === type) return value;
  }
}

/**
 * What every backend promises, as checks that run in order on one idle, managed interface that is up.
 * The country allows channels 1 to 11; `cafe` is open on channel 6, and `legacy` has the WEP key 0102030405 on channel 11.
 * They use node:assert, and not vitest, because they also run inside the guest.
 */
export const CONTRACT = {
  async 'an idle interface has no link, and makes up no figures'(device) {
    const { mode, up, connected, ssid, bssid } = await device.status();
    assert.deepEqual(
      { mode, up, connected, ssid, bssid },
      { mode: 'managed', up: true, connected: false, ssid: null, bssid: null },
    );
    assert.equal(await device.get('accessPoint'), ZERO_ADDRESS);
    assert.equal((await device.get('essid')).enabled, false);
    assert.match(await device.get('protocol'), /^IEEE 802\.11/);
    const { signalDbm, txBitRateMbps } = await device.statistics();
    assert.deepEqual([signalDbm, txBitRateMbps], [null, null]);
  },

  async 'it names its ciphers and its signal unit'(device) {
    const { ciphers, signalUnit } = await device.capabilities();
    for (const name of ['WEP-40', 'WEP-104', 'TKIP', 'CCMP-128'])
      assert(ciphers.includes(CIPHER_SUITES[name]), name);
    assert.equal(signalUnit, 'dBm');
  },

  async 'the country decides its channels'(device) {
    const allowed = (await device.channels()).filter((channel) => channel.allowed && channel.band === '2.4');
    assert.deepEqual(
      allowed.map(({ channel, frequencyMhz }) => [channel, frequencyMhz]),
      Array.from({ length: 11 }, (_, index) => [index + 1, 2412 + 5 * index]),
    );
    await assert.rejects(device.set('frequency', { channel: 14, fixed: true }), {
      name: 'IwkitError',
      errno: 'EINVAL',
    });
  },

  async 'a scan finds the networks, and the cache keeps them'(device) {
    const { cached, cells } = await device.scan();
    assert.equal(cached, false);
    const [cafe, legacy] = ['cafe', 'legacy'].map((name) => cells.find((cell) => nameOf(cell) === name));
    assert.deepEqual([cafe.frequencyMhz, cafe.capability & 0x11], [2437, 0x01]);
    assert.deepEqual([legacy.frequencyMhz, legacy.capability & 0x11], [2462, 0x11]);
    assert(cafe.signalDbm < 0 && cafe.signalDbm > -100, `${cafe.signalDbm} dBm`);

    const again = await device.scan({ cached: true });
    assert.equal(again.cached, true);
    assert(again.cells.some(({ bssid }) => bssid === cafe.bssid));
  },

  async 'two scans at once both succeed'(device) {
    for (const { cells } of await Promise.all([device.scan(), device.scan()]))
      assert(cells.map(nameOf).includes('cafe'));
  },

  async 'an aborted scan says so'(device) {
    await assert.rejects(device.scan({ signal: AbortSignal.abort() }), { code: 'aborted' });
  },

  async 'thresholds and the retry limit read back as they were set'(device) {
    await device.set('rtsThreshold', { enabled: true, bytes: 500, fixed: true });
    assert.deepEqual(await device.get('rtsThreshold'), { enabled: true, bytes: 500, fixed: true });
    await device.set('rtsThreshold', { enabled: false, bytes: null, fixed: false });
    assert.equal((await device.get('rtsThreshold')).enabled, false);

    await device.set('fragmentThreshold', { enabled: true, bytes: 601, fixed: true });
    assert.equal((await device.get('fragmentThreshold')).bytes, 600);
    await assert.rejects(device.set('fragmentThreshold', { enabled: true, bytes: 10, fixed: true }), {
      errno: 'EINVAL',
    });
    await device.set('fragmentThreshold', { enabled: false, bytes: null, fixed: false });

    await device.set('retry', { enabled: true, value: 9, qualifiers: ['limit'] });
    assert.equal((await device.get('retry')).value, 9);
  },

  async 'a setting that it lacks is refused as such'(device) {
    await assert.rejects(device.get('networkId'), { code: 'not-supported' });
  },

  async 'an ESSID is any bytes'(device) {
    const ssid = Buffer.from('fffe410a1b', 'hex');
    await device.set('essid', { enabled: true, ssid });
    assert.deepEqual((await device.get('essid')).ssid, ssid);
    assert.equal((await device.status()).connected, false);
    await device.set('essid', NO_ESSID);
  },

  async 'setting the ESSID joins, with events and statistics, and clearing it leaves'(device) {
    const events = await device.events({ signal: AbortSignal.timeout(2 * PATIENCE_MS) });
    await device.set('essid', essid('cafe'));
    const connected = await nextOf(events, 'connected');
    const { ssid, bssid, frequencyMhz } = await statusOnce(device, true);
    assert.deepEqual([ssid.toString(), bssid, frequencyMhz], ['cafe', connected.bssid, 2437]);
    assert.equal(connected.interface, device.name);
    assert.equal(await device.get('accessPoint'), bssid);
    assert.equal((await device.get('frequency')).frequencyMhz, 2437);
    assert((await device.get('bitRate')).bitsPerSecond >= 1e6);
    assert((await device.statistics()).signalDbm < 0);

    await device.set('essid', NO_ESSID);
    await nextOf(events, 'disconnected');
    await events.return();
    await statusOnce(device, false);
  },

  async 'a WEP key is checked, kept and used'(device) {
    await assert.rejects(device.set('key', { enabled: true, index: 0, bytes: Buffer.alloc(14) }), {
      errno: 'EINVAL',
    });
    await device.set('key', { enabled: true, index: 0, bytes: WEP_KEY });
    assert.deepEqual((await device.get('key')).bytes, WEP_KEY);
    assert.equal((await device.get('key', { index: 2 })).enabled, false);
    await device.set('essid', essid('legacy'));
    assert.equal((await statusOnce(device, true)).frequencyMhz, 2462);

    await device.set('essid', NO_ESSID);
    await statusOnce(device, false);
    await device.set('key', { enabled: false, index: 0, bytes: null });
    assert.equal((await device.get('key')).enabled, false);
  },

  async 'join waits for the link, moves to another network, and leave ends it'(device) {
    const cafe = await device.join({ ssid: 'cafe' });
    assert.deepEqual([cafe.security, cafe.frequencyMhz], ['open', 2437]);
    assert.equal((await device.status()).bssid, cafe.bssid);

    assert.equal((await device.join({ ssid: 'legacy', passphrase: '0102030405' })).security, 'WEP');
    assert.equal((await device.status()).ssid.toString(), 'legacy');
    await device.leave();
    await statusOnce(device, false);
  },

  async 'join names why it cannot'(device) {
    await assert.rejects(device.join({ ssid: 'nowhere' }), { code: 'network-not-found' });
    await assert.rejects(device.join({ ssid: 'legacy' }), { code: 'passphrase-required' });
    await assert.rejects(device.join({ ssid: 'cafe', passphrase: 'correcthorse' }), { name: 'IwkitError' });
    assert.equal((await device.status()).connected, false);
  },
};
