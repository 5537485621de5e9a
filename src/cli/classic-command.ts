import { Command } from '@oclif/core';
import { USAGE, type ToolName } from '../classic/usage.js';
import { argumentBytes } from './arguments.js';

/** A classic tool as a command of iwkit. It keeps its own grammar, output and exit codes, --help included. */
export function classicCommand(tool: ToolName): Command.Class {
  const { summary, synopsis, body, examples } = USAGE[tool];
  return class extends Command {
    static override summary = `${summary}.`;
    static override description = `The same as \`${tool}\` by itself.\n\n${body}`;
    static override usage = synopsis.map((call) => `${tool} ${call}`);
    static override examples = examples.map(({ description, command }) => ({
      description: `${description}:`,
      command: `iwkit ${command}`,
    }));
    static override strict = false;

    override parsed = true;

    async run(): Promise<void> {
      const tools = await import('../classic/tools.js');
      process.exitCode = await tools[tool](this.argv.map(argumentBytes));
    }
  };
}
