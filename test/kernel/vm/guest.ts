import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { inject } from 'vitest';

const { socketPath, outFolder, logFile } = inject('guest');

async function ask({ encoding = 'utf8', timeoutMs = 200_000, ...request }) {
  const id = randomUUID();
  const agent = connect(socketPath);
  agent.write(`${JSON.stringify({ id, timeoutMs, ...request })}\n`);
  for await (const line of createInterface(agent)) {
    const answer = JSON.parse(line);
    if (answer.id !== id) continue;
    agent.destroy();
    const text = (base64) => Buffer.from(base64, 'base64').toString(encoding);
    return { stdout: text(answer.stdout), stderr: text(answer.stderr), status: answer.status };
  }
  throw new Error(`The guest has stopped.\n${readFileSync(logFile, 'utf8')}`);
}

async function insist(script, options) {
  const { stdout, stderr, status } = await ask({ script: `set -e\n${script}`, ...options });
  if (status !== 0) throw new Error(`Exit ${status} in the guest:\n${script}\n${stdout}${stderr}`);
  return stdout;
}

/**
 * A Linux guest with simulated radios. Scripts run as root in bash, in the checkout, with our
 * commands first on PATH and the functions of helpers.sh. Only /run, $TMPDIR and $OUT are writable.
 */
export const guest = {
  /** Where the host sees the guest's $OUT. */
  outFolder,

  /** Ends every process, empties /run, and loads new radios: wlan0 on phy0 and so on. `mlo` makes Wi-Fi 7 cards. */
  async reset({ radios = 3, mlo = false, parameters = '' } = {}) {
    await insist(`bash test/kernel/vm/reset.sh radios=${radios} mlo=${Number(mlo)} ${parameters}`, {
      killOthers: true,
    });
  },

  /** Gives `{ stdout, stderr, status }`. Options: `encoding` (`latin1` keeps bytes) and `timeoutMs`. */
  run: (script, options = {}) => ask({ script, ...options }),

  /** Gives the standard output, or throws at the first command that fails. */
  must: (script, options = {}) => insist(script, options),
};
