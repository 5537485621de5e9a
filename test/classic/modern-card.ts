import { IwkitError } from '../../src/common/errors.js';
import { CIPHER_SUITES } from '../../src/ieee80211/suites.js';
import { hex } from '../support/bytes.js';

export const NO_SIGNAL = { signalDbm: null, noiseDbm: null, signalPercent: null };

export const cell = (changes = {}) => ({
  ...NO_SIGNAL,
  bssid: '02:00:00:00:01:0a',
  frequencyMhz: 2437,
  signalDbm: -48,
  capability: 0x0001,
  beaconIntervalTu: 100,
  tsfUs: 0x1_0000_0000_0001n,
  ageMs: 12,
  elements: hex('0003 6c6162'),
  joined: false,
  ...changes,
});

const SETTINGS = {
  protocol: 'IEEE 802.11',
  essid: { enabled: true, ssid: Buffer.from('lab') },
  mode: 'managed',
  frequency: { frequencyMhz: 2437, fixed: false },
  accessPoint: '02:00:00:00:01:0a',
  bitRate: { bitsPerSecond: 54e6, fixed: false },
  txPower: { enabled: true, level: 20, unit: 'dBm', fixed: true },
  retry: { enabled: true, value: 7, qualifiers: ['limit', 'short'] },
  rtsThreshold: { enabled: false, bytes: null, fixed: false },
  fragmentThreshold: { enabled: false, bytes: null, fixed: false },
  key: { enabled: false, index: 1, bytes: null },
  powerSave: { enabled: true, value: 0, qualifiers: [] },
};

/** A WirelessDevice that has joined `lab`. A setting that is an error is refused with it; `writes` logs the sets. */
export function modernCard({ settings = {}, signal = {}, cells = [], ...overrides } = {}) {
  const values = { ...SETTINGS, ...settings };
  const discards = { networkId: 0, crypt: 0, fragment: 0, retries: 3, misc: 9, beacons: 0 };
  const writes = [];
  return {
    name: 'wlan0',
    backend: 'nl80211',
    writes,
    async get(name) {
      const value = values[name] ?? new IwkitError('not-supported', `No ${name}.`);
      if (value instanceof Error) throw value;
      return value;
    },
    async set(name, value) {
      if (values[name] instanceof Error) throw values[name];
      writes.push([name, value]);
    },
    setPassphrase: async (passphrase) => void writes.push(['passphrase', passphrase]),
    statistics: async () => ({ ...NO_SIGNAL, signalDbm: -48, noiseDbm: -92, discards, ...signal }),
    capabilities: async () => ({
      modes: ['managed'],
      ciphers: Object.values(CIPHER_SUITES),
      signalUnit: 'dBm',
      directedScan: true,
    }),
    scan: async () => ({ cached: false, cells }),
    close() {},
    ...overrides,
  };
}
