import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { allCommands } from '../../scripts/generate/commands.js';
import { generatedFiles, generatedFilesOnDisk } from '../../scripts/generate/files.js';
import { PACKAGE_ROOT } from '../../src/common/package-root.js';
import { needTool } from '../support/needs.js';
import { run } from '../support/programs.js';

it('flags, schemas, man pages and completions are as committed; `npm run generate` accepts a change', async () => {
  const files = await generatedFiles();
  expect(generatedFilesOnDisk().sort()).toEqual([...files.keys()].sort());
  for (const [file, text] of files)
    expect(text, file).toBe(readFileSync(path.join(PACKAGE_ROOT, file), 'utf8'));
});

it('mandoc finds no fault in the man pages', async (context) => {
  const pages = generatedFilesOnDisk().filter((file) => file.startsWith('man/'));
  const linted = await run(needTool(context, 'mandoc'), ['-T', 'lint', ...pages], { cwd: PACKAGE_ROOT });
  expect(linted).toEqual({ status: 0, stdout: '', stderr: '' });
});

it('the help of every command has a summary, an example, and a word on each parameter', async () => {
  for (const { name, summary, examples, args, flags } of await allCommands()) {
    expect(summary, name).toMatch(/^[A-Z].*\.$/);
    expect(
      examples.filter(({ command }) => command.includes(`iwkit ${name}`)),
      name,
    ).not.toEqual([]);
    expect(
      [...args, ...flags].filter((parameter) => !parameter.summary),
      name,
    ).toEqual([]);
  }
});
