/** The simulator as users meet it: real processes, on the real clock. */
import { existsSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { PACKAGE_ROOT } from '../../src/common/package-root.js';
import { openSoftDevices } from '../../src/device/soft/soft-devices.js';
import { exampleNames } from '../../src/sim/scenario/scenario-file.js';
import { run, scratchFolder } from '../support/programs.js';
import { endService, isAlive, sandbox, servicesIn } from '../support/service.js';

const SOON = { timeout: 20_000, interval: 100 };
const RIGHT = { input: 'correcthorse\n' };

test('the tour shows the main job, and leaves nothing behind', async () => {
  const TMPDIR = scratchFolder();
  const { status, stdout, stderr } = await run('sh', [path.join(PACKAGE_ROOT, 'scripts/tour.sh')], {
    env: { TMPDIR },
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout).toMatch(
    /simulated[^]*Cell 04 - Address[^]*iwkit join[^]*ESSID:"home"[^]*Noise level=-95 dBm/,
  );
  expect(stdout).toMatch(/iwstats[^]*iwkit channels[^]*5180[^]*has stopped/);
  expect(stdout).toContain('4 networks, cached.');
  expect(readdirSync(TMPDIR)).toEqual([]);
});

test('the classic commands work on the default scenario, and `sim set` changes what they see', async () => {
  const { must, json, folder } = sandbox();
  const { pid } = await json('iwkit sim start');
  const scan = await must('iwlist sim0 scan');
  expect(scan.match(/(?<=ESSID:")\w+/g).sort()).toEqual(['cafe', 'home', 'legacy', 'office']);

  await must('iwconfig sim0 key p:correcthorse essid home');
  await expect.poll(() => must('iwconfig sim0'), SOON).toMatch(/Signal level=-46 dBm {2}Noise level=-95 dBm/);
  expect(await must('iwgetid -r sim0')).toBe('home\n');
  expect(readFileSync(`/proc/${pid}/cmdline`, 'utf8')).not.toContain('correcthorse');

  await must('iwkit sim set sim0 home --signal -70');
  await must('iwkit sim set --noise -88');
  await must('iwkit sim set home --channel 11');
  await expect
    .poll(() => must('iwconfig sim0'), SOON)
    .toMatch(/2\.462 GHz[^]*level=-70 dBm {2}Noise level=-88 dBm/);
  await must('iwkit sim set home --off');
  await expect.poll(() => must('iwconfig sim0'), SOON).toContain('Not-Associated');

  expect(await must('iwpriv sim0 host_encrypt 1')).toMatch(/host_encrypt:1/);
  expect(await must('iwpriv sim0 -a')).toMatch(/get_host_encrypt:1[^]*get_host_decrypt:0/);

  expect(await json('iwkit sim stop')).toEqual({ stopped: true, interfaces: ['sim0'] });
  expect([isAlive(pid), readdirSync(folder)]).toEqual([false, []]);
});

test('a join tells apart a wrong passphrase, a missing network and a refusal', async () => {
  const { must, attempt, scenario } = sandbox();
  const accessPoints = [
    { ssid: 'home', channel: 1, passphrase: 'correcthorse' },
    { ssid: 'full', channel: 1, maxStations: 0 },
  ];
  await must(`iwkit sim start ${scenario({ accessPoints, stations: [{ name: 'sim{n}', count: 4 }] })}`);
  const [right, wrong, missing, refused] = await Promise.all([
    attempt('iwkit join sim0 home --passphrase-file -', RIGHT),
    attempt('iwkit join sim1 home --passphrase-file -', { input: 'batterystaple' }),
    attempt('iwkit join sim2 nowhere'),
    attempt('iwkit join sim3 full'),
  ]);
  expect(right).toMatchObject({ status: 0, stdout: expect.stringContaining('home') });
  expect(wrong).toMatchObject({ status: 1, stderr: expect.stringMatching(/Wrong passphrase/) });
  expect(missing).toMatchObject({ status: 1, stderr: expect.stringMatching(/not found/) });
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringMatching(/refused/) });
  expect(missing.stderr + refused.stderr).not.toMatch(/passphrase/i);
  await must('iwkit leave sim0');
  expect(await must('iwgetid -r sim0')).toBe('\n');
});

describe('sim start', () => {
  test('returns when the stations have joined, and warns of one that cannot', async () => {
    const { attempt, must, scenario } = sandbox();
    const stations = [0, 1].map((index) => ({ name: `sim${index}`, ssid: `net${index}`, channel: 1 }));
    const file = scenario({ stations, accessPoints: [{ ssid: 'net0', channel: 1 }] });
    expect(await attempt(`iwkit sim start ${file}`)).toMatchObject({
      status: 0,
      stderr: 'warning: sim1 has not joined, and goes on trying. The network "net1" was not found.\n',
    });
    expect(await must('iwgetid -r -a sim0')).toBe('02:69:77:A0:00:01\n');
  });

  test('refuses a wrong scenario before anything starts', async () => {
    const { attempt, scenario, folder } = sandbox();
    const file = scenario('version: 1\naccessPoints:\n  - ssid: a\n    channel: 14\n');
    const { status, stderr } = await attempt(`iwkit sim start ${file}`);
    expect([status, existsSync(folder)]).toEqual([1, false]);
    expect(stderr).toContain(`${file}:4: Channel 14 is forbidden in US.`);
  });

  test('refuses the name of a real interface, and leaves no service', async () => {
    const { attempt, folder } = sandbox();
    const { status, stderr } = await attempt('iwkit sim start -', {
      input: 'version: 1\nstations: [{name: lo}]',
    });
    expect([status, stderr]).toEqual([1, expect.stringContaining('An interface named lo exists already')]);
    await expect.poll(() => servicesIn(folder), SOON).toEqual([]);
  });

  test('five times at once starts one simulation, and tells the others so', async () => {
    const { attempt, folder } = sandbox();
    const results = await Promise.all(Array.from({ length: 5 }, () => attempt('iwkit sim start')));
    const losers = results.filter(({ status }) => status !== 0);
    expect(losers).toEqual(
      Array(4).fill({ status: 1, stdout: '', stderr: expect.stringContaining('already running') }),
    );
    expect(servicesIn(folder)).toHaveLength(1);
  });

  test('names every example in its help', async () => {
    const help = await sandbox().must('iwkit sim start --help');
    for (const name of exampleNames()) expect(help).toContain(name);
  });
});

test('sim set and sim stop say what is wrong', async () => {
  const { attempt, must, folder } = sandbox();
  const failure = async (line) => Object.values(await attempt(`iwkit sim set ${line}`.trim())).join(' ');
  expect(await must('iwkit sim stop')).toBe('No simulation was running.\n');
  expect(await failure('--loss 5')).toMatch(/^1 .*No simulation is running/);
  expect(existsSync(folder)).toBe(false);

  await must('iwkit sim start');
  const failures = await Promise.all(
    [
      '',
      '--off',
      '--loss 101',
      'sim0 home --noise -80',
      'hom --off',
      'sim0 --channel 6',
      'home --channel 13',
    ].map(failure),
  );
  expect(failures).toEqual(
    [
      /^2 .*Say what to change/,
      /^2 .*--off needs the name of a radio/,
      /^2 .*from 0 to 100/,
      /^2 .*--noise is for one radio/,
      /^1 .*no radio called "hom"[^]*sim0, home, cafe/,
      /^1 .*sim0 is not an access point/,
      /^1 .*US forbid channel 13/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

describe('the service', () => {
  test('cleans up on SIGTERM', async () => {
    const { json, folder } = sandbox();
    await endService((await json('iwkit sim start')).pid, 'SIGTERM');
    expect(readdirSync(folder)).toEqual([]);
  });

  test('ends when its runtime folder is removed, as at logout', async () => {
    const { json, folder } = sandbox();
    const { pid } = await json('iwkit sim start');
    rmSync(folder, { recursive: true });
    await expect.poll(() => isAlive(pid), SOON).toBe(false);
  });

  test('when killed during a scan, a join and a capture, fails them clearly and blocks nothing', async () => {
    const { json, attempt, must, scenario, folder } = sandbox();
    const stations = [{ name: 'sim0' }, { name: 'mon0', mode: 'monitor' }];
    const { pid } = await json(`iwkit sim start ${scenario({ stations })}`);
    vi.stubEnv('IWKIT_RUNTIME_DIR', folder);
    onTestFinished(() => void vi.unstubAllEnvs());
    const [station, monitor] = await openSoftDevices();
    const join = attempt('iwkit join sim0 nowhere');
    await expect.poll(() => station.get('essid'), SOON).toMatchObject({ enabled: true });
    const calls = Promise.allSettled([station.scan(), (await monitor.frames()).next()]);
    // Calls are taken in order, so the scan has begun when this one is answered.
    await station.status();
    await endService(pid, 'SIGKILL');

    expect((await calls).map(({ reason }) => reason.code)).toEqual(['service-failed', 'service-failed']);
    expect(await join).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^error: .*service has stopped/),
    });
    expect((await attempt('iwconfig sim0')).stderr).toMatch(/No such device/);
    await must('iwkit sim start');
    await must('iwkit join sim0 cafe');
  });
});
