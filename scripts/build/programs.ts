import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { build, type Plugin } from 'esbuild';
import { ROOT, filesIn } from './steps.js';

const PRODUCTS = path.join(ROOT, 'dist', 'bin');

/** Calls that change nothing, and between them run the code that a program needs on most days. */
const WARM_UPS: Record<string, string[][]> = {
  iwconfig: [[]],
  iwlist: [['channel']],
  iwgetid: [['-r', 'lo']],
  iwspy: [[]],
  iwpriv: [[]],
  iwkit: [['status'], ['channels', '--country', 'US']],
};

/** Bundles each file of src/entries into one CommonJS file: the quickest thing that Node can start. */
export async function buildPrograms(): Promise<void> {
  const { outputFiles } = await build({
    entryPoints: filesIn('src/entries').filter((file) => file.endsWith('.ts')),
    outdir: PRODUCTS,
    outExtension: { '.js': '.cjs' },
    write: false,
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    // A script that is run from a code cache has no `import()`.
    supported: { 'dynamic-import': false },
    // oclif reaches for it only to run commands from their sources.
    external: ['typescript'],
    define: { 'import.meta.dirname': '__dirname', COMMAND_FILES: JSON.stringify(commandFiles()) },
    plugins: [loadOnFirstCall('string-width')],
    logLevel: 'warning',
  });
  mkdirSync(PRODUCTS, { recursive: true });
  const changed = outputFiles.filter(
    ({ path, text }) => !existsSync(path) || readFileSync(path, 'utf8') !== text,
  );
  for (const { path, text } of changed) replaceBundle(path, text);
  for (const name of Object.keys(WARM_UPS)) if (codeCachesOf(`${name}.cjs`).length === 0) warmUp(name);
}

/** The files below src/commands, without their endings. Each is a command. */
export function commandFiles(): string[] {
  const folder = path.join(ROOT, 'src', 'commands');
  return filesIn('src/commands')
    .map((file) => path.relative(folder, file).replace(/\.ts$/, ''))
    .sort();
}

/** V8 checks no more than the length of the source against a code cache, so the old caches go first. */
function replaceBundle(file: string, text: string): void {
  for (const cache of codeCachesOf(path.basename(file))) rmSync(path.join(PRODUCTS, cache));
  writeFileSync(`${file}.new`, text);
  renameSync(`${file}.new`, file);
}

function codeCachesOf(bundle: string): string[] {
  return readdirSync(PRODUCTS).filter((file) => file.startsWith(`${bundle}.`) && file.endsWith('.cache'));
}

function warmUp(name: string): void {
  const script = path.join(import.meta.dirname, 'warm-up.js');
  for (const call of WARM_UPS[name] ?? [])
    spawnSync(process.execPath, [script, name, ...call], { stdio: 'ignore' });
}

/** Defers a package whose default export is a function. string-width starts ICU's segmenter as it loads. */
function loadOnFirstCall(name: string): Plugin {
  const namespace = 'on-first-call';
  return {
    name: namespace,
    setup(bundler) {
      bundler.onResolve({ filter: new RegExp(`^${name}$`) }, ({ importer }) =>
        importer.startsWith(path.join(ROOT, 'src')) ? { path: name, namespace } : undefined,
      );
      bundler.onLoad({ filter: /./, namespace }, () => ({
        contents: `export default (...values) => require('${name}').default(...values);`,
        resolveDir: ROOT,
      }));
    },
  };
}
