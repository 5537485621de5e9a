import { readFileSync } from 'node:fs';
import path from 'node:path';
import { Config, type Interfaces } from '@oclif/core';
import { IwkitError } from '../common/errors.js';
import { PACKAGE_ROOT } from '../common/package-root.js';
import { jsonText } from '../views/json.js';
import { argumentText } from './arguments.js';
import { commandIds, loadCommand } from './catalogue.js';
import { exitStatusOf, failureReport, failureText, toFailure } from './failure.js';
import { route } from './route.js';

const USAGE_HINT = 'See `iwkit --help`.';

/** Runs one command line. It never rejects: the outcome is in `process.exitCode`. */
export async function main(rawArguments: Buffer[]): Promise<void> {
  const words = rawArguments.map(argumentText);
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
  await dispatch(words).catch(fail);
}

async function dispatch(words: string[]): Promise<void> {
  const target = route(words, commandIds());
  const options = oclifOptions();
  if (target.is === 'version') {
    process.stdout.write(`iwkit ${options.pjson.version}\n`);
    return;
  }
  if (target.is === 'command') {
    const command = await loadCommand(target.id);
    // The classic tools, which alone have no --json, answer --help themselves.
    if (!target.asksForHelp || !command.enableJsonFlag) {
      await command.run(target.argv, options);
      return;
    }
  }
  const { showHelp } = await import('./help.js');
  await showHelp(target.id, await Config.load(options));
}

/** All commands are in the bundle: oclif need search for none, and must load no plug-in into a root process. */
function oclifOptions(): Interfaces.Options & { pjson: Interfaces.PJSON } {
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
