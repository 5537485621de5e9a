import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isIwkitError } from '../../src/common/errors.js';
import { MODES } from '../../src/model/settings.js';
import { answerTo, echoRequest } from '../../src/sim/ping.js';
import { startSimulator } from '../../src/sim/simulator.js';
import { hex } from '../support/bytes.js';
import { mutationsOf } from '../support/mutations.js';

const OWN = hex('026977a00001');
const PEER = hex('026977000001');
const SCENARIO = {
  version: 1,
  stations: [{ name: 'sim0' }],
  accessPoints: [{ ssid: 'cafe', channel: 1, beaconIntervalTu: 300 }],
};

const number = fc.oneof(
  fc.constantFrom(0, 1, 6, 13, 36, 52, 256, 2412, 5.5e6, 54e6),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
);
const bytes = fc.oneof(
  fc.constantFrom('cafe', 'abcde', 'correcthorse').map((text) => Buffer.from(text)),
  fc.uint8Array({ maxLength: 40 }).map((array) => Buffer.from(array)),
);
const [enabled, fixed] = [fc.boolean(), fc.boolean()];
const threshold = fc.record({ enabled, bytes: fc.option(number), fixed });
const setting = Object.entries({
  essid: fc.record({ enabled, ssid: bytes }),
  mode: fc.constantFrom(...MODES),
  frequency: fc.record({ frequencyMhz: number, channel: number, fixed }, { requiredKeys: ['fixed'] }),
  accessPoint: fc.constantFrom(
    '00:00:00:00:00:00',
    '02:69:77:a0:00:01',
    '02:69:77:00:00:01',
    '03:00:00:00:00:01',
  ),
  bitRate: fc.record({ bitsPerSecond: fc.option(number), fixed }),
  txPower: fc.record({ enabled, level: fc.option(number), unit: fc.constant('dBm'), fixed }),
  retry: fc.record({ enabled, value: number, qualifiers: fc.subarray(['short', 'long']) }),
  rtsThreshold: threshold,
  fragmentThreshold: threshold,
  key: fc.record({ enabled, index: fc.integer({ min: -1, max: 5 }), bytes: fc.option(bytes) }),
}).map(([name, value]) => fc.tuple(fc.constant('set'), fc.constant(name), value));
const call = fc.oneof(
  ...setting,
  fc.tuple(fc.constant('setPassphrase'), bytes),
  fc.tuple(fc.constantFrom('join', 'scan'), fc.record({ ssid: bytes })),
  fc.constant(['leave']),
);

test('any calls, in any overlap, end or fail by name, and leave an interface that can join', async () => {
  const steps = fc.array(fc.tuple(call, fc.constantFrom(0, 0, 40, 400)), { maxLength: 12, size: 'max' });
  await fc.assert(
    fc.asyncProperty(steps, async (calls) => {
      const simulator = await startSimulator({ scenario: SCENARIO });
      const device = simulator.device('sim0');
      const outcomes = [];
      for (const [[method, ...args], pauseMs] of calls) {
        outcomes.push(device[method](...args).catch((error) => (isIwkitError(error) ? null : error)));
        if (pauseMs > 0) await simulator.advance(pauseMs);
      }
      expect((await Promise.all(outcomes)).filter((outcome) => outcome instanceof Error)).toEqual([]);

      await device.leave();
      await device.set('mode', 'managed');
      await device.set('txPower', { enabled: true, level: null, unit: 'dBm', fixed: false });
      expect((await device.join({ ssid: 'cafe' })).security).toBe('open');
      simulator.stop();
    }),
  );
});

test('an access point answers a damaged ping or ARP request with a packet to its sender, or with nothing', () => {
  const arp = hex(
    'ffffffffffff 026977000001 0806 0001 0800 06 04 0001 026977000001 c0000202 000000000000 c0000201',
  );
  fc.assert(
    fc.property(mutationsOf(arp, echoRequest(PEER, OWN, 1).subarray(0, 60)), (packet) => {
      const answer = answerTo(packet, OWN);
      if (answer) expect(answer.subarray(0, 12)).toEqual(Buffer.concat([packet.subarray(6, 12), OWN]));
    }),
  );
});
