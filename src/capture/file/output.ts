import { randomBytes } from 'node:crypto';
import fs, { constants, type Stats } from 'node:fs';
import path from 'node:path';
import { isatty } from 'node:tty';
import { promisify } from 'node:util';
import { IwkitError, isIwkitError } from '../../common/errors.js';
import { STANDARD_STREAM, fileError, shownName } from './file-errors.js';

const STANDARD_OUTPUT = 1;
/** Captures hold people's traffic. */
const OWNER_ONLY = 0o600;
const SHARED_FOLDER = 0o1002;

const openFile = promisify(fs.open);
const writeDescriptor = promisify(fs.write);

/**
 * Where a capture is written. A new file grows in place, for others to follow. One that exists is
 * replaced only by `commit`, so that a failed run leaves it as it was. Pipes and devices are written to.
 */
export class CaptureOutput {
  private isOpen = true;
  /** The length of the writes that went through whole. */
  private wholeLength = 0;

  private constructor(
    readonly name: string,
    private readonly descriptor: number,
    /** The file that this run has made. */
    private readonly created?: string,
    private readonly replaces?: string,
  ) {}

  /** `input` is the file that is being read, which must come to no harm. */
  static async open(file: string, input?: Stats): Promise<CaptureOutput> {
    const name = file === STANDARD_STREAM ? 'standard output' : shownName(file);
    try {
      if (file === STANDARD_STREAM) {
        refuseTerminal();
        refuseInput(name, fs.fstatSync(STANDARD_OUTPUT), input);
        return new CaptureOutput(name, STANDARD_OUTPUT);
      }
      return await CaptureOutput.openPath(name, file, input);
    } catch (error) {
      throw fileError('write', name, error);
    }
  }

  /** One look at the entry decides, so that a file which is swapped for a link meanwhile is not followed. */
  private static async openPath(name: string, file: string, input?: Stats): Promise<CaptureOutput> {
    const entry = fs.lstatSync(file, { throwIfNoEntry: false });
    if (!entry) return new CaptureOutput(name, await openFile(file, 'wx', OWNER_ONLY), file);
    if (!entry.isFile()) refusePlanted(name, file, entry);
    const existing = entry.isSymbolicLink() ? fs.statSync(file) : entry;
    refuseInput(name, existing, input);
    if (!existing.isFile()) return new CaptureOutput(name, await openFile(file, constants.O_WRONLY));

    const target = entry.isSymbolicLink() ? fs.realpathSync(file) : file;
    fs.accessSync(target, constants.W_OK);
    const draft = path.join(path.dirname(target), `iwkit-${randomBytes(4).toString('hex')}.part`);
    return new CaptureOutput(name, await openFile(draft, 'wx', OWNER_ONLY), draft, target);
  }

  get isReplacing(): boolean {
    return this.replaces !== undefined;
  }

  /** One write at a time. `bytes` must stay as they are until it has settled. */
  async write(bytes: Buffer): Promise<void> {
    try {
      for (let done = 0; done < bytes.length;) done += await this.writeSome(bytes.subarray(done));
      this.wholeLength += bytes.length;
    } catch (error) {
      throw fileError('write', this.name, error);
    }
  }

  private async writeSome(bytes: Buffer): Promise<number> {
    try {
      return (await writeDescriptor(this.descriptor, bytes)).bytesWritten;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
    }
    // Standard output is a pipe that does not block, and it is full. Node's stream knows how to wait.
    return new Promise((resolve, reject) =>
      process.stdout.write(bytes, (error) => (error ? reject(error) : resolve(bytes.length))),
    );
  }

  commit(): void {
    try {
      this.close();
      if (this.created && this.replaces) fs.renameSync(this.created, this.replaces);
    } catch (error) {
      this.discard();
      throw fileError('write', this.name, error);
    }
  }

  /** Ends a failed run, and keeps its whole writes without replacing anything. The hint says where. */
  salvage(failure: IwkitError): IwkitError {
    if (this.created) fs.ftruncateSync(this.descriptor, this.wholeLength);
    this.close();
    if (!this.created) return failure;
    const hint = [`What came before is in ${shownName(this.created)}.`, failure.hint ?? []].flat().join(' ');
    return new IwkitError(failure.code, failure.message, {
      hint,
      errno: failure.errno,
      cause: failure.cause,
    });
  }

  /** Ends a failed run, and leaves nothing of it. */
  discard(): void {
    if (this.created) fs.rmSync(this.created, { force: true });
    this.close();
  }

  private close(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    if (this.descriptor !== STANDARD_OUTPUT) fs.closeSync(this.descriptor);
  }
}

/** The program at the other end of a pipe has seen enough, as `head` does. That is no failure. */
export function hasReaderLeft(error: unknown): boolean {
  return isIwkitError(error) && error.errno === 'EPIPE';
}

function refuseTerminal(): void {
  if (!isatty(STANDARD_OUTPUT)) return;
  throw new IwkitError('invalid-argument', 'Standard output is a terminal, and a capture is not text.', {
    hint: 'Name a file, or pipe it into a program such as `tshark -r -`.',
  });
}

function refuseInput(name: string, output: Stats, input: Stats | undefined): void {
  if (!input?.isFile() || output.dev !== input.dev || output.ino !== input.ino) return;
  throw new IwkitError('invalid-argument', `Cannot write ${name}: it is the same file as the input.`, {
    hint: 'Give the output another name.',
  });
}

/** In a folder such as /tmp, anybody can leave a link or a pipe for root to write into. */
function refusePlanted(name: string, file: string, entry: Stats): void {
  const folder = fs.statSync(path.dirname(file));
  const isShared = (folder.mode & SHARED_FOLDER) === SHARED_FOLDER;
  if (!isShared || entry.uid === process.geteuid?.() || entry.uid === folder.uid) return;
  throw new IwkitError('unsafe-path', `Cannot write ${name}: another user has put it in a shared folder.`, {
    hint: 'Give the output another name.',
  });
}
