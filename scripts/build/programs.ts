import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { build, type BuildOptions } from 'esbuild';
import { licenceNotices } from './notices.js';
import { setApart } from './set-apart.js';
import { ROOT, filesIn } from './steps.js';

const PRODUCTS = path.join(ROOT, 'dist', 'bin');
const SAMPLE_CAPTURE = path.join(ROOT, 'test', 'capture', 'recordings', 'ft-roam.pcap');

/** Calls that change nothing, and between them run the code that a program needs on most days. */
const WARM_UPS: Record<string, string[][]> = {
  iwconfig: [[]],
  iwlist: [['channel']],
  iwgetid: [['-r', 'lo']],
  iwspy: [[]],
  iwpriv: [[]],
  'iwkit-decode': [['decode', SAMPLE_CAPTURE, '-o', '/dev/null', '--passphrase', 'lab passphrase']],
  iwkit: [['status'], ['channels', '--country', 'US']],
};

const BUNDLING = {
  outdir: PRODUCTS,
  outExtension: { '.js': '.cjs' },
  absWorkingDir: ROOT,
  write: false,
  metafile: true,
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  logLevel: 'warning',
} satisfies BuildOptions;

/** Bundles each file of src/entries into one CommonJS file: the quickest thing that Node can start. */
export async function buildPrograms(): Promise<void> {
  const packageEntries = new Map<string, string>();
  const programs = await build({
    ...BUNDLING,
    entryPoints: filesIn('src/entries').filter((file) => file.endsWith('.ts')),
    // A script that is run from a code cache has no `import()`.
    supported: { 'dynamic-import': false },
    // oclif reaches for it only to run commands from their sources.
    external: ['typescript'],
    define: {
      'import.meta.dirname': '__dirname',
      COMMAND_FILES: JSON.stringify(commandFiles()),
      // npm has checked the version of Node.
      'process.env.OCLIF_DISABLE_ENGINE_WARNING': '"true"',
    },
    plugins: [setApart(packageEntries)],
  });
  const packages = await build({ ...BUNDLING, entryPoints: Object.fromEntries(packageEntries) });

  mkdirSync(path.join(PRODUCTS, 'packages'), { recursive: true });
  for (const { path, text } of [...packages.outputFiles, ...programs.outputFiles])
    updateBundle(path, asciiOnly(text));
  const inputs = Object.keys({ ...programs.metafile.inputs, ...packages.metafile.inputs });
  writeFileSync(path.join(PRODUCTS, 'LICENSES.txt'), licenceNotices(inputs));
  for (const name of Object.keys(WARM_UPS)) if (codeCachesOf(`${name}.cjs`).length === 0) warmUp(name);
}

/** The files below src/commands, without their endings. Each is a command. */
export function commandFiles(): string[] {
  const folder = path.join(ROOT, 'src', 'commands');
  return filesIn('src/commands')
    .filter((file) => file.endsWith('.ts'))
    .map((file) => path.relative(folder, file).replace(/\.ts$/, ''))
    .sort();
}

/** One character beyond ASCII makes Node decode the whole bundle, and keep it at two bytes each. */
function asciiOnly(code: string): string {
  // esbuild has escaped all but those in regular expressions and comments.
  return code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** V8 checks no more than the length of the source against a code cache, so the old caches go first. */
function updateBundle(file: string, text: string): void {
  if (existsSync(file) && readFileSync(file, 'utf8') === text) return;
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
