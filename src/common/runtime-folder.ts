import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readlinkSync,
  renameSync,
  rmSync,
  writeFileSync,
  type Stats,
} from 'node:fs';
import path from 'node:path';
import { IwkitError, isIwkitError } from './errors.js';

const ROOT_UID = 0;
const ROOT_FOLDER = '/run/iwkit';
const WRITABLE_BY_OTHERS = 0o022;
const STICKY = 0o1000;
/** As many as the kernel follows. */
const MAX_SYMLINKS = 40;
const CHOOSE_ANOTHER = 'Point IWKIT_RUNTIME_DIR at a folder that only you can write to.';

/**
 * The folder of this user's sockets and remembered settings, or null if there is none yet. Nobody but
 * this user and root can have put anything in it; a folder of which that is not certain is refused.
 */
export function findRuntimeFolder(): string | null {
  const chosen = chosenFolder();
  // Anybody can take the default name in /tmp. That must not break the commands that only look.
  return chosen === null ? trustedOrNull(defaultFolder()) : resolveTrusted(chosen, false);
}

/** Root's runtime folder, in which other users may read what is not secret. */
export function findSystemRuntimeFolder(): string | null {
  return trustedOrNull(chosenFolder() ?? ROOT_FOLDER);
}

/** The same folder as `findRuntimeFolder`, made if need be, for writing. */
export function ensureRuntimeFolder(): string {
  const wanted = chosenFolder() ?? defaultFolder();
  const folder = resolveTrusted(wanted, true);
  if (folder !== null && lstatSync(folder).uid === ownUid()) return folder;
  throw new IwkitError('permission-denied', `The runtime folder ${wanted} belongs to root.`, {
    hint: CHOOSE_ANOTHER,
  });
}

/** Tells this network namespace from every other that exists now. */
export function networkNamespaceId(): string {
  try {
    return readlinkSync('/proc/self/ns/net').replace(/\D/g, '');
  } catch {
    // A kernel without namespaces, or a chroot without /proc.
    return '0';
  }
}

/** Readers see the old file or the new one, whenever the writer dies. For a trusted folder only. */
export function writeFileAtomically(file: string, content: Buffer | string, mode = 0o600): void {
  const draft = `${file}.${uniqueName()}.new`;
  try {
    writeFileSync(draft, content, { flag: 'wx', mode });
    chmodSync(draft, mode);
    renameSync(draft, file);
  } catch (cause) {
    rmSync(draft, { force: true });
    throw failure(`Cannot write ${file}`, cause);
  }
}

/** A name that no other process picks, not even one with the same id in another PID namespace. */
export function uniqueName(): string {
  return `${process.pid}-${Math.random().toString(36).slice(2, 8)}`;
}

function ownUid(): number {
  return process.geteuid?.() ?? ROOT_UID;
}

function chosenFolder(): string | null {
  const chosen = process.env.IWKIT_RUNTIME_DIR;
  return chosen ? path.resolve(chosen) : null;
}

function defaultFolder(): string {
  const uid = ownUid();
  if (uid === ROOT_UID) return ROOT_FOLDER;
  const session = process.env.XDG_RUNTIME_DIR;
  // `su` leaves the variable pointing at the folder of the user who called it.
  return session && path.isAbsolute(session) && ownerOf(session) === uid
    ? path.join(session, 'iwkit')
    : `/tmp/iwkit-${uid}`;
}

function ownerOf(file: string): number | null {
  try {
    return lstatSync(file).uid;
  } catch {
    return null;
  }
}

function trustedOrNull(folder: string): string | null {
  try {
    return resolveTrusted(folder, false);
  } catch (error) {
    if (isIwkitError(error)) return null;
    throw error;
  }
}

/** Walks to `folder` a name at a time, so that no other user has a say in where the path leads. */
function resolveTrusted(folder: string, create: boolean): string | null {
  // In a user namespace, root's files show under another id: that of the owner of `/`.
  const trustedOnTheWay = [ownUid(), ROOT_UID, lstatSync('/').uid];
  const names = folder.split('/');
  let reached = '/';
  let symlinks = 0;
  for (let name = names.shift(); name !== undefined; name = names.shift()) {
    const next = path.join(reached, name);
    const stats = inspect(next, create);
    if (stats === undefined) return null;
    if (!trustedOnTheWay.includes(stats.uid)) throw unsafe(folder, `${next} belongs to another user`);
    if (stats.isSymbolicLink()) {
      if (++symlinks > MAX_SYMLINKS) throw unsafe(folder, 'its symbolic links form a loop');
      const target = readlinkSync(next);
      names.unshift(...target.split('/'));
      if (path.isAbsolute(target)) reached = '/';
      continue;
    }
    if (!stats.isDirectory()) throw unsafe(folder, `${next} is not a folder`);
    // In a sticky folder such as /tmp others can add names, but cannot replace ours.
    if (stats.mode & WRITABLE_BY_OTHERS && !(stats.mode & STICKY))
      throw unsafe(folder, `other users can write to ${next}`);
    reached = next;
  }
  const { uid, mode } = lstatSync(reached);
  if (uid !== ownUid() && uid !== ROOT_UID) throw unsafe(folder, `${reached} belongs to another user`);
  if (mode & WRITABLE_BY_OTHERS) throw unsafe(folder, `other users can write to ${reached}`);
  return reached;
}

function inspect(file: string, create: boolean): Stats | undefined {
  try {
    const stats = lstatSync(file, { throwIfNoEntry: false });
    if (stats !== undefined || !create) return stats;
    // `recursive` tolerates a second command that makes the folder at the same moment.
    mkdirSync(file, { recursive: true, mode: ownUid() === ROOT_UID ? 0o755 : 0o700 });
    return lstatSync(file);
  } catch (cause) {
    throw failure(`Cannot ${create ? 'make' : 'reach'} the runtime folder at ${file}`, cause, CHOOSE_ANOTHER);
  }
}

function unsafe(folder: string, reason: string): IwkitError {
  return new IwkitError('unsafe-path', `The runtime folder ${folder} cannot be trusted: ${reason}.`, {
    hint: CHOOSE_ANOTHER,
  });
}

function failure(what: string, cause: unknown, hint?: string): IwkitError {
  const { code, message } = cause as NodeJS.ErrnoException;
  const reason = /^E\w+: ([^,]+)/.exec(message)?.[1] ?? message;
  return new IwkitError(code === 'EACCES' ? 'permission-denied' : 'io-error', `${what}: ${reason}.`, {
    hint,
    cause,
  });
}
