import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { needRoot, needTool } from '../support/needs.js';
import { bin, capped, run, scratchFolder } from '../support/programs.js';
import { parseReport } from '../support/schemas.js';
import { pack, packetsOf, pcap, pcapRecords } from './containers.js';
import { serialsOf } from './decoding.js';
import { PASSPHRASE, StagedNetwork, datagram } from './staged-network.js';

const KEY = ['--passphrase', PASSPHRASE];
const network = new StagedNetwork();
const station = network.station();
const opening = [network.beacon(), ...station.handshake()];
const traffic = [1, 2, 3].map((serial) => station.up.send(datagram(serial, 200)));
const CAPTURE = pcap([...opening, ...traffic]);
const HUGE_RECORD = pack(false, [8, 0], [4, 2 ** 31], [4, 2 ** 31]);

/** A folder with the capture `in` and the given files, in which the commands run. */
function workspace(files = {}) {
  const cwd = scratchFolder();
  const at = (name) => path.join(cwd, name);
  for (const [name, bytes] of Object.entries({ in: CAPTURE, ...files })) fs.writeFileSync(at(name), bytes);
  const env = { IWKIT: bin('iwkit'), PASSPHRASE };
  return {
    at,
    list: () => fs.readdirSync(cwd).sort(),
    read: (name) => fs.readFileSync(at(name)),
    serials: (name) => serialsOf(packetsOf(fs.readFileSync(at(name)))),
    decode: (args, options) => run(bin('iwkit'), ['decode', ...args], { cwd, ...options }),
    shell: (script) =>
      run('bash', ['-c', `decode() { "$IWKIT" decode --passphrase "$PASSPHRASE" "$@"; }; ${script}`], {
        cwd,
        env,
      }),
    start(args) {
      const child = spawn(bin('iwkit'), ['decode', ...args, ...KEY], { cwd });
      onTestFinished(() => void child.kill('SIGKILL'));
      return child;
    },
  };
}

function expectRefusal({ status, stderr }, expectedStatus, message) {
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at |Unexpected failure/);
  expect(status).toBe(expectedStatus);
}

test('writes a pcap that only its owner can read, and sums up each network', async () => {
  const { decode, at, serials } = workspace();
  expect(await decode(['in', '-o', 'out', ...KEY])).toEqual({
    status: 0,
    stdout: [
      'NETWORK  BSSID              SECURITY  CIPHERS   HANDSHAKES  PACKETS  DECRYPTED  DROPPED',
      'home     02:a0:00:00:00:01  WPA2      CCMP-128           1        7          3        0',
      '8 frames gave 7 packets, 3 of them decrypted.\n',
    ].join('\n'),
    stderr: '',
  });
  expect(serials('out')).toEqual([1, 2, 3]);
  expect(fs.statSync(at('out')).mode & 0o777).toBe(0o600);
});

test('tshark and tcpdump read the output, with the times of the input', async (context) => {
  const { decode, at } = workspace({ in: pcap([...opening, traffic[0]], { magic: 0xa1b23c4d }) });
  const { stdout: input } = await decode(['in', '-o', '-', ...KEY], { encoding: 'buffer' });
  fs.writeFileSync(at('out'), input);
  const fields = ['-T', 'fields', '-e', 'frame.time_epoch', '-e', 'eth.src', '-e', 'udp.dstport'];
  const tshark = await run(needTool(context, 'tshark'), ['-r', at('out'), '-Y', 'udp', ...fields]);
  expect(tshark.stdout).toBe(`1700000000.000000005\t${station.address}\t40001\n`);
  const tcpdump = await run(needTool(context, 'tcpdump'), ['-n', '-r', '-', 'udp'], { input });
  expect(tcpdump.stdout).toMatch(/192\.0\.2\.1\.40000 > 192\.0\.2\.2\.40001: UDP, length 172/);
});

