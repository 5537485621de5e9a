import { existsSync, readFileSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from '../build/steps.js';
import { bashCompletion } from './bash.js';
import { allCommands, type CommandFacts } from './commands.js';
import { DATE_PLACEHOLDER, manPages } from './man.js';
import { jsonSchemas } from './schemas.js';
import { zshCompletion } from './zsh.js';

const SNAPSHOT = 'test/fixtures/command-lines.txt';
const GENERATED_IN = { schemas: /\.json$/, completions: /./, man: /^(iwkit.*|iwstats)\.1$/ };

/** The text of every generated file, by its path in the project. */
export async function generatedFiles(): Promise<Map<string, string>> {
  const commands = await allCommands();
  return new Map([
    ...jsonSchemas(commands),
    ...manPages(commands).map(([file, text]): [string, string] => [file, dated(file, text)]),
    ['completions/iwkit.bash', bashCompletion(commands)],
    ['completions/_iwkit', zshCompletion(commands)],
    [SNAPSHOT, commands.map(commandLine).join('')],
  ]);
}

export function generatedFilesOnDisk(): string[] {
  const inFolders = Object.entries(GENERATED_IN)
    .filter(([folder]) => existsSync(path.join(ROOT, folder)))
    .flatMap(([folder, pattern]) =>
      readdirSync(path.join(ROOT, folder))
        .filter((name) => pattern.test(name))
        .map((name) => `${folder}/${name}`),
    );
  return [...inFolders, SNAPSHOT];
}

/** A page keeps its date for as long as its text stays the same. */
function dated(file: string, text: string): string {
  const old = existsSync(path.join(ROOT, file)) ? readFileSync(path.join(ROOT, file), 'utf8') : '';
  const unchanged = old.replace(/\d{4}-\d\d-\d\d/, DATE_PLACEHOLDER) === text;
  return unchanged ? old : text.replace(DATE_PLACEHOLDER, new Date().toISOString().replace(/T.*/, ''));
}

/** All that scripts rely on in a command line, and none of its prose, so that a change shows in review. */
function commandLine({ name, args, flags }: CommandFacts): string {
  const marks = (item: { required: boolean; multiple: boolean; options: readonly string[] }): string =>
    [item.options.join('|'), item.required && 'required', item.multiple && 'repeatable']
      .filter(Boolean)
      .map((mark) => ` (${mark})`)
      .join('');
  return [
    `iwkit ${name}\n`,
    ...args.map((argument) => `  ${argument.name}${marks(argument)}\n`),
    ...flags.map((flag) => `  ${[flag.spellings.join(', '), flag.value].join(' ').trim()}${marks(flag)}\n`),
  ].join('');
}
