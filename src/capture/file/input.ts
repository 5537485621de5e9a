import { closeSync, constants, fstatSync, openSync, type Stats } from 'node:fs';
import { Socket } from 'node:net';
import { isatty } from 'node:tty';
import { IwkitError } from '../../common/errors.js';
import { chunkSource, fileSource, type ByteSource } from './byte-source.js';
import { STANDARD_STREAM, fileError, shownName } from './file-errors.js';

/** A file's name, `-` for standard input, or the bytes themselves, at once or piece by piece. */
export type CaptureSource = string | Uint8Array | AsyncIterable<Uint8Array>;

const STANDARD_INPUT = 0;

/** An open capture, as bytes that may still be compressed. */
export class CaptureInput {
  bytesRead = 0;
  /** Ends the read that is under way, if the wait could be endless. */
  private interrupt: (() => void) | undefined;
  private reading: Promise<unknown> | undefined;
  private hasEnded = false;

  private constructor(
    readonly name: string,
    /** Null for a pipe or a stream, which goes on until its writer stops. */
    readonly sizeBytes: number | null,
    private readonly source: ByteSource,
    private readonly release?: () => unknown,
    readonly stats?: Stats,
  ) {}

  /** Opens the source for the length of `use`. */
  static async lend<Result>(
    source: CaptureSource,
    use: (input: CaptureInput) => Promise<Result>,
  ): Promise<Result> {
    const input = CaptureInput.open(source);
    return use(input).finally(() => input.close());
  }

  private static open(source: CaptureSource): CaptureInput {
    if (source instanceof Uint8Array)
      return new CaptureInput('the capture', source.length, chunkSource([source].values()));
    if (typeof source !== 'string') {
      const chunks = source[Symbol.asyncIterator]();
      // A generator returns only after its next chunk, so nothing may wait for that.
      const release = (): unknown => chunks.return?.().catch(() => undefined);
      return new CaptureInput('the capture', null, chunkSource(chunks), release);
    }
    if (source === STANDARD_STREAM) return CaptureInput.ofDescriptor('standard input', STANDARD_INPUT);
    try {
      // Opening a named pipe would block until it has a writer, and no signal could end that.
      const descriptor = openSync(source, constants.O_RDONLY | constants.O_NONBLOCK);
      return CaptureInput.ofDescriptor(shownName(source), descriptor);
    } catch (error) {
      throw fileError('read', shownName(source), error);
    }
  }

  private static ofDescriptor(name: string, fd: number): CaptureInput {
    const stats = fstatSync(fd);
    if (stats.isFIFO() || stats.isSocket()) {
      const pipe = fd === STANDARD_INPUT ? process.stdin : new Socket({ fd, writable: false });
      return new CaptureInput(name, null, chunkSource(pipe[Symbol.asyncIterator]()), () => pipe.destroy());
    }
    const release = (): void => (fd === STANDARD_INPUT ? undefined : closeSync(fd));
    const unfit = isatty(fd) ? 'a terminal' : stats.isDirectory() ? 'a directory' : null;
    if (!unfit) return new CaptureInput(name, stats.size, fileSource(fd), release, stats);
    release();
    throw new IwkitError('invalid-argument', `Cannot read ${name}: it is ${unfit}, not a capture.`, {
      hint: 'Name a pcap or pcapng file, or pipe one in.',
    });
  }

  readonly read: ByteSource = async (into) => {
    if (this.hasEnded) return 0;
    const reading = new Promise<number>((resolve, reject) => {
      if (this.sizeBytes === null) this.interrupt = () => resolve(0);
      this.source(into).then(resolve, reject);
    });
    this.reading = reading;
    try {
      const length = await reading;
      this.bytesRead += length;
      return length;
    } catch (error) {
      throw fileError('read', this.name, error);
    }
  };

  /** Makes the input end here. */
  end(): void {
    this.hasEnded = true;
    this.interrupt?.();
  }

  private async close(): Promise<void> {
    this.end();
    await Promise.allSettled([this.reading]);
    this.release?.();
  }
}
