import path from 'node:path';
import { build } from 'esbuild';
import { ROOT, filesIn } from './steps.js';

/** Bundles each file of src/entries into one CommonJS file: the quickest thing that Node can start. */
export async function buildPrograms(): Promise<void> {
  await build({
    entryPoints: filesIn('src/entries').filter((file) => file.endsWith('.ts')),
    outdir: path.join(ROOT, 'dist', 'bin'),
    outExtension: { '.js': '.cjs' },
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    define: { 'import.meta.dirname': '__dirname' },
    logLevel: 'warning',
  });
}
