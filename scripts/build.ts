/** Builds what is out of date: `tsx scripts/build.ts [addon] [programs] [library]` (default: all). */
import { buildAddon } from './build/addon.js';
import { buildLibrary } from './build/library.js';
import { buildPrograms } from './build/programs.js';

const STEPS: Record<string, () => void | Promise<void>> = {
  addon: buildAddon,
  programs: buildPrograms,
  library: buildLibrary,
};

const asked = process.argv.slice(2);
for (const name of asked.length > 0 ? asked : Object.keys(STEPS)) {
  const step = STEPS[name];
  if (!step) throw new Error(`No build step is called ${name}; there are ${Object.keys(STEPS).join(', ')}.`);
  await step();
}
