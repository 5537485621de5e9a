import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ServiceApi, ServiceClient } from './client.js';

const POLL_MS = 10;
/** Longer than the service waits for silent clients. If it is still there then, it has found new work. */
const MAX_WAIT_MS = 7000;

/** Closes the connection, and if the service hosts nothing more, waits until its process has ended. */
export async function disconnectAndOutwait(client: ServiceClient): Promise<void> {
  const { busy } = await client.host<ServiceApi>('service')('status', {});
  client.close();
  for (let waitedMs = 0; !busy && isRunning(client.pid) && waitedMs < MAX_WAIT_MS; waitedMs += POLL_MS)
    await sleep(POLL_MS);
}

/** In a container whose first process reaps no orphans, an ended service stays a zombie. */
function isRunning(pid: number): boolean {
  try {
    return !/^State:\s+Z/m.test(readFileSync(`/proc/${pid}/status`, 'utf8'));
  } catch {
    return false;
  }
}
