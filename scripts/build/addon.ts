import { copyFileSync, existsSync, mkdirSync, readdirSync, renameSync } from 'node:fs';
import path from 'node:path';
import { ROOT, filesIn, isUpToDate, runTool } from './steps.js';

const WORK = path.join(ROOT, 'native', 'build');
const PRODUCTS = path.join(ROOT, 'dist', 'addons', process.arch);

/** Compiles the targets of native/binding.gyp and puts them where src/native loads them. */
export function buildAddon(): void {
  const sources = filesIn('native').filter((file) => !file.startsWith(WORK));
  const built = existsSync(PRODUCTS) ? readdirSync(PRODUCTS) : [];
  if (built.length > 0 && built.every((name) => isUpToDate(path.join(PRODUCTS, name), sources))) return;

  console.error('Compiling the native addon…');
  // Node's own headers, where it ships them, spare node-gyp a download.
  const prefix = path.join(process.execPath, '..', '..');
  const headers = existsSync(path.join(prefix, 'include/node/node_api.h')) ? [`--nodedir=${prefix}`] : [];
  runTool('node-gyp', ['configure', 'build', '--directory=native', '--jobs=max', ...headers]);

  mkdirSync(PRODUCTS, { recursive: true });
  for (const name of readdirSync(path.join(WORK, 'Release')).filter((file) => file.endsWith('.node'))) {
    // A running service has the old file mapped: replace it, never write into it.
    const product = path.join(PRODUCTS, name);
    copyFileSync(path.join(WORK, 'Release', name), `${product}.new`);
    renameSync(`${product}.new`, product);
  }
}
