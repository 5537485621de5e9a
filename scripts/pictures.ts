/** Makes docs/images from what the commands print in a terminal, on simulated radios: `npm run pictures`. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ROOT } from './build/steps.js';
import { screenAsSvg } from './pictures/svg.js';
import { Terminal } from './pictures/terminal.js';

/** To the garden and back: the signal of `home` in dBm, a second at a time. */
const WALK = [
  -44, -45, -43, -46, -48, -47, -51, -54, -53, -57, -60, -63, -62, -66, -69, -72, -71, -75, -78, -81,
];
const STEP_MS = 1000;

const folder = mkdtempSync(path.join(tmpdir(), 'iwkit-pictures-'));
const env = { IWKIT_RUNTIME_DIR: path.join(folder, 'run') };
const terminal = new Terminal({ folder, columns: 110, rows: 24, env });

function iwkit(line: string, input?: string): void {
  const options = { env: { ...process.env, ...env }, input, cwd: ROOT };
  execFileSync(path.join(ROOT, 'bin', 'iwkit'), line.split(' '), options);
}

function save(name: string, title: string, screen: string): void {
  writeFileSync(path.join(ROOT, 'docs', 'images', `${name}.svg`), screenAsSvg(screen, title));
}

async function pictureOf(name: string, line: string): Promise<void> {
  terminal.press('C-l');
  terminal.enter(line);
  do await sleep(STEP_MS);
  while (!terminal.screen().endsWith('\n$'));
  save(name, line, terminal.screen({ colours: true }).replace(/\n.*$/, ''));
}

try {
  iwkit('sim start scripts/pictures/street.yaml');
  iwkit('join sim0 home --passphrase-file -', 'correcthorse');
  await pictureOf('scan', 'iwkit scan');
  await pictureOf('scan-chart', 'iwkit scan --chart');

  iwkit('sim set sim0 --ping 200');
  terminal.enter('iwkit stats --watch --interval 0.4');
  for (const signalDbm of [...WALK, -84, -86, -85, ...WALK.toReversed().slice(0, -4)]) {
    await Promise.all([sleep(STEP_MS), iwkit(`sim set home --signal ${signalDbm}`)]);
  }
  save('stats-watch', 'iwkit stats --watch', terminal.screen({ colours: true }));
} finally {
  terminal.close();
  iwkit('sim stop');
  rmSync(folder, { recursive: true });
}
