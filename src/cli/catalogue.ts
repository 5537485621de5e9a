import type { Command, Interfaces } from '@oclif/core';

/** The files below src/commands, without their endings (`status`, `reg/get`). The build fills it in. */
declare const COMMAND_FILES: string[];

export const TOPICS: Record<string, string> = {
  reg: 'Show or set the country whose rules the radios follow.',
  sbin: 'Put the classic names into /sbin, for scripts that call them by path.',
  sim: 'Run simulated radios, with no hardware and no root.',
};

/** oclif's ids of all commands: `status`, `reg:get`. */
export function commandIds(): string[] {
  return COMMAND_FILES.map((file) => file.replaceAll('/', ':'));
}

/** Runs the one command's module, and no other. The bundler resolves the pattern. */
export async function loadCommand(id: string): Promise<Command.Class> {
  const module = (await import(/* @vite-ignore */ `../commands/${id.replaceAll(':', '/')}.ts`)) as {
    default: Command.Class;
  };
  module.default.id = id;
  return module.default;
}

/** What help, man pages and completions know of a command. */
export function describeCommand(command: Command.Class): Command.Loadable {
  const named = <Item>(items: Record<string, Item>): Record<string, Item> =>
    Object.fromEntries(Object.entries(items).map(([name, item]) => [name, { ...item, name }]));
  const flags: Interfaces.FlagInput = { ...command.flags, ...command.baseFlags };
  const {
    id,
    summary,
    description,
    usage,
    examples,
    strict,
    hidden = false,
  } = command as Partial<Command.Class>;
  return {
    ...{ id, summary, description, usage, examples, strict, hidden },
    aliases: [],
    hiddenAliases: [],
    args: named(command.args),
    flags: named(flags),
    load: async () => command,
  } as Command.Loadable;
}
