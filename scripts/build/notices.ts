import { readFileSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from './steps.js';

/** The licences of the packages that went into the bundles, which ask to travel with their code. */
export function licenceNotices(bundledFiles: string[]): string {
  const packageOf = (file: string): string[] => /^[^:]*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? [];
  const folders = new Set(bundledFiles.flatMap(packageOf).map((folder) => path.resolve(ROOT, folder)));
  return [...new Set([...folders].map(noticeOf))].sort().join(`\n${'-'.repeat(80)}\n\n`);
}

function noticeOf(folder: string): string {
  const read = (file: string): string => readFileSync(path.join(folder, file), 'utf8');
  const { name, version, license } = JSON.parse(read('package.json'));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} ${version} (${license})\n\n${file ? read(file).trim() : ''}\n`;
}
