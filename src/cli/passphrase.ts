/** Passphrases from files and from the keyboard, so that they need not appear in a process list. */
import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileError } from '../capture/file/file-errors.js';
import { IwkitError, isIwkitError } from '../common/errors.js';
import { withoutEncoding } from '../common/saved-text.js';

const MAX_FILE_BYTES = 4096;

/** The one line of text in a file, or with `-`, in standard input. Spaces in it count. */
export async function readPassphraseFile(file: string): Promise<Buffer> {
  if (file === '-' && process.stdin.isTTY) return askPassphrase('Passphrase: ');
  const source = file === '-' ? 'standard input' : file;
  const refuse = (problem: string): IwkitError =>
    new IwkitError('invalid-passphrase', `Cannot take a passphrase from ${source}: ${problem}.`, {
      hint: 'It must hold the passphrase on one line, and nothing else.',
    });

  const saved = await readStart(file, source);
  if (saved.length > MAX_FILE_BYTES) throw refuse(`it is longer than ${MAX_FILE_BYTES} bytes`);
  // Latin-1 carries every byte through the split unchanged.
  const lines = withoutEncoding(saved)
    .toString('latin1')
    .split(/[\r\n]/)
    .filter((line) => /[^ \t]/.test(line));
  const [line] = lines;
  if (line === undefined) throw refuse('it is empty');
  if (line.includes('\0')) throw refuse('it is not text');
  if (lines.length > 1) throw refuse(`it has ${lines.length} lines`);
  return Buffer.from(line, 'latin1');
}

/** Stops soon after the limit, since the file may be endless. */
async function readStart(file: string, source: string): Promise<Buffer> {
  let saved = Buffer.alloc(0);
  try {
    for await (const chunk of file === '-' ? process.stdin : createReadStream(file)) {
      saved = Buffer.concat([saved, chunk as Buffer]);
      if (saved.length > MAX_FILE_BYTES) break;
    }
  } catch (cause) {
    throw fileError('read', source, cause);
  }
  return saved;
}

/** Asks on the terminal, and shows nothing of what is typed. */
export function askPassphrase(prompt: string): Promise<Buffer> {
  // With no output to echo to, readline still does the line editing, and restores the terminal.
  const keyboard = createInterface({ input: process.stdin, terminal: true, historySize: 0 });
  process.stderr.write(prompt);
  return new Promise((resolve, reject) => {
    keyboard.once('line', (line) => {
      if (line !== '') resolve(Buffer.from(line));
      keyboard.close();
    });
    keyboard.once('close', () => {
      process.stderr.write('\n');
      reject(new IwkitError('aborted', 'No passphrase was typed.'));
    });
  });
}

/** A blank at either end may belong to a passphrase, so it is kept. If that was a mistake, the error says so. */
export function explainBlanks(error: unknown, passphrase: Buffer | undefined): unknown {
  const hasBlankEnd = /^[ \t]|[ \t]$/.test(passphrase?.toString('latin1') ?? '');
  if (!hasBlankEnd || !isIwkitError(error, 'wrong-passphrase', 'invalid-passphrase')) return error;
  return new IwkitError(error.code, error.message, {
    hint: 'It begins or ends with a space or a tab, which counts as part of it.',
  });
}
