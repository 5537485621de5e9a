import { cpSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { PACKAGE_ROOT } from '../src/common/package-root.js';
import { recordedJoin } from './library/recorded-join.js';
import { run, scratchFolder } from './support/programs.js';

test('without the addon, what needs it says how to build it, and the rest works', async () => {
  const root = scratchFolder();
  for (const part of ['bin', 'dist/bin', 'examples', 'package.json'])
    cpSync(path.join(PACKAGE_ROOT, part), path.join(root, part), { recursive: true });
  await recordedJoin(path.join(root, 'lab.pcapng'));
  const attempt = (line) => {
    const [name, ...args] = line.split(' ');
    return run(path.join(root, 'bin', name), args, {
      cwd: root,
      env: { IWKIT_RUNTIME_DIR: path.join(root, 'run') },
    });
  };

  for (const [line, shown] of [
    ['iwkit channels --country DE', '2472 MHz'],
    ['iwkit scan --file lab.pcapng', 'WPA2'],
    ['iwkit --help', 'decode'],
    ['iwlist --help', 'scanning'],
  ])
    expect(await attempt(line)).toEqual({ status: 0, stdout: expect.stringContaining(shown), stderr: '' });

  for (const [line, status] of [
    ['iwconfig wlan0', 255],
    ['iwkit status', 1],
    ['iwkit sim start', 1],
    ['iwkit decode lab.pcapng --passphrase correcthorse', 1],
  ]) {
    const result = await attempt(line);
    expect({ line, ...result }).toMatchObject({
      line,
      status,
      stderr: expect.stringMatching(/^.*native addon cannot be loaded.*\n.*npm run build.*\n$/),
    });
  }
});
