import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { scanCapture } from '../../src/capture/scan-capture.js';
import { needTool } from '../support/needs.js';
import { bin, run, scratchFolder } from '../support/programs.js';
import { parseReport } from '../support/schemas.js';
import { sandbox } from '../support/service.js';
import { packetsOf } from './containers.js';

const PATIENCE = { timeout: 30_000 };

/** The example with a station, its access point, and mon0 to overhear them. */
async function simulator() {
  const box = sandbox();
  const cwd = scratchFolder();
  await box.must('iwkit sim start monitor');
  const env = { ...process.env, IWKIT_RUNTIME_DIR: box.folder, IWKIT: bin('iwkit') };
  const at = (name) => path.join(cwd, name);
  return {
    ...box,
    at,
    sizeOf: (name) => fs.statSync(at(name), { throwIfNoEntry: false })?.size ?? 0,
    /** A shell command in a process group of its own, which `interrupt` signals as Ctrl-C does. */
    start(script) {
      const child = spawn('bash', ['-o', 'pipefail', '-c', `trap : INT; ${script}`], {
        cwd,
        env,
        detached: true,
      });
      onTestFinished(() => void (child.exitCode ?? process.kill(-child.pid, 'SIGKILL')));
      const [stdout, stderr] = [child.stdout, child.stderr].map(async (pipe) =>
        (await pipe.toArray()).join(''),
      );
      const ended = once(child, 'exit').then(async ([status]) => ({
        status,
        stdout: await stdout,
        stderr: await stderr,
      }));
      return { ended, interrupt: () => process.kill(-child.pid, 'SIGINT') };
    },
  };
}

test('Ctrl-C leaves a whole, private file that tshark reads', async (context) => {
  const { start, at, sizeOf } = await simulator();
  const capture = start('"$IWKIT" capture mon0 -o air.pcapng --json');
  await expect.poll(() => sizeOf('air.pcapng'), PATIENCE).toBeGreaterThan(600);
  capture.interrupt();
  const { status, stdout } = await capture.ended;
  const report = parseReport('capture', stdout);
  expect([status, report]).toMatchObject([
    0,
    { interface: 'mon0', dropped: 0, writtenBytes: sizeOf('air.pcapng') },
  ]);
  expect(fs.statSync(at('air.pcapng')).mode & 0o777).toBe(0o600);

  const fields = ['-e', 'radiotap.channel.freq', '-e', '_ws.malformed', '-e', 'frame.time_epoch'];
  const tshark = await run(needTool(context, 'tshark'), ['-r', at('air.pcapng'), '-T', 'fields', ...fields]);
  const lines = tshark.stdout
    .trimEnd()
    .split('\n')
    .map((line) => line.split('\t'));
  expect(lines.map((line) => line.slice(0, 2))).toEqual(Array(report.frames).fill(['2412', '']));
  expect(Math.abs(lines[0][2] - Date.now() / 1000)).toBeLessThan(120);
});

test('capture | decode works live', async () => {
  const { start, must, at, sizeOf } = await simulator();
  const pipeline = start(
    '"$IWKIT" capture mon0 -o - | "$IWKIT" decode - -o plain.pcap --passphrase correcthorse --json',
  );
  await expect.poll(() => sizeOf('plain.pcap'), PATIENCE).toBeGreaterThan(0);
  await must('iwkit join sim0 home --passphrase-file -', { input: 'correcthorse' });
  await must('iwkit sim set sim0 --ping 5');
  const isPing = ({ bytes }) => bytes.readUInt16BE(12) === 0x0800 && bytes[23] === 1;
  await expect
    .poll(() => [...packetsOf(fs.readFileSync(at('plain.pcap')))].filter(isPing).length, PATIENCE)
    .toBe(10);

  pipeline.interrupt();
  const { status, stdout, stderr } = await pipeline.ended;
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^mon0: \d+ frames .* 0 dropped/)]);
  expect(parseReport('decode', stdout).networks).toMatchObject([
    { ssid: 'home', handshakes: 1, problem: null },
  ]);
});

test('stops by itself after a count or a time, or when its reader leaves', async () => {
  const { start } = await simulator();
  const scripts = ['-o a -c 2 --json', '-o b --duration 0.3', '-o - | head -c 200 >/dev/null'];
  const [counted, ...others] = await Promise.all(
    scripts.map((rest) => start(`"$IWKIT" capture mon0 ${rest}`).ended),
  );
  expect(parseReport('capture', counted.stdout).frames).toBe(2);
  expect(others.map(({ status }) => status)).toEqual([0, 0]);
});

test('a failure names its cause, spares the file that was there, and keeps what was heard', async () => {
  const { start, must, at, sizeOf } = await simulator();
  fs.writeFileSync(at('old'), 'precious');
  const [managed, full, halfWay] = await Promise.all(
    [
      '"$IWKIT" capture sim0 -o old',
      '"$IWKIT" capture mon0 -o /dev/full',
      'ulimit -f 1; "$IWKIT" capture mon0 -o old',
    ].map((script) => start(script).ended),
  );
  expect(managed).toMatchObject({ stderr: expect.stringMatching(/^error: .*monitor mode/) });
  expect(full).toMatchObject({ status: 1, stderr: expect.stringMatching(/^error: .*disk is full/) });
  expect([halfWay.status, fs.readFileSync(at('old'), 'utf8')]).toEqual([1, 'precious']);
  const [, kept] = /What came before is in (\S+)\./.exec(halfWay.stderr);
  expect(await scanCapture(at(kept))).toMatchObject({ cells: [{ frequencyMhz: 2412 }], warnings: [] });

  const orphan = start('"$IWKIT" capture mon0 -o new');
  await expect.poll(() => sizeOf('new'), PATIENCE).toBeGreaterThan(300);
  await must('iwkit sim stop');
  expect(await orphan.ended).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/before is in new\./),
  });
  expect((await scanCapture(at('new'))).warnings).toEqual([]);
});
