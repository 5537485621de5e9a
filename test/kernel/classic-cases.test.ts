/** Whole sessions of our programs, held to what wireless-tools printed for them: classic/NAME.txt. */
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { steadyAcrossBoots } from './classic/steady.js';
import { guest } from './vm/guest.js';

/** In a case, `t COMMAND…` is a step: its output, its errors after `!`, and its status are recorded. */
const STEP = `t() {
  echo "\\$ $*"
  "$@" >/run/step.out 2>/run/step.err
  local status=$?
  cat /run/step.out; sed 's/^/! /' /run/step.err; echo "[$status]"
}`;

const read = (file) => readFileSync(path.join(import.meta.dirname, 'classic', file), 'latin1');
const steps = (text) => text.split(/^(?=\$ )/m);

test.for([
  { name: 'station', on: 'ordinary cards' },
  { name: 'station', on: 'Wi-Fi 7 cards, where the originals fail', mlo: true },
  { name: 'station', on: 'the wext backend', backend: 'wext' },
  { name: 'modes', on: 'ordinary cards' },
  { name: 'modes', on: 'the wext backend', backend: 'wext' },
  { name: 'errors', on: 'ordinary cards' },
])('the $name case, on $on', async ({ name, mlo, backend = '' }) => {
  await guest.reset({ radios: 4, mlo });
  const script = `export IWKIT_BACKEND=${backend}\n${STEP}\n${read(`${name}.sh`)}`;
  const { stdout } = await guest.run(script, { encoding: 'latin1' });
  expect(steps(stdout).map(steadyAcrossBoots)).toEqual(steps(read(`${name}.txt`)));
});
