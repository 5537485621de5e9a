import { read } from 'node:fs';
import { promisify } from 'node:util';
import { createGunzip } from 'node:zlib';
import { Damage } from './record.js';

/** Fills the front of `into` with what is at hand, waiting only if that is nothing. Zero is the end. */
export type ByteSource = (into: Buffer) => Promise<number>;

const GZIP_CHUNK_LENGTH = 256 * 1024;
const readDescriptor = promisify(read);

/** The copying is done on Node's thread pool, so that it overlaps with the caller's work. */
export function fileSource(descriptor: number): ByteSource {
  return async (into) => (await readDescriptor(descriptor, into, 0, into.length, null)).bytesRead;
}

export function chunkSource(chunks: AsyncIterator<Uint8Array> | Iterator<Uint8Array>): ByteSource {
  let rest: Uint8Array = Buffer.alloc(0);
  return async (into) => {
    while (rest.length === 0) {
      const next = await chunks.next();
      if (next.done) return 0;
      rest = next.value;
    }
    const taken = rest.subarray(0, into.length);
    into.set(taken);
    rest = rest.subarray(taken.length);
    return taken.length;
  };
}

/** The first `length` bytes, or all if there are fewer, and a source that still begins with them. */
export async function peek(source: ByteSource, length: number): Promise<[head: Buffer, whole: ByteSource]> {
  const head = Buffer.alloc(length);
  let filled = 0;
  for (let got = -1; got !== 0 && filled < length; filled += got) got = await source(head.subarray(filled));
  const replay = chunkSource([head.subarray(0, filled)].values());
  return [head.subarray(0, filled), async (into) => (await replay(into)) || source(into)];
}

/** A stream that stops short ends like any other, after all that it holds, and calls `onCut`. */
export function gunzipSource(compressed: ByteSource, onCut: () => void): ByteSource {
  const gunzip = createGunzip({ chunkSize: GZIP_CHUNK_LENGTH });
  let wake = (): void => undefined;
  for (const event of ['readable', 'error', 'close']) gunzip.on(event, () => wake());

  async function feed(): Promise<void> {
    const chunk = Buffer.allocUnsafeSlow(GZIP_CHUNK_LENGTH);
    for (let length; !gunzip.destroyed && (length = await compressed(chunk)) > 0;)
      await new Promise((resolve) => gunzip.write(chunk.subarray(0, length), resolve));
    gunzip.end();
  }

  // The stream's own iterator would throw away what was inflated just before an error.
  async function* inflated(): AsyncGenerator<Buffer> {
    feed().catch((error: unknown) => gunzip.destroy(error as Error));
    while (true) {
      const chunk = gunzip.read() as Buffer | null;
      if (chunk) yield chunk;
      else if (gunzip.destroyed) break;
      else await new Promise<void>((resolve) => (wake = resolve));
    }
    const error: NodeJS.ErrnoException | null = gunzip.errored;
    if (error?.code === 'Z_BUF_ERROR') onCut();
    else if (error?.code?.startsWith('Z_')) throw new Damage(`its gzip data is corrupt (${error.message})`);
    else if (error) throw error;
  }
  return chunkSource(inflated());
}