test('takes gzip from a pipe, and keeps its report off a standard output that holds packets', async () => {
  const options = { input: gzipSync(CAPTURE), encoding: 'buffer' };
  const { status, stdout, stderr } = await workspace().decode(['-', '-o', '-', '--json', ...KEY], options);
  expect([status, serialsOf(packetsOf(stdout))]).toEqual([0, [1, 2, 3]]);
  expect(parseReport('decode', stderr)).toMatchObject({ frames: 8, delivered: 7, dropped: {} });
});

test('reads a passphrase file as an editor on Windows saves it', async () => {
  const { decode } = workspace({ secret: Buffer.from(`\ufeff${PASSPHRASE}\r\n`, 'utf16le') });
  expect(
    parseReport('decode', (await decode(['in', '--passphrase-file', 'secret', '--json'])).stdout).decrypted,
  ).toBe(3);
});

test('a slow reader gets everything, and one that leaves ends the run quietly', async () => {
  const many = Array.from({ length: 2000 }, (_, serial) => station.up.send(datagram(serial, 1500)));
  const { shell, serials } = workspace({ in: pcap([...opening, ...many]) });
  const { stderr, stdout } = await shell(`
    decode in -o - 2>/dev/null | (sleep 0.5; cat >out)
    decode in -o - | head -c 10 >/dev/null; echo "\${PIPESTATUS[0]}"`);
  expect(serials('out')).toEqual([...many.keys()]);
  expect([stdout, stderr]).toEqual(['0\n', expect.not.stringMatching(/error/)]);
});

describe('a live pipe', () => {
  test('has each packet written as it comes, and Ctrl-C leaves a whole file and a summary', async () => {
    const { start, serials } = workspace();
    const child = start(['-', '-o', 'out']);
    child.stdin.write(pcap([...opening, traffic[0]]));
    await vi.waitFor(() => expect(serials('out')).toEqual([1]), 20_000);
    child.stdin.write(pcapRecords([traffic[1]]));
    await vi.waitFor(() => expect(serials('out')).toEqual([1, 2]), 20_000);
    child.kill('SIGINT');
    const [[summary], [status]] = await Promise.all([once(child.stdout, 'data'), once(child, 'exit')]);
    expect([status, String(summary)]).toEqual([0, expect.stringContaining('7 frames gave 6 packets')]);
  });

  test('may be a named one whose writer comes late', async () => {
    const { start, serials, at } = workspace();
    execFileSync('mkfifo', [at('pipe')]);
    const child = start(['pipe', '-o', 'out']);
    await vi.waitFor(() => fs.statSync(at('out')), 20_000);
    fs.writeFileSync(at('pipe'), CAPTURE);
    expect([await once(child, 'exit'), serials('out')]).toEqual([
      [0, null],
      [1, 2, 3],
    ]);
  });

  test('of Ethernet is refused without waiting for its end', async () => {
    const child = workspace().start(['-', '-o', 'out']);
    child.stdin.write(pcap([], { linkType: 1 }));
    expect(await once(child, 'exit')).toEqual([1, null]);
  });
});

