/** Small records about one interface, kept in the runtime folder between commands. */
import {
  chmodSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
} from 'node:fs';
import path from 'node:path';
import { IwkitError, type ErrnoName } from '../../common/errors.js';
import { orNull } from '../../common/or-null.js';
import {
  ensureRuntimeFolder,
  findRuntimeFolder,
  findSystemRuntimeFolder,
  networkNamespaceId,
  writeFileAtomically,
} from '../../common/runtime-folder.js';
import { sleep } from '../../common/sleep.js';
import { strerror, system } from '../../native/system.js';
import type { WirelessInterface } from '../nl80211/interface.js';

const FORMAT_VERSION = 1;
const FOLDER = 'remembered';
const LOCK_TIMEOUT_MS = 15_000;
const LOCK_RETRY_MS = 10;

export type Owner = Pick<WirelessInterface, 'index' | 'wdev'>;

/** How one kind of record is kept. Each has a file of its own, and is whole without the others. */
export interface RecordKind<Value> {
  readonly name: string;
  /** Readable by its owner alone. */
  readonly secret: boolean;
  readonly empty: Value;
  /** Throws if the JSON is not such a record. */
  decode(json: unknown): Value;
  encode(value: Value): unknown;
}

export function recall<Value>(kind: RecordKind<Value>, owner: Owner): Value {
  // Any user may see what root has set, secrets aside.
  for (const find of kind.secret ? [findRuntimeFolder] : [findRuntimeFolder, findSystemRuntimeFolder]) {
    const folder = find();
    const value = folder === null ? null : read(kind, path.join(folder, FOLDER, fileName(kind, owner)));
    if (value !== null) return value;
  }
  return kind.empty;
}

/** Only within `whileLocked`. */
export function remember<Value>(kind: RecordKind<Value>, owner: Owner, value: Value): void {
  const text = JSON.stringify({ version: FORMAT_VERSION, boot: bootId(), value: kind.encode(value) });
  writeFileAtomically(
    path.join(ensureFolder(), fileName(kind, owner)),
    `${text}\n`,
    kind.secret ? 0o600 : 0o644,
  );
}

/** Commands take turns from reading a record to acting on it. A killed one drops the lock with its descriptors. */
export async function whileLocked<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  const file = path.join(ensureFolder(), 'lock');
  const fd = reporting(file, () => openSync(file, 'a', 0o600));
  try {
    for (let waitedMs = 0; !system().tryLock(fd); waitedMs += LOCK_RETRY_MS) {
      if (waitedMs > LOCK_TIMEOUT_MS)
        throw new IwkitError('device-busy', `Another command has held ${file} for too long.`);
      await sleep(LOCK_RETRY_MS);
    }
    return await work();
  } finally {
    closeSync(fd);
  }
}

/** Removes the records of this namespace's departed interfaces, and killed writers' drafts. Within `whileLocked`. */
export function forgetAllBut(owners: readonly Owner[]): void {
  const folder = ensureFolder();
  const namespace = `${networkNamespaceId()}-`;
  const living = new Set(owners.map(stemOf));
  for (const name of readdirSync(folder)) {
    const [stem = ''] = name.split('.');
    if (name.endsWith('.new') || (stem.startsWith(namespace) && !living.has(stem)))
      rmSync(path.join(folder, name), { force: true });
  }
}

/** Neither a name, which the next card inherits, nor an index alone, which can be asked for. */
function stemOf({ index, wdev }: Owner): string {
  return `${networkNamespaceId()}-${index}-${wdev.toString(16)}`;
}

function fileName(kind: RecordKind<unknown>, owner: Owner): string {
  return `${stemOf(owner)}.${kind.name}.json`;
}

function read<Value>(kind: RecordKind<Value>, file: string): Value | null {
  const text = reporting(file, () => (existsSync(file) ? readFileSync(file, 'utf8') : null));
  if (text === null) return null;
  let problem = 'is damaged';
  try {
    const { version, boot, value } = JSON.parse(text) as Record<string, unknown>;
    // All numbers start again with the machine, and the runtime folder may lie on a disk.
    if (version === FORMAT_VERSION) return boot === bootId() ? kind.decode(value) : null;
    if (typeof version === 'number')
      problem = `has format ${version}, and this iwkit knows ${FORMAT_VERSION}`;
  } catch {
    // A parser's message could quote a key.
  }
  throw new IwkitError('io-error', `${file} ${problem}.`, {
    hint: 'Remove it, and make the settings again.',
  });
}

function ensureFolder(): string {
  const folder = path.join(ensureRuntimeFolder(), FOLDER);
  reporting(folder, () => {
    if (mkdirSync(folder, { recursive: true, mode: 0o755 })) chmodSync(folder, 0o755);
  });
  return folder;
}

function bootId(): string | null {
  return orNull(() => readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').trim());
}

function reporting<Result>(file: string, use: () => Result): Result {
  try {
    return use();
  } catch (cause) {
    const errno = (cause as { code: ErrnoName }).code;
    const code = errno === 'EACCES' ? 'permission-denied' : 'io-error';
    throw new IwkitError(code, `Cannot use ${file}: ${strerror(errno)}.`, { errno, cause });
  }
}
