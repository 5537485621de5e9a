import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { PACKAGE_ROOT } from '../src/common/package-root.js';
import { bin, race, timed, type Command } from './measure.js';
import type { Row } from './report.js';

const ROUNDS = 41;
const inMs = (seconds: number): string => `${(seconds * 1000).toFixed(1)} ms`;

/** The commands ask a simulator in which sim0 has joined a network. */
export async function* startUp(folder: string): AsyncIterable<Row> {
  const env = { ...process.env, IWKIT_RUNTIME_DIR: path.join(folder, 'run') };
  const commands: Command[] = [
    ['node', '-e', '0'],
    writeEmptyOclifCommand(path.join(folder, 'empty')),
    [bin('iwconfig'), 'sim0'],
    [bin('iwgetid'), '-r', 'sim0'],
    [bin('iwkit'), 'status'],
  ];
  timed([bin('iwkit'), 'sim', 'start'], env);
  let runs;
  try {
    timed([bin('iwkit'), 'join', 'sim0', 'cafe'], env);
    runs = race(ROUNDS, ...commands.map((command) => () => timed(command, env)));
  } finally {
    timed([bin('iwkit'), 'sim', 'stop'], env);
  }
  const [node, oclif, iwconfig, iwgetid, status] = runs;

  const row = (work: string, ours: typeof node, name: string, peer: typeof node): Row => {
    if (!ours.stdout.includes('cafe')) throw new Error(`${work} does not show the network`);
    const figure = ours.seconds / peer.seconds;
    return {
      work,
      ours: inMs(ours.seconds),
      peer: `${name} ${inMs(peer.seconds)}`,
      figure,
      unit: 'x the time',
    };
  };
  yield { ...row('iwconfig sim0', iwconfig, 'node -e 0', node), must: 1.5, aim: 1.2 };
  yield { ...row('iwgetid -r sim0', iwgetid, 'node -e 0', node), must: 1.5, aim: 1.2 };
  yield { ...row('iwkit status', status, 'an empty oclif command', oclif), must: 1 };
  yield { ...row('iwkit status', status, 'node -e 0', node), aim: 3 };
}

/** A project laid out as oclif's generator does it, with one command that does nothing. */
function writeEmptyOclifCommand(root: string): Command {
  const files = {
    'package.json': JSON.stringify({
      name: 'empty',
      version: '1.0.0',
      type: 'module',
      oclif: { commands: './commands' },
    }),
    'run.js': "import { execute } from '@oclif/core'; await execute({ dir: import.meta.url });",
    'commands/empty.js':
      "import { Command } from '@oclif/core'; export default class extends Command { async run() {} }",
  };
  mkdirSync(path.join(root, 'commands'), { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(root, name), text);
  symlinkSync(path.join(PACKAGE_ROOT, 'node_modules'), path.join(root, 'node_modules'));
  return ['node', path.join(root, 'run.js'), 'empty'];
}
