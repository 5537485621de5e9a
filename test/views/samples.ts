import { buildElement } from '../../src/ieee80211/elements.js';
import { hex } from '../support/bytes.js';

/** Names that have broken other tools. */
export const AWKWARD_NAMES = [
  hex('436166c3a9'),
  hex('f09f93b6'),
  hex('fffe41'),
  hex('b2e2cad4'), // GBK
  ...[
    'a"b',
    ' pad ',
    'Cell 02 - Address: 1',
    'x'.repeat(32),
    'two\nlines\x1b[2J',
    'back\\slash\\',
    '(hidden)',
  ],
  ...['日本語のネット', '🫠🪫', '👩‍👩‍👧', 'น้ำใจ', 'e\u0301', '\u202eevil', '\u009b31m', '\u200b', '$& ###'],
].map((name) => Buffer.from(name));

export function cell(ssid, changes = {}) {
  return {
    bssid: '02:00:00:00:00:01',
    frequencyMhz: 2412,
    capability: 1,
    beaconIntervalTu: 100,
    tsfUs: 0n,
    ageMs: 5,
    elements: ssid === null ? Buffer.alloc(0) : buildElement(0, Buffer.from(ssid)),
    joined: false,
    signalDbm: -50,
    noiseDbm: null,
    signalPercent: null,
    ...changes,
  };
}

/** A `stats` report, taken so many seconds into a link. */
export function sample(second, changes = {}) {
  return {
    ...{ interface: 'wlan0', time: new Date(second * 1000).toISOString(), connected: true },
    ...{
      ssid: 'home',
      ssidHex: '686f6d65',
      bssid: '02:00:00:00:00:01',
      frequencyMhz: 2412,
      band: '2.4',
      channel: 1,
    },
    ...{ signalDbm: -50, signalPercent: null, noiseDbm: -92, snrDb: 42, busyPercent: 12, txPowerDbm: 20 },
    ...{ rxBitRateMbps: 54, txBitRateMbps: 5764.7, connectedSeconds: second, missedBeacons: 0 },
    ...{ rxPackets: 10 * second, rxBytes: 125_000 * second, txPackets: second, txBytes: 1000 * second },
    ...{ channelActiveMs: 1e6 + 1000 * second, channelBusyMs: 1e5 + 400 * second },
    ...{ txRetries: 3 * second, txFailed: 0, rxDrops: { duplicate: second }, txDrops: {} },
    ...changes,
  };
}
