import { readFileSync } from 'node:fs';
import path from 'node:path';
import { Script } from 'node:vm';
import { programPath } from '../common/package-root.js';

type CommonJsModule = (require: NodeJS.Require, filename: string, dirname: string) => void;

/** V8 accepts a code cache only from its own version, and the build leaves one for the Node that ran it. */
export function codeCachePath(name: string): string {
  return `${programPath(name)}.${process.arch}-${process.version}.cache`;
}

/** Runs the bundle of src/entries/NAME.ts, from its compiled code if the build has left that. */
export function launch(name: string): Script {
  const filename = programPath(name);
  // The build keeps bundles to ASCII, which spares the decoding.
  const code = readFileSync(filename, 'latin1');
  const source = `(function (require, __filename, __dirname) {${code}\n})`;
  const script = new Script(source, { filename, cachedData: readCodeCache(name) });
  (script.runInThisContext() as CommonJsModule)(require, filename, path.dirname(filename));
  return script;
}

function readCodeCache(name: string): Buffer | undefined {
  try {
    return readFileSync(codeCachePath(name));
  } catch {
    return undefined;
  }
}
