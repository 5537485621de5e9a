/**
 * Where a service sits: the folder `service-NAMESPACE` in the runtime folder, which holds its socket.
 *
 * The folder is the lock as well. A service binds its socket in a folder of its own and renames that to
 * the seat, which the kernel allows only while the seat is absent or empty. No two sockets ever have the
 * same name, so whoever finds a dead one may remove it, and cannot hit a newer one by mistake.
 */
import { closeSync, openSync, readdirSync, rmdirSync, unlinkSync } from 'node:fs';
import path from 'node:path';
import { IwkitError, isIwkitError } from '../common/errors.js';
import { networkNamespaceId } from '../common/runtime-folder.js';
import { UnixSocket } from '../native/unix-socket.js';

const SEAT_NAME = /^service-\d+$/;
/** `sun_path` of a Unix socket address, less its NUL. */
const MAX_SOCKET_PATH_BYTES = 107;

export function ownSeat(runtimeFolder: string): string {
  return path.join(runtimeFolder, `service-${networkNamespaceId()}`);
}

/** The seats of every network namespace. */
export function allSeats(runtimeFolder: string): string[] {
  return namesIn(runtimeFolder)
    .filter((name) => SEAT_NAME.test(name))
    .map((name) => path.join(runtimeFolder, name));
}

/** Connects to the service in `seat`. Null if there is none; what a killed one left is swept up. */
export async function dialSeat(seat: string): Promise<UnixSocket | null> {
  for (const name of namesIn(seat)) {
    const file = path.join(seat, name);
    try {
      return await withSocketAddress(file, async (address) => UnixSocket.connect(address));
    } catch (cause) {
      const errno = isIwkitError(cause) ? cause.errno : (cause as NodeJS.ErrnoException).code;
      if (errno === undefined || isIwkitError(cause, 'addon-unavailable')) throw cause;
      if (errno === 'ECONNREFUSED') vacateSeat(file);
      else if (errno !== 'ENOENT')
        throw new IwkitError('service-failed', `Cannot reach the iwkit service at ${file}: ${errno}.`, {
          cause,
        });
    }
  }
  return null;
}

export function vacateSeat(socketFile: string): void {
  try {
    unlinkSync(socketFile);
    rmdirSync(path.dirname(socketFile));
  } catch {
    // Somebody else has swept it up, or the next service has moved in already.
  }
}

/** Lends `use` an address for `file` that fits a socket, however deep the runtime folder lies. */
export async function withSocketAddress<Result>(
  file: string,
  use: (address: string) => Promise<Result>,
): Promise<Result> {
  if (Buffer.byteLength(file) <= MAX_SOCKET_PATH_BYTES) return use(file);
  const folder = openSync(path.dirname(file), 'r');
  try {
    return await use(`/proc/self/fd/${folder}/${path.basename(file)}`);
  } finally {
    closeSync(folder);
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === 'ENOENT') return [];
    throw code === 'EACCES'
      ? new IwkitError('permission-denied', `The iwkit service in ${folder} belongs to another user.`)
      : new IwkitError('io-error', `Cannot read ${folder}: ${code}.`, { cause });
  }
}
