import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { PACKAGE_ROOT } from '../../src/common/package-root.js';

/** Skips the test with the reason; under CI, where everything is installed, fails it instead. */
export function need(context, present, reason) {
  if (present) return;
  if (process.env.CI) throw new Error(`${reason}, and CI must have it`);
  context.skip(reason);
}

/** The path of an installed program, looked up in the sbin folders too. */
export function needTool(context, name) {
  const env = { PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
  const found = spawnSync('sh', ['-c', 'command -v "$0"', name], { env, encoding: 'utf8' }).stdout.trim();
  need(context, found, `${name} is not installed`);
  return found;
}

export function needRoot(context) {
  need(context, process.getuid() === 0, 'this test needs root');
}

/** A file of the reference material beside the checkout, which other projects' licences keep out of it. */
export function needShared(context, ...parts) {
  const file = path.join(PACKAGE_ROOT, '..', 'shared', ...parts);
  if (!existsSync(file)) context.skip(`../shared/${parts.join('/')} is not beside this checkout`);
  return file;
}
