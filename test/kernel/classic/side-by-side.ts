/**
 * Runs in the guest: `side-by-side CALLS.json` makes each call with the original and with our command,
 * and prints both results. Ours share one process, since node takes a second to start there.
 *
 * In a call, `@` stands for wlan0 to the original and for wlan1 to us, so that each changes a card of its own.
 */
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { interfaceNames, openDevice } from '../../../src/device/discovery.js';
import { runIn } from '../../classic/in-process.js';

/** One shell starts all the originals, since it forks much faster than node. A NUL ends each answer. */
function startShell() {
  const shell = spawn('bash');
  const [stdout, stderr] = [shell.stdout, shell.stderr].map((stream) =>
    stream.setEncoding('latin1').iterator(),
  );
  const untilNul = async (chunks) => {
    let text = '';
    while (!text.endsWith('\0')) text += (await chunks.next()).value;
    return text.slice(0, -1);
  };
  return {
    async run(words) {
      shell.stdin.write(
        `/sbin/${words.map((word) => `'${word}'`).join(' ')}; printf '%3d\\0' $?; printf '\\0' >&2\n`,
      );
      const [out, err] = await Promise.all([untilNul(stdout), untilNul(stderr)]);
      return { stdout: out.slice(0, -3), stderr: err, status: Number(out.slice(-3)) };
    },
    end: () => shell.stdin.end(),
  };
}

async function main() {
  const shell = startShell();
  const results = [];
  for (const call of JSON.parse(readFileSync(process.argv[2], 'utf8'))) {
    const on = (name) => call.split(' ').map((word) => (word === '@' ? name : word));
    const outcome = ({ status, stdout, stderr }) => {
      const text = `$ ${call}\n${stdout}${stderr.replace(/^(?=.|\n)/gm, '! ')}[${status}]`;
      return call.includes('@') ? text.replace(/wlan[01]/g, 'wlan@') : text;
    };
    const original = outcome(await shell.run(on('wlan0')));
    results.push({ original, ours: outcome(await runIn({ open: openDevice, interfaceNames }, on('wlan1'))) });
  }
  shell.end();
  console.log(JSON.stringify(results));
}

void main();
