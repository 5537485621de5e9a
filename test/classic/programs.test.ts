/** The commands as processes: their arguments, pipes and terminals, and the programs that read them. */
import { readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { USAGE } from '../../src/classic/usage.js';
import { PACKAGE_ROOT, programPath } from '../../src/common/package-root.js';
import { needTool } from '../support/needs.js';
import { bin, run, scratchFolder } from '../support/programs.js';
import { openTerminal } from '../support/terminal.js';
import { AP, richCard } from './legacy/cards.js';
import { preloadedDriver } from './legacy/driver.js';
import { HOST_ABI, wireFor } from './legacy/wire.js';

const w = wireFor(HOST_ABI);
const driver = preloadedDriver();

describe.for(Object.keys(USAGE))('%s', (tool) => {
  test('runs through a symlink, and has its help on the stream of the original', async () => {
    const link = path.join(scratchFolder(), 'another-name');
    symlinkSync(bin(tool), link);
    const { status, stdout, stderr } = await run(link, ['--help']);
    const [help, other] = ['iwconfig', 'iwspy', 'iwpriv'].includes(tool)
      ? [stderr, stdout]
      : [stdout, stderr];
    expect([status, other]).toEqual([0, '']);
    expect(help).toMatch(new RegExp(`^Usage: ${tool} .*\nExamples:\n`, 's'));
  });

  test('carries no package, and nothing of the data path', () => {
    const sources = readFileSync(programPath(tool), 'utf8').match(/(?<=^\/\/ )\S+\.[cm]?[jt]s$/gm);
    expect(sources).toContain('src/classic/run.ts');
    expect(
      sources.filter((file) => /node_modules|src\/(cli|views|stack\/(tx|rx|crypto|mlme))\//.test(file)),
    ).toEqual([]);
  });

  test('has a clean man page', async (context) => {
    const page = path.join(PACKAGE_ROOT, 'man', `${tool}.8`);
    expect(await run(needTool(context, 'mandoc'), ['-T', 'lint', page])).toMatchObject({
      status: 0,
      stdout: '',
    });
  });
});

test.for([
  [['-x'], "iwgetid: invalid option -- 'x'"],
  [['--version'], "iwgetid: unrecognized option '--version'"],
  [['--ra=1'], "iwgetid: option '--raw' doesn't allow an argument"],
  [['a', 'b'], 'Too many arguments.'],
])('iwgetid %j is a wrong call', async ([args, message]) => {
  const { status, stderr } = await run(bin('iwgetid'), args);
  expect([status, stderr.split('\nUsage:')[0]]).toEqual([1, message]);
});

test('iwspy setthr without values, on which the original crashes', async () => {
  expect(await run(bin('iwspy'), ['lo', 'setthr'])).toMatchObject({
    status: 255,
    stderr: 'lo        Need two threshold values\n',
  });
});

test('arguments and output are bytes, whether or not they are UTF-8', async () => {
  const script = `"$0" lo essid "$(printf '\\377\\376A\\303\\251')"; "$1" -r lo`;
  const { requests, stdout } = await driver.run(richCard(w), 'sh', [
    '-c',
    script,
    bin('iwconfig'),
    bin('iwgetid'),
  ]);
  expect(requests).toEqual(['8b1a length=5 flags=1 fffe41c3a9']);
  expect(stdout).toBe('lab \xff\\x41z\n');
});

describe('output that is larger than a pipe', () => {
  const cell = w.join(w.record(0x8b15, w.address(AP)), w.variableRecord(0x8c05, Buffer.alloc(100)));
  const crowd = [w.pointed(0x8b19, w.join(Array(300).fill(cell))), ...richCard(w)];
  const shell = (script) => driver.run(crowd, 'bash', ['-c', script, bin('iwlist')]);

  test('waits for a slow reader, also if the pipe is non-blocking', async () => {
    const unblock = `perl -MFcntl -e 'fcntl(STDOUT, F_SETFL, O_NONBLOCK)'`;
    const { stdout } = await shell(
      `{ ${unblock}; "$0" lo scan last; } | { read -r; sleep 0.2; grep -c Address; }`,
    );
    expect(stdout).toBe('300\n');
  });

  test('ends quietly when the reader leaves', async () => {
    expect(await shell('"$0" lo scan last | head -1; exit ${PIPESTATUS[0]}')).toMatchObject({
      status: 141,
      stdout: 'lo        Scan completed :\n',
      stderr: '',
    });
  });
});

test('a hint follows an error on a terminal, and nowhere else', async (context) => {
  const terminal = await openTerminal(context);
  terminal.enter(`${bin('iwconfig')} nope essid lab`);
  await terminal.shows(/No such device\.\nHint: There is no interface named "nope"/);
  expect((await run(bin('iwconfig'), ['nope', 'essid', 'lab'])).stderr).toMatch(/No such device\.\n$/);
});
