/** Whole scripts that call our programs, held to what wireless-tools printed for them: classic/NAME.txt. */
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

async function play(name, { mlo = false, backend = '' }) {
  await guest.reset({ radios: 4, mlo });
  const script = `export IWKIT_BACKEND=${backend}\n${STEP}\n${read(`${name}.sh`)}`;
  const { stdout } = await guest.run(script, { encoding: 'latin1' });
  return steps(stdout).map(steadyAcrossBoots);
}

test.for([
  { name: 'station', on: 'ordinary cards' },
  { name: 'station', on: 'the wext backend', backend: 'wext' },
  { name: 'modes', on: 'ordinary cards' },
  { name: 'modes', on: 'the wext backend', backend: 'wext' },
  { name: 'errors', on: 'ordinary cards' },
])('the $name case, on $on', async ({ name, backend }) => {
  expect(await play(name, { backend })).toEqual(steps(read(`${name}.txt`)));
});

test('the station case on Wi-Fi 7 cards, where the originals fail', async () => {
  const ours = await play('station', { mlo: true });
  expect((await guest.run('real iwconfig wlan0')).stderr).toContain('no wireless extensions');

  // These radios differ from those of the record in two ways, which iw and tcpdump see as well.
  const extendedCapabilities = '7F0A04004002000000C00140';
  expect((await guest.run('iw phy phy0 set rts 500')).stderr).toContain('Operation not supported');
  await guest.must('ip link set hwsim0 up; tcpdump -Z root -i hwsim0 -c 1 -w $OUT/beacon subtype beacon');
  expect(readFileSync(path.join(guest.outFolder, 'beacon'), 'hex')).toContain(
    extendedCapabilities.toLowerCase(),
  );

  const refusal = `! Error for wireless request "Set RTS Threshold" (8B22) :
!     SET failed on device wlan0 ; Operation not supported.
[250]`;
  const expected = read('station.txt')
    .replaceAll('7F080400400200000040', extendedCapabilities)
    .replace(/(?<=^\$ iwconfig wlan0 rts .*\n)\[0\]/gm, refusal)
    // The refusal ends `rts 500 retry 5` before its second setting.
    .replace('RTS thr=500 B', 'RTS thr:off')
    .replaceAll('Retry short  long limit:5', 'Retry short limit:7')
    .replace(/short {2}long limit:5\n( +)short {2}long limit:5/, 'short limit:7\n$1 long limit:4');
  expect(ours).toEqual(steps(expected));
});
