/** The process around an iwkit command: its arguments, its failures, its output and its end. */
import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { Interfaces } from '@oclif/core';
import { IwkitError } from '../common/errors.js';
import { PACKAGE_ROOT } from '../common/package-root.js';
import { rawArguments } from '../common/raw-arguments.js';
import { jsonText } from '../views/json.js';
import { argumentText } from './arguments.js';
import { exitStatusOf, failureReport, failureText, toFailure } from './failure.js';

export type OclifOptions = Interfaces.Options & { pjson: Interfaces.PJSON };

const USAGE_HINT = 'See `iwkit --help`.';

/** Runs `work` on the command line, as the whole of this process. */
export function runProgram(work: (words: string[], options: OclifOptions) => Promise<unknown>): void {
  const words = rawArguments().map(argumentText);
  const fail = (error: unknown): void => {
    const failure = toFailure(error, USAGE_HINT);
    if (words.includes('--json')) process.stdout.write(`${jsonText({ error: failureReport(failure) })}\n`);
    else process.stderr.write(`${failureText(failure)}\n`);
    process.exitCode = exitStatusOf(failure);
  };
  process.on('uncaughtException', (error) => {
    fail(error);
    process.exit();
  });
  watchOutput();
  void work(words, oclifOptions())
    .catch(fail)
    // One more turn lets a write that has failed say so.
    .then(() => setImmediate(exitIfAllIsWritten));
}

/** All commands are in the bundle: oclif need search for none, and must load no plug-in into a root process. */
function oclifOptions(): OclifOptions {
  // Without these, oclif asks for the user's passwd entry, and fails in a container that has none.
  process.env.HOME ||= '/';
  process.env.SHELL ??= '/bin/sh';
  const pjson = JSON.parse(readFileSync(path.join(PACKAGE_ROOT, 'package.json'), 'utf8')) as Interfaces.PJSON;
  return {
    root: PACKAGE_ROOT,
    pjson: { ...pjson, oclif: { bin: 'iwkit', topicSeparator: ' ' } },
    userPlugins: false,
    devPlugins: false,
  };
}

/** A reader that has left, as `head` does, ends the command quietly. Any other lost output is a failure. */
function watchOutput(): void {
  process.stderr.on('error', () => undefined);
  process.stdout.prependListener('error', ({ code, message }: NodeJS.ErrnoException) => {
    if (code === 'EPIPE') process.exit();
    const failure = new IwkitError('io-error', `Cannot write the output: ${message}`);
    process.stderr.write(`${failureText(failure)}\n`);
    process.exit(exitStatusOf(failure));
  });
}

/** An orderly end of Node waits for its compiler threads and frees the heap, which nobody needs. */
function exitIfAllIsWritten(): void {
  if (process.stdout.writableLength + process.stderr.writableLength === 0) process.exit();
}
