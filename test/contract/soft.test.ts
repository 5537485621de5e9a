import { setTimeout as sleep } from 'node:timers/promises';
import { describe, test, vi } from 'vitest';
import { openDevice, startSimulator } from '../../src/index.js';
import { sandbox } from '../support/service.js';
import { CONTRACT } from './wireless-device.js';

describe('the WirelessDevice contract holds on a soft interface', () => {
  test('through the service', { timeout: 180_000 }, async () => {
    const service = sandbox();
    await service.must('iwkit sim start');
    vi.stubEnv('IWKIT_RUNTIME_DIR', service.folder);
    const device = await openDevice('sim0');
    for (const check of Object.values(CONTRACT)) await check(device);
    device.close();
  });

  test.each(
    ['softmac', 'halfmac', 'fullmac'].flatMap((card) => Object.keys(CONTRACT).map((name) => [card, name])),
  )('in process, on a %s card: %s', async (card, name) => {
    const accessPoints = [
      { ssid: 'cafe', channel: 6 },
      { ssid: 'legacy', channel: 11, key: '0102030405' },
    ];
    const simulator = await startSimulator({
      scenario: { version: 1, accessPoints, stations: [{ name: 'sim0', card }] },
    });
    let done = false;
    const check = CONTRACT[name](simulator.device('sim0')).finally(() => (done = true));
    await Promise.all([check, simulator.until(() => sleep(0, done), Infinity)]);
    simulator.stop();
  });
});
