import { once } from 'node:events';
import { IwkitError } from '../common/errors.js';
import { programPath } from '../common/package-root.js';
import { ensureRuntimeFolder } from '../common/runtime-folder.js';
import { ServiceClient } from './client.js';
import { ownSeat } from './seat.js';

/** A new service can lose the seat to one that then leaves, for want of work, before we reach it. */
const START_TIMEOUT_MS = 30_000;

/**
 * Connects to the service of this runtime folder and network namespace, which is started if none runs.
 * Make the first call at once: a service that is given nothing to host soon exits.
 */
export async function startService(): Promise<ServiceClient> {
  const folder = ensureRuntimeFolder();
  const deadlineMs = Date.now() + START_TIMEOUT_MS;
  for (;;) {
    const client = await ServiceClient.connect(ownSeat(folder));
    if (client !== null) return client;
    if (Date.now() > deadlineMs)
      throw new IwkitError('timed-out', 'The iwkit service did not start in time.');
    await launch(folder);
  }
}

/** Resolves when the new process has taken the seat, or has found it taken. */
async function launch(runtimeFolder: string): Promise<void> {
  const { spawn } = process.getBuiltinModule('node:child_process');
  const child = spawn(process.execPath, [programPath('service')], {
    cwd: '/',
    detached: true,
    env: { ...process.env, IWKIT_RUNTIME_DIR: runtimeFolder, NODE_EXTRA_CA_CERTS: undefined },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let complaint = '';
  child.stderr.on('data', (text: Buffer) => (complaint += text.toString()));
  try {
    await Promise.race([
      once(child.stdout, 'data', { signal: AbortSignal.timeout(START_TIMEOUT_MS) }),
      once(child, 'close').then(() => Promise.reject(new Error(complaint.trim() || 'it ended at once'))),
    ]);
  } catch (cause) {
    child.kill();
    throw new IwkitError('service-failed', `The iwkit service cannot start: ${(cause as Error).message}`, {
      cause,
    });
  } finally {
    child.stdout.destroy();
    child.stderr.destroy();
    child.unref();
  }
}
