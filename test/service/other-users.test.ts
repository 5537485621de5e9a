/** What an ordinary user can do by themselves, and cannot do to root. */
import { chmodSync, chownSync, cpSync, mkdirSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { PACKAGE_ROOT } from '../../src/common/package-root.js';
import { needRoot } from '../support/needs.js';
import { run, scratchFolder } from '../support/programs.js';
import { sandbox } from '../support/service.js';

const NOBODY = 65534;

/** Runs commands as nobody, from a copy of the package, since the checkout may be closed to them. */
function asNobody(context, runtimeFolder) {
  needRoot(context);
  const copy = scratchFolder();
  for (const part of ['bin', 'dist/bin', 'dist/addons', 'examples', 'package.json'])
    cpSync(path.join(PACKAGE_ROOT, part), path.join(copy, part), { recursive: true });
  chmodSync(copy, 0o755);
  const options = { uid: NOBODY, gid: NOBODY, cwd: copy, env: { IWKIT_RUNTIME_DIR: runtimeFolder } };
  return {
    command: (line) => run(process.execPath, `bin/${line}`.split(' '), options),
    script: (code) => run(process.execPath, ['-p', code], options),
  };
}

test('another user can neither drive root’s service, nor read a key from it, nor put anything beside it', async (context) => {
  const root = sandbox();
  const nobody = asNobody(context, root.folder);
  chmodSync(path.dirname(root.folder), 0o755);
  await root.must('iwkit sim start');
  await root.must('iwconfig sim0 key 0102030405');

  expect(await nobody.command('iwconfig sim0')).toMatchObject({
    stdout: '',
    stderr: expect.stringMatching(/No such device/),
  });
  for (const line of ['iwkit sim stop', 'iwkit sim set --loss 100', 'iwkit sim start'])
    expect(await nobody.command(line)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/belongs to/),
    });

  const socket = readdirSync(root.folder, { recursive: true }).find((file) => file.endsWith('.sock'));
  const [address, plant] = [socket, 'service-1'].map((name) => JSON.stringify(path.join(root.folder, name)));
  expect((await nobody.script(`void net.connect(${address})`)).stderr).toContain('EACCES');
  expect((await nobody.script(`fs.mkdirSync(${plant})`)).stderr).toContain('EACCES');
  expect(await root.must('iwconfig sim0')).toContain('Encryption key:0102-0304-05');
});

test('an ordinary user simulates without TAP devices, and root does not trust their service', async (context) => {
  const root = sandbox();
  const nobody = asNobody(context, root.folder);
  chmodSync(path.dirname(root.folder), 0o755);
  mkdirSync(root.folder, 0o700);
  chownSync(root.folder, NOBODY, NOBODY);

  expect(await nobody.command('iwkit sim start --tap')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/as root/),
  });
  expect((await nobody.command('iwkit sim start')).status).toBe(0);
  expect((await nobody.command('iwkit join sim0 cafe')).status).toBe(0);

  for (const line of ['iwkit status sim0', 'iwkit sim stop', 'iwkit sim start'])
    expect(await root.attempt(line)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/cannot be trusted/),
    });
  expect((await nobody.command('iwgetid -r sim0')).stdout).toBe('cafe\n');
});