describe('an output that exists', () => {
  test('is replaced by a run that succeeds, through a link too, and is then private', async () => {
    const { decode, at, serials, list } = workspace({ out: 'precious' });
    fs.chmodSync(at('out'), 0o644);
    fs.symlinkSync('out', at('link'));
    expect((await decode(['in', '-o', 'link', ...KEY])).status).toBe(0);
    expect([serials('out'), fs.statSync(at('out')).mode & 0o777]).toEqual([[1, 2, 3], 0o600]);
    expect(list()).toEqual(['in', 'link', 'out']);
  });

  test.for([
    ['an empty file', Buffer.alloc(0), KEY, /in: it is empty/],
    ['a file of another kind', Buffer.from('%PDF-1.7'), KEY, /not a pcap or pcapng/],
    ['an Ethernet capture', pcap([Buffer.alloc(60)], { linkType: 1 }), KEY, /only Ethernet/],
    ['a record of 2 GiB', Buffer.concat([CAPTURE, HUGE_RECORD]), KEY, /2,147,483,648 bytes/],
    ['a wrong passphrase', CAPTURE, ['--passphrase', 'wrong horse'], /Wrong passphrase/],
  ])('survives %s', async ([, input, key, message]) => {
    const { decode, read, list } = workspace({ in: input, out: 'precious' });
    expectRefusal(await decode(['in', '-o', 'out', ...key]), 1, message);
    expect([String(read('out')), read('in'), list()]).toEqual(['precious', input, ['in', 'out']]);
  });

  test('survives a write that fails half-way', async () => {
    const { shell, read, list } = workspace({ out: 'precious' });
    expectRefusal(await shell('ulimit -f 1; decode in -o out'), 1, /Cannot write out: file too large/);
    expect([String(read('out')), list()]).toEqual(['precious', ['in', 'out']]);
  });

  test.for(['decode in -o in', 'ln in link; decode in -o link', 'decode - -o in <in', 'decode in -o - >>in'])(
    'is never the input: %s',
    async (script) => {
      const { shell, read } = workspace();
      expectRefusal(await shell(script), 2, /same file as the input/);
      expect(read('in')).toEqual(CAPTURE);
    },
  );

  test("is not followed if it is another user's link in a shared folder", async (context) => {
    needRoot(context);
    const { decode, at, read } = workspace({ victim: 'precious' });
    fs.chmodSync(at('.'), 0o1777);
    fs.symlinkSync('victim', at('out'));
    fs.lchownSync(at('out'), 65534, 65534);
    expectRefusal(await decode(['in', '-o', 'out', ...KEY]), 1, /another user has put it/);
    expect(String(read('victim'))).toBe('precious');
  });
});

test('a failure under --json still gives the counts, and leaves no file', async () => {
  const { decode, list } = workspace();
  const { status, stdout } = await decode(['in', '-o', 'out', '--passphrase', 'wrong horse', '--json']);
  expect(parseReport('decode', stdout)).toMatchObject({
    frames: 8,
    dropped: { 'no-key': 3 },
    error: { code: 'not-decrypted' },
  });
  expect([status, list()]).toEqual([1, ['in']]);
});

test('a cut file gives all that came before the cut, with a warning', async () => {
  const { decode, serials } = workspace({ in: CAPTURE.subarray(0, -9) });
  const { status, stderr } = await decode(['in', '-o', 'out', ...KEY]);
  expect([status, stderr, serials('out')]).toEqual([
    0,
    expect.stringMatching(/^warning: .*truncated/),
    [1, 2],
  ]);
});

test('what came before damage is kept in a new output, under a cap on memory and time', async () => {
  const { shell, serials } = workspace({ in: Buffer.concat([CAPTURE, HUGE_RECORD]) });
  const result = await shell(
    `${capped({ megabytes: 300, seconds: 5 })}; truncate -s 3G in; decode in -o out`,
  );
  expectRefusal(result, 1, /limit is 262,144.*\nhint: What came before is in out\./);
  expect(serials('out')).toEqual([1, 2, 3]);
});

test.for([
  ['decode in -o /dev/full', 1, /disk is full/],
  ['decode in -o - >/dev/full', 1, /disk is full/],
  ['decode missing -o out', 1, /Cannot read missing: no such file/],
  ['decode in -o missing/out', 1, /Cannot write missing\/out: no such file/],
  ['decode . -o out', 2, /is a directory/],
  ['decode /dev/zero -o out', 1, /not a pcap or pcapng/],
  ['decode - --passphrase-file - <in', 2, /Standard input can hold/],
])('%s names the cause', async ([script, status, message]) => {
  const { shell, list } = workspace();
  expectRefusal(await shell(script), status, message);
  expect(list()).toEqual(['in']);
});
