import { expect, test } from 'vitest';
import { eventLines } from '../../src/classic/iwevent/lines.js';
import { hex } from '../support/bytes.js';
import { NO_SIGNAL } from './modern-card.js';

const address = '02:00:00:00:01:0a';
const setting = (name, value) => ({ type: 'setting', name, value });

test.each([
  [
    {
      type: 'connected',
      bssid: address,
      requestElements: Buffer.alloc(100, 0xab),
      responseElements: hex(''),
    },
    [`Association Request IEs:${'AB'.repeat(100)}`, 'New Access Point/Cell address:02:00:00:00:01:0A'],
  ],
  [{ type: 'disconnected', reasonCode: 3 }, ['New Access Point/Cell address:Not-Associated']],
  [{ type: 'station-left', address }, ['Expired node:02:00:00:00:01:0A']],
  [
    { type: 'michael-failure', address, keyId: 1, group: true },
    [`Custom driver event:MLME-MICHAELMICFAILURE.indication(keyid=1 broadcast addr=${address})`],
  ],
  [
    { type: 'spy-threshold', address, signal: { ...NO_SIGNAL, signalDbm: -80 } },
    [
      `Spy threshold crossed on address:02:00:00:00:01:0A\n${' '.repeat(28)}Link Quality=30/70  Signal level=-80 dBm  `,
    ],
  ],
  [setting('frequency', { frequencyMhz: 5955, fixed: true }), ['Set Frequency=5.955 GHz (Channel 1)']],
  [
    setting('key', { enabled: true, index: 0, bytes: hex('0102030405') }),
    ['Set Encryption key:{800}****-****-**'],
  ],
  [setting('key', { enabled: false, index: 0, bytes: null }), ['Set Encryption key:{8800}off']],
  [setting('rtsThreshold', { enabled: false, bytes: null, fixed: false }), []],
])('$type on a soft interface', (event, lines) => {
  expect(eventLines({ event, backend: 'soft', range: null })).toEqual(lines);
});

test('the stations of an nl80211 access point are not reported, as they never were', () => {
  expect(eventLines({ event: { type: 'station-joined', address }, backend: 'nl80211', range: null })).toEqual(
    [],
  );
});
