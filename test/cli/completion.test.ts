import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { it } from 'vitest';
import { PACKAGE_ROOT } from '../../src/common/package-root.js';
import { needTool } from '../support/needs.js';
import { scratchFolder } from '../support/programs.js';
import { openTerminal } from '../support/terminal.js';

/** What is typed before a Tab, and a pattern for the line after it. */
const CASES = {
  'iwkit chan': 'iwkit channels',
  'iwkit help chan': 'iwkit help channels',
  'iwkit reg s': 'iwkit reg set',
  'iwkit reg set jp': 'iwkit reg set JP',
  'iwkit channels --cou': 'iwkit channels --country=?',
  'iwkit channels --all -c zw': 'iwkit channels --all -c ZW',
  'iwkit channels --country=zw': 'iwkit channels --country=ZW',
  'iwkit scan --file off': 'iwkit scan --file office.pcapng',
  'iwkit sbin install --folder o': 'iwkit sbin install --folder other/',
  'iwkit completion z': 'iwkit completion zsh',
  'iwstats -i 5 wl': 'iwstats -i 5 wlp3s0',
  'iwstats --prom': 'iwstats --prometheus',
  'iwconfig wl': 'iwconfig wlp3s0',
  'iwconfig wlp3s0 mode mon': 'iwconfig wlp3s0 mode monitor',
  'iwkit iwlist wlp3s0 sc': 'iwkit iwlist wlp3s0 scanning',
};

it.for([
  ['bash', 'bash --norc --noprofile', 'source <(iwkit completion bash)'],
  ['zsh, sourced', 'zsh -f', 'autoload compinit; compinit -u -D; source <(iwkit completion zsh)'],
  [
    'zsh, from $fpath',
    'zsh -f',
    `fpath=(${PACKAGE_ROOT}/completions $fpath); autoload compinit; compinit -u -D`,
  ],
])('Tab completes in %s', async ([, shell, setUp], context) => {
  needTool(context, shell.split(' ')[0]);
  const folder = scratchFolder();
  writeFileSync(path.join(folder, 'office.pcapng'), '');
  mkdirSync(path.join(folder, 'other'));
  const terminal = await openTerminal(context, { folder, shell });
  // This machine may have no card, so a function answers for `iwkit status --json`.
  terminal.enter(`${setUp}; iwkit() { echo '      "name": "wlp3s0",'; }; clear`);
  await terminal.shows(/^\$$/);

  for (const [typed, completed] of Object.entries(CASES)) {
    terminal.type(`${typed}\t@`);
    await terminal.shows(new RegExp(`\\$ ${completed} ?@$`));
    terminal.press('C-u');
  }
});
