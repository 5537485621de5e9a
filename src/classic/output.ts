import { fstatSync, writeSync } from 'node:fs';

/**
 * Bytes in a string, one to a character (latin1). The classic commands know no encoding, so their
 * arguments and their output are all of this kind.
 */
export type ByteText = string;

export interface Output {
  out(text: ByteText): void;
  err(text: ByteText): void;
  /** Advice for a person, as ordinary text. Programs never see it: it is written to a terminal only. */
  hint(text: string): void;
  flush(): void;
}

/** Ends the command: nobody reads its output any more. */
export class ClosedPipe extends Error {}

export const byteText = (text: Buffer | string): ByteText => Buffer.from(text).toString('latin1');
export const bytesOf = (text: ByteText): Buffer => Buffer.from(text, 'latin1');

const STDOUT = 1;
const STDERR = 2;
const FULL_PIPE_PAUSE_MS = 2;

/** Buffers as C's stdio does. It avoids process.stdout, which takes longer to set up than a command runs. */
export function standardOutput(): Output {
  const unbuffered = isTerminal(STDOUT);
  let waiting = '';
  const flush = (): void => {
    const text = waiting;
    waiting = '';
    writeAll(STDOUT, bytesOf(text));
  };
  return {
    out(text) {
      waiting += text;
      if (unbuffered) flush();
    },
    err: (text) => writeAll(STDERR, bytesOf(text)),
    hint(text) {
      if (isTerminal(STDERR)) writeAll(STDERR, Buffer.from(`Hint: ${text}\n`));
    },
    flush,
  };
}

/** /dev/null passes for one too, where it does no harm; node:tty would tell them apart, but loads slowly. */
function isTerminal(fd: number): boolean {
  return fstatSync(fd).isCharacterDevice();
}

function writeAll(fd: number, bytes: Buffer): void {
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(fd, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EPIPE') throw new ClosedPipe();
      // Like the originals, say nothing of a full disk or a descriptor that cannot be written.
      if (code !== 'EAGAIN') return;
      // Another user of the pipe has made it non-blocking, and its reader is slow.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FULL_PIPE_PAUSE_MS);
    }
  }
}
