import { utimesSync } from 'node:fs';
import path from 'node:path';
import { ROOT, filesIn, isUpToDate, runTool } from './steps.js';

/** Compiles src/ into the ES modules and declarations behind `import … from 'iwkit'`. */
export function buildLibrary(): void {
  const entry = path.join(ROOT, 'dist', 'index.js');
  if (isUpToDate(entry, filesIn('src'))) return;
  console.error('Compiling the library…');
  runTool('tsc', []);
  // tsc leaves unchanged files alone, so the entry would look stale for ever.
  utimesSync(entry, new Date(), new Date());
}
