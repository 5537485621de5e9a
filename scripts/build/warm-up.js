// `node warm-up.js NAME ARGUMENT…` runs a program, and adds what V8 compiled for it to its code cache.
import { renameSync, writeFileSync } from 'node:fs';
import launcher from '../../dist/bin/launch.cjs';

const [name] = process.argv.splice(2, 1);
const script = launcher.launch(name);
process.on('exit', () => {
  const cache = launcher.codeCachePath(name);
  writeFileSync(`${cache}.new`, script.createCachedData());
  renameSync(`${cache}.new`, cache);
});
