/** Rewrites what is made from the commands: `npm run generate`. */
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from './build/steps.js';
import { generatedFiles, generatedFilesOnDisk } from './generate/files.js';

const files = await generatedFiles();
for (const file of generatedFilesOnDisk()) if (!files.has(file)) rmSync(path.join(ROOT, file));
for (const [file, text] of files) {
  mkdirSync(path.dirname(path.join(ROOT, file)), { recursive: true });
  writeFileSync(path.join(ROOT, file), text);
}
