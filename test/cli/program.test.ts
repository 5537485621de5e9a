import { symlinkSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { needRoot, needTool } from '../support/needs.js';
import { bin, run, scratchFolder } from '../support/programs.js';
import { SMALL_DATABASE } from '../support/regulatory-db.js';
import { parseReport } from '../support/schemas.js';

const iwkit = (line, options) => run(bin('iwkit'), line.split(' '), options);
const shell = (script) => run('bash', ['-c', script], { env: { IWKIT: bin('iwkit') } });

function saved(bytes) {
  const file = path.join(scratchFolder(), 'regulatory.db');
  writeFileSync(file, bytes);
  return file;
}

describe('a failure', () => {
  it.each([
    ['status nosuch0', 1, /^error: There is no interface named "nosuch0".\nhint: .*\n$/],
    ['stats lo', 1, /^error: lo is not a wireless interface.\nhint: .*\n$/],
    ['channels --country XX', 1, /^error: There is no country "XX" in .*\nhint: .*ISO 3166.*\n$/],
    ['channels de', 1, /\nhint: .*`iwkit channels --country de`.\n$/],
    ['scan --bogus=secret', 2, /^error: There is no flag --bogus.\nhint: See `iwkit scan --help`.\n$/],
    [
      'stats -w -i soon',
      2,
      /^error: --interval: Expected a number from 0.05 to 86400, not "soon".\nhint: .*\n$/,
    ],
    [
      `scan --ssid ${'x'.repeat(33)}`,
      2,
      /^error: --ssid: A network name has 1 to 32 bytes, and this one has 33/,
    ],
    ['stats -c 2', 2, /^error: --count needs --watch.\n/],
    ['scan --cached --ssid=secret', 2, /^error: --cached and --ssid do not go together.\n/],
    ['reg set', 2, /^error: The argument "cc" is missing: A two-letter country code/],
    ['join wlan0 home secret', 2, /^error: There are too many arguments. [^\n]*quotes.\nhint: [^\n]*\n$/],
    ['scan\x1b[2J', 2, /^error: There is no command `iwkit scan\\x1B\[2J`/],
  ])('of `iwkit %s` names its cause, and exits with %i', async (line, status, stderr) => {
    expect(await iwkit(line)).toEqual({ status, stdout: '', stderr: expect.stringMatching(stderr) });
  });

  it.each([
    ['status nosuch0 --json', 1, 'no-such-device'],
    ['reg set --json', 2, 'invalid-argument'],
    ['nothing --json', 2, 'invalid-argument'],
  ])('of `iwkit %s` is an object on stdout', async (line, status, code) => {
    const result = await iwkit(line);
    expect(result).toMatchObject({ status, stderr: '' });
    expect(parseReport('error', result.stdout).error.code).toBe(code);
  });
});

describe('the program', () => {
  it('ends quietly when its reader has left, and loudly when the disk is full', async () => {
    const closed = await shell('exec 3> >(:); wait $!; "$IWKIT" channels -c US >&3');
    expect(closed).toEqual({ status: 0, stdout: '', stderr: '' });
    const full = await shell('"$IWKIT" channels -c US >/dev/full');
    expect(full).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^error: Cannot write .*no space/),
    });
  });

  it('leaves stdin to the loop that it is called from', async () => {
    expect((await shell('echo next | { "$IWKIT" channels -c US >/dev/null; cat; }')).stdout).toBe('next\n');
  });

  it('runs with no environment, for a user whom /etc/passwd does not know', async (context) => {
    const unshare = needTool(context, 'unshare');
    needRoot(context);
    const stranger = ['--map-user=4242', 'env', '-i', process.execPath, bin('iwkit')];
    const { stdout, stderr } = await run(unshare, [...stranger, 'completion', 'bash', '--json']);
    expect(stderr).toBe('');
    expect(parseReport('completion', stdout).script).toContain('complete -F');
  });

  it('runs through a symlink', async () => {
    const link = path.join(scratchFolder(), 'iwstats');
    symlinkSync(bin('iwstats'), link);
    expect((await run(link, ['--help'])).stdout).toMatch(/\$ iwkit stats \[IFACE\][^]*EXAMPLES/);
  });

  it('has colour only on demand when piped, and never under NO_COLOR', async () => {
    const isColoured = async (env) => (await iwkit('channels -c DE', { env })).stdout.includes('\x1b');
    expect(await isColoured({ FORCE_COLOR: '', NO_COLOR: '' })).toBe(false);
    expect(await isColoured({ FORCE_COLOR: '1', NO_COLOR: '' })).toBe(true);
    expect(await isColoured({ FORCE_COLOR: '1', NO_COLOR: '1' })).toBe(false);
  });

  it.each(['iwconfig lo', 'iwconfig lo bogus', 'iwlist --help'])(
    'runs `%s` as it runs alone',
    async (line) => {
      const [tool, ...args] = line.split(' ');
      expect(await iwkit(line)).toEqual(await run(bin(tool), args));
    },
  );
});

describe('channels --country', () => {
  it('says which file it read, and its date', async () => {
    const file = saved(SMALL_DATABASE);
    utimesSync(file, new Date('2024-05-06T12:00Z'), new Date('2024-05-06T12:00Z'));
    const { stdout } = await iwkit('channels -c de --json', { env: { IWKIT_REGDB: file } });
    const report = parseReport('channels', stdout);
    expect(report).toMatchObject({ country: 'DE', source: file, date: '2024-05-06' });
    expect(report.channels.filter(({ allowed }) => allowed)).toHaveLength(13 + 4);
  });

  it('says so when it uses the built-in table', async () => {
    const { stdout } = await iwkit('channels -c US --regdb built-in');
    expect(stdout).toMatch(/^ +6 GHz +233 +7115 MHz +12 dBm +no-IR$/m);
    expect(stdout).toMatch(/Rules from the built-in table, wireless-regdb of 20\d\d-\d\d-\d\d.\n$/);
  });

  it('names what is wrong with a file', async () => {
    const [cut, huge] = [saved(SMALL_DATABASE.subarray(0, 66)), saved('')];
    truncateSync(huge, 2 ** 31);
    const causes = {
      [cut]: `${cut} is damaged or no regulatory database: it ends at byte 66`,
      [huge]: 'one has at most 1048576 bytes',
      [`${cut}.missing`]: 'no such file',
      '/dev/zero': 'is not a regular file',
    };
    for (const [file, cause] of Object.entries(causes))
      expect(await iwkit(`channels -c DE --regdb ${file}`)).toEqual({
        status: 1,
        stdout: '',
        stderr: expect.stringContaining(cause),
      });
  });
});
