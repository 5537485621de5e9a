import { existsSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { Tap } from '../../src/native/tap.js';
import { need, needRoot, needTool } from '../support/needs.js';
import { run } from '../support/programs.js';

test('TAP devices and packet sockets carry packets', async (context) => {
  needRoot(context);
  need(context, existsSync('/dev/net/tun'), 'this kernel has no TAP devices');
  const env = { PATH: `${process.env.PATH}:${path.dirname(needTool(context, 'ip'))}` };
  const tests = path.join(import.meta.dirname, 'packets-in-namespace.ts');
  const node = [process.execPath, '--import', 'tsx', '--test-reporter', 'tap', tests];
  const { stdout, stderr, status } = await run(needTool(context, 'unshare'), ['--net', ...node], { env });
  expect(stdout + stderr).toContain('# pass 6\n# fail 0');
  expect(status).toBe(0);
});

test.each(['', 'a b', 'a/b', '..', 'tap%d', 'sixteen-letters!'])('%j is no name for an interface', (name) => {
  expect(() => Tap.create(name)).toThrow(expect.objectContaining({ code: 'invalid-argument' }));
});
