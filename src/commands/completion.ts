import { readFileSync } from 'node:fs';
import path from 'node:path';
import { Args } from '@oclif/core';
import { IwkitCommand } from '../cli/command.js';
import { PACKAGE_ROOT } from '../common/package-root.js';

interface CompletionReport {
  readonly script: string;
  /** Where the package keeps it. */
  readonly file: string;
}

export default class Completion extends IwkitCommand<CompletionReport> {
  static override summary = 'Print the tab completion for bash or zsh.';
  static override description =
    'It completes commands, flags, interfaces and countries, and the words of the classic tools.';
  static override examples = [
    { description: 'In ~/.bashrc:', command: 'source <(iwkit completion bash)' },
    { description: 'In ~/.zshrc, after compinit:', command: 'source <(iwkit completion zsh)' },
  ];
  static override args = {
    shell: Args.string({ description: 'Your shell.', options: ['bash', 'zsh'], required: true }),
  };

  async run(): Promise<CompletionReport> {
    const { args } = await this.parse(Completion);
    const file = path.join(PACKAGE_ROOT, 'completions', args.shell === 'zsh' ? '_iwkit' : 'iwkit.bash');
    return { script: readFileSync(file, 'utf8'), file };
  }

  protected render({ script }: CompletionReport): string {
    return script.trimEnd();
  }
}
