import { Config } from '@oclif/core';
import { commandIds, loadCommand } from './catalogue.js';
import type { OclifOptions } from './program.js';
import { route } from './route.js';

/** Runs the command that a command line names, or shows its help. */
export async function dispatch(words: string[], options: OclifOptions): Promise<void> {
  const target = route(words, commandIds());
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
