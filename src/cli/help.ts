import { CommandHelp, Help, type Command, type Config } from '@oclif/core';
import { style } from '../views/style.js';
import { commandIds, describeCommand, loadCommand, TOPICS } from './catalogue.js';

/** The front page, in the order in which people meet the commands. One that is not named comes last. */
const GROUPS: Record<string, string[]> = {
  LOOK: ['status', 'scan', 'stats', 'channels', 'reg'],
  CONNECT: ['join', 'leave', 'attach', 'detach'],
  'RECORD AND DECODE': ['capture', 'decode'],
  SIMULATE: ['sim'],
  'CLASSIC TOOLS': ['iwconfig', 'iwlist', 'iwgetid', 'iwevent', 'iwspy', 'iwpriv'],
};
const OTHER_GROUP = 'SET UP';

const FIRST_STEPS = [
  ['$ iwkit status', 'What is connected?'],
  ['$ iwkit scan', 'What is in range?'],
  ['$ iwkit sim start', 'No radio at hand? Simulate one.'],
  ['$ iwkit help COMMAND', 'Flags and examples of one command.'],
];

/** Prints the help of a command, of a topic, or with an empty `subject`, the front page. */
export async function showHelp(subject: string, config: Config): Promise<void> {
  const help = new IwkitHelp(config, { flagSortOrder: 'none', maxWidth: helpWidth() });
  const ids = commandIds().filter((id) => subject === '' || `${id}:`.startsWith(`${subject}:`));
  const commands = (await Promise.all(ids.map(loadCommand))).map(describeCommand);
  const command = commands.find(({ id }) => id === subject);
  if (command) await help.showCommandHelp(command);
  else process.stdout.write(`${subject ? help.topicPage(subject, commands) : help.frontPage(commands)}\n`);
}

function helpWidth(): number {
  return process.stdout.isTTY ? Math.min(Math.max(process.stdout.columns, 60), 110) : 100;
}

class IwkitCommandHelp extends CommandHelp {
  /** oclif's own line nests flags that exclude each other, beyond reading. */
  protected override defaultUsage(): string {
    const { id, args, flags } = this.command;
    const flagTerms = Object.values(flags).map((flag) => {
      const value = flag.type === 'option' && String(flag.helpValue ?? flag.options?.join('|') ?? 'VALUE');
      const term = value ? `--${flag.name}=${value}` : `--${flag.name}`;
      return (flag.required ? term : `[${term}]`) + (flag.type === 'option' && flag.multiple ? '...' : '');
    });
    return [id, ...Object.values(args).map((argument) => this.arg(argument)), ...flagTerms].join(' ');
  }

  /** Those with a short form go first, since oclif trims the indentation that the first would need. */
  protected override flags(flags: Command.Flag.Any[]): [string, string | undefined][] | undefined {
    return super.flags(flags.toSorted((a, b) => Number(!a.char) - Number(!b.char)));
  }

  /** A command stays on one line, to be copied, and has its `$` also if it starts with another program. */
  protected override examples(examples: Command.Example[] = []): string {
    return examples
      .map((example) => (typeof example === 'string' ? { description: '', command: example } : example))
      .map(({ description, command }) => `${this.wrap(description)}\n  $ ${command}`)
      .join('\n\n');
  }

  /** oclif would repeat the summary here. */
  protected override description(): string | undefined {
    return this.command.description && this.wrap(this.command.description);
  }
}

class IwkitHelp extends Help {
  protected override CommandHelpClass = IwkitCommandHelp;

  frontPage(commands: Command.Loadable[]): string {
    const grouped = Object.values(GROUPS).flat();
    const others = commands.map(({ id }) => topicOf(id)).filter((name) => !grouped.includes(name));
    const sections = Object.entries({ ...GROUPS, [OTHER_GROUP]: [...new Set(others)] })
      .map(([title, names]) => ({
        title,
        members: names.flatMap((name) => commands.filter(({ id }) => topicOf(id) === name)),
      }))
      .filter(({ members }) => members.length > 0);
    const nameWidth = Math.max(...commands.map(({ id }) => id.length));
    return [
      this.wrap(`${style.bold(`iwkit ${this.config.version}`)}: ${this.config.pjson.description as string}`),
      this.section('USAGE', '$ iwkit COMMAND [--json]'),
      ...sections.map(({ title, members }) => this.section(title, this.listOf(members, nameWidth))),
      this.section('EXAMPLES', this.renderList(FIRST_STEPS, { indentation: 2 })),
    ].join('\n\n');
  }

  topicPage(topic: string, commands: Command.Loadable[]): string {
    const examples = commands
      .flatMap(({ examples = [] }) => examples.slice(0, 1))
      .map((example) => `$ ${this.render(typeof example === 'string' ? example : example.command)}`);
    return [
      TOPICS[topic],
      this.section('USAGE', `$ iwkit ${topic} COMMAND`),
      this.section('COMMANDS', this.listOf(commands)),
      this.section('EXAMPLES', examples.join('\n')),
    ].join('\n\n');
  }

  private listOf(commands: Command.Loadable[], nameWidth = 0): string {
    const rows = commands.map(({ id, summary }) => [id.replaceAll(':', ' ').padEnd(nameWidth), summary]);
    return this.renderList(rows, { indentation: 2, spacer: '\n' });
  }
}

function topicOf(id: string): string {
  return id.replace(/:.*/, '');
}
