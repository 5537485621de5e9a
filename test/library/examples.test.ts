import { mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { PACKAGE_ROOT } from '../../src/common/package-root.js';
import { run, scratchFolder } from '../support/programs.js';
import { sandbox } from '../support/service.js';
import { recordedJoin } from './recorded-join.js';

const pages = ['README.md', ...readdirSync(path.join(PACKAGE_ROOT, 'docs')).map((name) => `docs/${name}`)];

/** Each block of JavaScript that imports the library, with the block of text that follows it. */
const examples = pages
  .filter((page) => page.endsWith('.md'))
  .flatMap((page) => {
    const text = readFileSync(path.join(PACKAGE_ROOT, page), 'utf8');
    return [...text.matchAll(/^```js\n(.*?)^```\n(?:\n```text\n(.*?)^```)?/gms)]
      .filter(([, code]) => code.includes("from 'iwkit'"))
      .map(({ 1: code, 2: output = '', index }) => ({
        place: `${page}:${text.slice(0, index).split('\n').length}`,
        code,
        output,
      }));
  });

test('the docs have examples', () => expect(examples.length).toBeGreaterThan(6));

test.each(examples)('the example at $place prints what it shows', async ({ code, output }) => {
  const [project, service] = [scratchFolder(), sandbox()];
  mkdirSync(path.join(project, 'node_modules'));
  symlinkSync(PACKAGE_ROOT, path.join(project, 'node_modules', 'iwkit'));
  writeFileSync(path.join(project, 'example.mjs'), code);
  if (code.includes('openDevice(')) await service.must('iwkit sim start');
  if (code.includes('lab.pcapng')) await recordedJoin(path.join(project, 'lab.pcapng'));

  const result = await run(process.execPath, ['example.mjs'], {
    cwd: project,
    env: { IWKIT_RUNTIME_DIR: service.folder },
  });
  expect(result).toEqual({ status: 0, stdout: output, stderr: '' });
});
