import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, renameSync, rmSync, watch, type FSWatcher } from 'node:fs';
import { createServer, type Server, type Socket } from 'node:net';
import path from 'node:path';
import { uniqueName } from '../common/runtime-folder.js';
import { dialSeat, ownSeat, vacateSeat, withSocketAddress } from './seat.js';

export interface ListenerEvents {
  readonly onConnection: (socket: Socket) => void;
  /** Somebody removed the socket, as logging out does: no client can reach the service any more. */
  readonly onUnreachable: () => void;
}

/** Listens in this network namespace's seat, until the returned function is called. Null if it is taken. */
export async function takeSeat(runtimeFolder: string, events: ListenerEvents): Promise<(() => void) | null> {
  const seat = ownSeat(runtimeFolder);
  const name = uniqueName();
  const draft = `${seat}.${name}`;
  const server = createServer(events.onConnection);
  mkdirSync(draft, { mode: 0o700 });
  let seated = false;
  try {
    await listen(server, path.join(draft, `${name}.sock`));
    seated = await moveIn(draft, seat);
  } finally {
    if (!seated) server.close();
    rmSync(draft, { recursive: true, force: true });
  }
  if (!seated) return null;

  const file = path.join(seat, `${name}.sock`);
  const watcher = watchForRemoval(file, events.onUnreachable);
  return () => {
    watcher?.close();
    vacateSeat(file);
    server.close();
  };
}

async function listen(server: Server, file: string): Promise<void> {
  await withSocketAddress(file, (address) => once(server.listen(address), 'listening'));
  chmodSync(file, 0o600);
  // A client that cannot be accepted, for want of descriptors, is that client's failure alone.
  server.on('error', () => undefined);
}

async function moveIn(draft: string, seat: string): Promise<boolean> {
  // Dialling sweeps up the socket of a killed service.
  (await dialSeat(seat))?.close();
  try {
    renameSync(draft, seat);
    return true;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOTEMPTY' || code === 'EEXIST') return false;
    throw error;
  }
}

function watchForRemoval(file: string, onRemoval: () => void): FSWatcher | null {
  try {
    return watch(path.dirname(file), () => {
      if (!existsSync(file)) onRemoval();
    });
  } catch {
    // The user's inotify watches are used up. That is no reason to refuse service.
    return null;
  }
}
