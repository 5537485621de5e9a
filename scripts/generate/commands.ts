import type { Command } from '@oclif/core';
import { describeCommand, loadCommand } from '../../src/cli/catalogue.js';
import { commandFiles } from '../build/programs.js';

interface Parameter {
  readonly summary: string;
  readonly options: readonly string[];
  readonly required: boolean;
  readonly multiple: boolean;
}

export interface ArgumentFacts extends Parameter {
  /** As the usage line has it: `IFACE`. */
  readonly name: string;
}

export interface FlagFacts extends Parameter {
  /** `-c`, `--country`. */
  readonly spellings: string[];
  /** What its value is called; null for a flag that takes none. */
  readonly value: string | null;
  readonly details: string;
}

/** What the help says of a command, in the form that the generators need. */
export interface CommandFacts {
  /** Below src/commands, without the ending. */
  readonly file: string;
  /** `reg get`. */
  readonly name: string;
  /** A classic tool, which has a grammar of its own and no JSON. */
  readonly isClassic: boolean;
  readonly summary: string;
  readonly description: string;
  readonly usage: string[] | null;
  readonly args: ArgumentFacts[];
  readonly flags: FlagFacts[];
  readonly examples: { description: string; command: string }[];
}

export async function allCommands(): Promise<CommandFacts[]> {
  const load = async (file: string): Promise<CommandFacts> => {
    const command = await loadCommand(file.replaceAll('/', ':'));
    return factsOf(file, describeCommand(command), !command.enableJsonFlag);
  };
  return Promise.all(commandFiles().map(load));
}

function factsOf(file: string, command: Command.Loadable, isClassic: boolean): CommandFacts {
  return {
    file,
    name: file.replaceAll('/', ' '),
    isClassic,
    summary: command.summary ?? '',
    description: command.description ?? '',
    usage: command.usage === undefined ? null : [command.usage].flat(),
    args: Object.values(command.args).map((argument) => ({
      name: argument.name.toUpperCase(),
      summary: argument.description ?? '',
      options: argument.options ?? [],
      required: argument.required === true,
      multiple: argument.multiple === true,
    })),
    flags: Object.values(command.flags)
      .filter(({ hidden }) => !hidden)
      .map(flagFacts),
    examples: (command.examples ?? []).map((example) =>
      typeof example === 'string' ? { description: '', command: example } : example,
    ),
  };
}

function flagFacts(flag: Command.Flag.Cached): FlagFacts {
  const option = flag.type === 'option' ? flag : undefined;
  const long = flag.type === 'boolean' && flag.allowNo ? [flag.name, `no-${flag.name}`] : [flag.name];
  const usual = String(option?.default ?? '');
  return {
    spellings: [...(flag.char ? [`-${flag.char}`] : []), ...long.map((name) => `--${name}`)],
    value: option ? [option.helpValue ?? option.options?.join('|') ?? 'VALUE'].flat().join(' ') : null,
    summary: flag.summary ?? flag.description ?? '',
    details: [flag.summary && flag.description, usual && `The default is ${usual}.`]
      .filter(Boolean)
      .join(' '),
    options: option?.options ?? [],
    required: flag.required === true,
    multiple: option?.multiple === true,
  };
}
