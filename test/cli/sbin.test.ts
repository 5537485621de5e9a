import { readFileSync, readdirSync, readlinkSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { installNames, removeNames } from '../../src/cli/sbin.js';
import { bin, run, scratchFolder } from '../support/programs.js';
import { parseReport } from '../support/schemas.js';

const changes = ({ files }) =>
  Object.fromEntries(files.map(({ file, change }) => [path.basename(file), change]));

function folderWithOriginal() {
  const folder = scratchFolder();
  writeFileSync(path.join(folder, 'iwlist'), 'the original');
  return folder;
}

it('installs names that run with an empty PATH, and removes them again', async () => {
  const folder = scratchFolder();
  const sbin = async (verb) =>
    parseReport(
      `sbin-${verb}`,
      (await run(bin('iwkit'), ['sbin', verb, '--folder', folder, '--json'])).stdout,
    );

  expect(Object.values(changes(await sbin('install')))).toEqual(Array(6).fill('installed'));
  const { stdout } = await run(path.join(folder, 'iwconfig'), ['--version'], { env: { PATH: '' } });
  expect(stdout).toMatch(/^iwconfig +Wireless-Tools version 30/);
  expect(Object.values(changes(await sbin('remove')))).toEqual(Array(6).fill('removed'));
  expect(readdirSync(folder)).toEqual([]);
});

it('changes nothing while an original is in the way', () => {
  const folder = folderWithOriginal();
  expect(() => installNames(folder, false)).toThrow(/not iwkit's, and nothing was changed: .*iwlist\./);
  expect(readdirSync(folder)).toEqual(['iwlist']);
});

it('keeps what it replaces, through a second install too, and brings it back', () => {
  const folder = folderWithOriginal();
  symlinkSync('nowhere', path.join(folder, 'iwspy'));
  expect(changes(installNames(folder, true))).toMatchObject({ iwlist: 'replaced', iwconfig: 'installed' });
  installNames(folder, true);

  expect(changes(removeNames(folder))).toMatchObject({ iwlist: 'restored', iwconfig: 'removed' });
  expect(readdirSync(folder)).toEqual(['iwlist', 'iwspy']);
  expect(readFileSync(path.join(folder, 'iwlist'), 'utf8')).toBe('the original');
  expect(readlinkSync(path.join(folder, 'iwspy'))).toBe('nowhere');
});

it('leaves alone a tool that an upgrade has put back, and the one kept before it', () => {
  const folder = folderWithOriginal();
  installNames(folder, true);
  writeFileSync(path.join(folder, 'iwlist'), 'the upgrade');

  expect(() => installNames(folder, true)).toThrow(/iwlist.before-iwkit exists already/);
  expect(changes(removeNames(folder)).iwlist).toBe('unchanged');
  expect(readdirSync(folder).map((name) => readFileSync(path.join(folder, name), 'utf8'))).toEqual([
    'the upgrade',
    'the original',
  ]);
});

it("leaves npm's own link, where /sbin is /bin", () => {
  const folder = scratchFolder();
  symlinkSync(bin('iwconfig'), path.join(folder, 'iwconfig'));
  expect(changes(installNames(folder, false)).iwconfig).toBe('unchanged');
  removeNames(folder);
  expect(readdirSync(folder)).toEqual(['iwconfig']);
});
