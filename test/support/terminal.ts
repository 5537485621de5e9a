import { expect, onTestFinished } from 'vitest';
import { Terminal } from '../../scripts/pictures/terminal.js';
import { needTool } from './needs.js';
import { scratchFolder } from './programs.js';

/** A shell at its prompt, in a terminal that closes with the test. `shows` waits for the screen to match. */
export async function openTerminal(context, options = {}) {
  needTool(context, 'tmux');
  const terminal = new Terminal({ folder: scratchFolder(), ...options });
  onTestFinished(() => terminal.close());
  const shows = (pattern) => expect.poll(() => terminal.screen(), { timeout: 20_000 }).toMatch(pattern);
  await shows(/\$$/);
  return Object.assign(terminal, { shows });
}
