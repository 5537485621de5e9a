import { readFileSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { needTool } from '../support/needs.js';
import { bin, run, scratchFolder } from '../support/programs.js';
import { parseReport } from '../support/schemas.js';
import { sandbox } from '../support/service.js';
import { openTerminal } from '../support/terminal.js';

const PLAIN_MODES = 'alternate=0 cursor=1 wrap=1';

/** A station that has joined `cafe`, beside a hidden network whose name is not UTF-8. */
async function joinedStation() {
  const box = sandbox();
  const scenario = box.scenario({
    country: 'DE',
    air: { noiseDbm: -95 },
    accessPoints: [
      { ssid: 'cafe', channel: 6, signalDbm: -55 },
      { ssid: '\\xFF\\xFEA', channel: 11, signalDbm: -70, hidden: true, beaconIntervalTu: 15 },
    ],
    stations: [{ name: 'sim0' }],
  });
  const report = async (line, schema = line.split(' ')[0]) =>
    parseReport(schema, await box.must(`iwkit ${line} --json`));
  await report(`sim start ${scenario}`, 'sim-start');
  await report('join sim0 cafe');
  return { ...box, report, env: { IWKIT_RUNTIME_DIR: box.folder } };
}

it('status, scan, channels, reg and stats tell of a soft interface, as their schemas say', async () => {
  const { report, env } = await joinedStation();
  const link = { connected: true, ssid: 'cafe', frequencyMhz: 2437, signalDbm: -55 };
  expect((await report('status sim0')).interfaces).toMatchObject([
    { ...link, name: 'sim0', backend: 'soft', mode: 'managed', work: { mlme: 'software' } },
  ]);
  expect(await report('stats sim0')).toMatchObject({ ...link, noiseDbm: -95, snrDb: 40 });
  expect((await report('reg get', 'reg-get')).radios.at(-1)).toMatchObject({ domain: { country: 'DE' } });
  const { channels } = await report('channels sim0');
  expect(channels.filter(({ inUse }) => inUse)).toMatchObject([{ channel: 6, maxPowerDbm: 20 }]);

  expect((await report('scan sim0 --chart')).networks).toMatchObject([
    { ssid: 'cafe', joined: true, security: ['open'], country: 'DE' },
    { ssid: '', hidden: true, signalDbm: -70 },
  ]);
  const raw = await run('bash', ['-c', String.raw`"$0" scan sim0 --ssid $'\xff\xfeA' --json`, bin('iwkit')], {
    env,
  });
  expect(parseReport('scan', raw.stdout).networks.map(({ ssidHex }) => ssidHex)).toContain('fffe41');

  await report('sim set cafe --signal -60', 'sim-set');
  await report('leave sim0');
  await report('sim stop', 'sim-stop');
});

it('stats feeds a log, a JSON reader and a collector', async (context) => {
  const { must } = await joinedStation();
  expect(await must('iwstats sim0 -w -i 0.05 -c 2')).toMatch(
    /^TIME +SIGNAL_DBM.*\n(\S+Z +-55 +-95 +40 .* cafe\n){2}$/,
  );
  const lines = (await must('iwstats sim0 -w -i 0.05 -c 3 --json')).trimEnd().split('\n');
  expect(lines.map((line) => parseReport('stats', line).signalDbm)).toEqual([-55, -55, -55]);

  const file = path.join(scratchFolder(), 'wifi.prom');
  expect(await must(`iwstats --prometheus -o ${file}`)).toBe('');
  expect([readdirSync(path.dirname(file)), statSync(file).mode & 0o777]).toEqual([['wifi.prom'], 0o644]);
  const input = readFileSync(file, 'utf8');
  expect(input).toContain('iwkit_snr_db{interface="sim0"} 40\n');
  expect(await run(needTool(context, 'promtool'), ['check', 'metrics'], { input })).toMatchObject({
    status: 0,
  });
});

describe('stats --watch on a terminal', () => {
  async function watching(context) {
    const box = await joinedStation();
    const terminal = await openTerminal(context, { env: box.env, columns: 100, rows: 30 });
    terminal.enter('modes=$(stty -g); watch() { iwstats sim0 -w -i 0.05; echo "exit $?"; }; clear; watch');
    await terminal.shows(/^sim0 +cafe[^]*signal \S+ -55 dBm[^]*q quits/);
    const isRestored = async () => {
      terminal.enter('[ "$modes" = "$(stty -g)" ] && echo same "settings"');
      await terminal.shows(/same settings/);
      expect(terminal.modes()).toBe(PLAIN_MODES);
    };
    return { ...box, terminal, isRestored };
  }

  it('follows a resize, outlives the link, and gives the terminal back on q', async (context) => {
    const { terminal, must, isRestored } = await watching(context);
    expect(terminal.modes()).toBe('alternate=1 cursor=0 wrap=0');
    terminal.resize(60, 20);
    await terminal.shows(/^(.*\n){13}.{49} now\n(.*\n){5}q quits.*$/);

    await must('iwkit sim set cafe --off');
    await terminal.shows(/^sim0 +no link[^]*░x+\n/);
    await must('iwkit sim set cafe --on');
    await terminal.shows(/^sim0 +cafe/);

    terminal.press('q');
    await terminal.shows(/^exit 0\n\$$/);
    await isRestored();
  });

  it('gives it back on Ctrl-Z, and when the interface goes', async (context) => {
    const { terminal, must, isRestored } = await watching(context);
    terminal.press('C-z');
    await terminal.shows(/Stopped/);
    expect(terminal.modes()).toBe(PLAIN_MODES);
    terminal.enter('fg; echo "status $?"');
    await terminal.shows(/q quits/);

    await must('iwkit sim stop');
    await terminal.shows(/error: .*\n(hint: .*\n)?status 1\n/);
    await isRestored();
  });
});
