import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { ROOT } from '../build/steps.js';

export interface TerminalOptions {
  /** Holds the socket of tmux, and is the shell's home and working folder. */
  readonly folder: string;
  readonly shell?: string;
  readonly columns?: number;
  readonly rows?: number;
  readonly env?: Record<string, string>;
}

/** A shell in a real terminal, which a tmux of its own provides. Our commands are first on its PATH. */
export class Terminal {
  private readonly socket: string;

  constructor({
    folder,
    shell = 'bash --norc --noprofile',
    columns = 100,
    rows = 30,
    env = {},
  }: TerminalOptions) {
    this.socket = path.join(folder, 'tmux');
    const PATH = [path.join(ROOT, 'bin'), path.dirname(process.execPath), process.env.PATH].join(':');
    const variables = Object.entries({
      PATH,
      HOME: folder,
      // The shell would write its history as it ends, into a folder that is being removed.
      HISTFILE: '',
      PS1: '$ ',
      TERM: 'xterm-256color',
      LANG: 'C.UTF-8',
      ...env,
    });
    const command = ['env', '-i', ...variables.map((pair) => pair.join('=')), ...shell.split(' ')];
    this.tmux(
      '-f',
      '/dev/null',
      'new-session',
      '-d',
      '-x',
      `${columns}`,
      '-y',
      `${rows}`,
      '-c',
      folder,
      ...command,
    );
  }

  type(text: string): void {
    this.tmux('send-keys', '-l', '--', text);
  }

  /** Keys as tmux names them: `Enter`, `Tab`, `C-c`. */
  press(...keys: string[]): void {
    this.tmux('send-keys', ...keys);
  }

  enter(line: string): void {
    this.type(line);
    this.press('Enter');
  }

  resize(columns: number, rows: number): void {
    this.tmux('resize-window', '-x', `${columns}`, '-y', `${rows}`);
  }

  screen({ colours = false } = {}): string {
    return this.tmux('capture-pane', '-p', ...(colours ? ['-e'] : [])).trimEnd();
  }

  /** The modes that a full-screen program changes. */
  modes(): string {
    return this.tmux(
      'display-message',
      '-p',
      'alternate=#{alternate_on} cursor=#{cursor_flag} wrap=#{wrap_flag}',
    ).trim();
  }

  close(): void {
    this.tmux('kill-server');
  }

  private tmux(...args: string[]): string {
    return execFileSync('tmux', ['-u', '-S', this.socket, ...args], { encoding: 'utf8' });
  }
}
