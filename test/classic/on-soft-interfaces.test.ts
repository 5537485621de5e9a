/** The commands on the simulator, and other people's programs on top of them. */
import { spawn } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import wirelessTools from 'wireless-tools';
import { needTool } from '../support/needs.js';
import { bin, run } from '../support/programs.js';
import { sandbox } from '../support/service.js';

const patiently = (read) => expect.poll(read, { timeout: 20_000 });

test("jc and npm's wireless-tools read a link and a scan", async (context) => {
  const jc = needTool(context, 'jc');
  const { must, folder } = sandbox();
  await must('iwkit sim start');
  await must('iwconfig sim0 key p:correcthorse essid home');
  await patiently(() => must('iwconfig sim0')).toMatch(/Access Point: 02:.*Link Quality=/s);
  const accessPoint = (await must('iwgetid --raw --ap')).trim();

  const parsed = await run(jc, ['--iwconfig'], { input: await must('iwconfig sim0') });
  expect(JSON.parse(parsed.stdout)).toMatchObject([
    {
      name: 'sim0',
      essid: 'home',
      mode: 'Managed',
      frequency: 2.412,
      access_point: accessPoint,
      bit_rate: expect.any(Number),
      signal_level_unit: 'dBm',
      missed_beacon: expect.any(Number),
    },
  ]);

  vi.stubEnv('PATH', `${path.dirname(bin('iwconfig'))}:${process.env.PATH}`);
  vi.stubEnv('IWKIT_RUNTIME_DIR', folder);
  onTestFinished(() => vi.unstubAllEnvs());
  const { iwconfig, iwlist } = wirelessTools;
  expect(await promisify(iwconfig.status.bind(iwconfig))()).toContainEqual({
    interface: 'sim0',
    ieee: '802.11',
    ssid: 'home',
    mode: 'managed',
    frequency: 2.412,
    access_point: accessPoint.toLowerCase(),
    quality: expect.any(Number),
    signal: expect.any(Number),
    noise: expect.any(Number),
  });
  const networks = await promisify(iwlist.scan.bind(iwlist))('sim0');
  expect(networks.map(({ ssid, channel, security }) => `${ssid} ${channel} ${security}`)).toEqual(
    expect.arrayContaining(['cafe 6 open', 'legacy 11 wep', 'home 1 wpa2']),
  );
});

test('iwevent finds an interface that comes later, and reports what iwspy watches', async () => {
  const { must, folder } = sandbox();
  const listener = spawn(bin('iwevent'), { env: { ...process.env, IWKIT_RUNTIME_DIR: folder } });
  onTestFinished(() => listener.kill());
  let heard = '';
  listener.stdout.on('data', (chunk) => (heard += chunk));

  await must('iwkit sim start');
  await patiently(() => must('iwconfig sim0 essid cafe').then(() => heard)).toContain(
    'sim0     Set ESSID:"cafe"\n',
  );
  await patiently(() => heard).toMatch(
    /^\d\d:\d\d:\d\d\.\d{6} {3}sim0 {5}New Access Point\/Cell address:02:/m,
  );
  const accessPoint = (await must('iwgetid sim0 -ar')).trim();

  await must(`iwspy sim0 ${accessPoint}`);
  await patiently(() => must('iwspy sim0')).toMatch(`    ${accessPoint} : Quality=`);
  await must('iwspy sim0 setthr -20 -10');
  expect(await must('iwspy sim0 getthr')).toBe('sim0      Low threshold:-20 dBm  High threshold:-10 dBm\n\n');
  await patiently(() => heard).toContain(`Spy threshold crossed on address:${accessPoint}\n`);

  await must('iwpriv sim0 host_decrypt 1');
  expect(await must('iwpriv sim0 --all')).toContain('sim0      get_host_decrypt:1  \n');
});
