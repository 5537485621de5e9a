import { grouped } from '../../common/counting.js';
import { IwkitError } from '../../common/errors.js';
import { gunzipSource, peek, type ByteSource } from './byte-source.js';
import type { CaptureInput } from './input.js';
import { PcapParser, isPcap } from './pcap-parser.js';
import { PcapngParser, isPcapng } from './pcapng-parser.js';
import { Damage, MAX_UNIT_LENGTH, NEEDS_MORE, type RecordListener, type RecordParser } from './record.js';

const CHUNK_LENGTH = 1024 * 1024;
/** Each chunk has room in front of it for the unfinished record of the chunk before. */
const SLOT_LENGTH = MAX_UNIT_LENGTH + CHUNK_LENGTH;
/** One slot is being read into while the other is worked on. */
const MEMORY_LENGTH = 2 * SLOT_LENGTH;

const MAGIC_LENGTH = 4;
const GZIP_MAGIC = '1f8b';
const FOREIGN_FORMATS: readonly [magic: string, kind: string, hint: string][] = [
  ['28b52ffd', 'compressed with zstd', 'Pipe it in through `zstdcat`, and name - as the capture.'],
  ['fd377a58', 'compressed with xz', 'Pipe it in through `xzcat`, and name - as the capture.'],
  ['425a68', 'compressed with bzip2', 'Pipe it in through `bzcat`, and name - as the capture.'],
  ['04224d18', 'compressed with lz4', 'Pipe it in through `lz4cat`, and name - as the capture.'],
  ['504b0304', 'a zip archive', 'Unpack it first.'],
];

export interface ChunkListener extends RecordListener {
  /** Every record at hand has been announced. Their bytes are overwritten once this has settled. */
  onChunkEnd(): Promise<void> | void;
}

/** Reads a pcap or pcapng, gzipped or not. `isCut` tells that it stops in the middle of a record. */
export async function readRecords(input: CaptureInput, listener: ChunkListener): Promise<{ isCut: boolean }> {
  const reader = new RecordReader(input.name, listener);
  try {
    await reader.read(input.read);
    return { isCut: reader.isCut };
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
    await listener.onChunkEnd();
    const place = `damage at byte ${grouped(reader.position)}`;
    throw new IwkitError('bad-capture', `Cannot read ${input.name}: ${error.message} (${place}).`);
  }
}

class RecordReader {
  /** Of the next unit, in the uncompressed file. */
  position = 0;
  isCut = false;
  private readonly memory = Buffer.allocUnsafeSlow(MEMORY_LENGTH);

  constructor(
    private readonly name: string,
    private readonly listener: ChunkListener,
  ) {}

  async read(raw: ByteSource): Promise<void> {
    let [magic, source] = await peek(raw, MAGIC_LENGTH);
    if (magic.toString('hex').startsWith(GZIP_MAGIC)) {
      const inflated = gunzipSource(source, () => (this.isCut = true));
      [magic, source] = await peek(inflated, MAGIC_LENGTH);
    }
    await this.pump(source, this.parserFor(magic));
    if (this.position === 0) throw new Damage('it ends inside its header');
  }

  private parserFor(magic: Buffer): RecordParser {
    if (magic.length === 0) throw new IwkitError('bad-capture', `Cannot read ${this.name}: it is empty.`);
    if (magic.length === MAGIC_LENGTH) {
      if (isPcap(magic)) return new PcapParser(this.memory, this.listener);
      if (isPcapng(magic)) return new PcapngParser(this.memory, this.listener);
    }
    const [, kind, hint] = FOREIGN_FORMATS.find(([known]) => magic.toString('hex').startsWith(known)) ?? [];
    throw new IwkitError(
      'bad-capture',
      `Cannot read ${this.name}: it is ${kind ? `${kind}, ` : ''}not a pcap or pcapng capture.`,
      { hint: hint ?? "If it is a capture in another format, Wireshark's `editcap` converts it." },
    );
  }

  private async pump(source: ByteSource, parser: RecordParser): Promise<void> {
    const { memory } = this;
    const fill = (at: number): Promise<number> => {
      const filling = source(memory.subarray(at, at + CHUNK_LENGTH));
      // Its failure counts when its turn comes, and not at all if the run ends before.
      filling.catch(() => undefined);
      return filling;
    };
    let chunk = MAX_UNIT_LENGTH;
    /** What is left of the chunk before. It is negative while a block is being skipped. */
    let leftOver = 0;
    for (let filling = fill(chunk), length; (length = await filling) > 0;) {
      const nextChunk = (chunk + SLOT_LENGTH) % MEMORY_LENGTH;
      filling = fill(nextChunk);
      const end = chunk + length;
      leftOver = end - this.parse(parser, chunk - leftOver, end);
      await this.listener.onChunkEnd();
      if (leftOver > 0) memory.copyWithin(nextChunk - leftOver, end - leftOver, end);
      chunk = nextChunk;
    }
    if (leftOver !== 0) this.isCut = true;
  }

  /** Returns where the first unread unit starts. */
  private parse(parser: RecordParser, start: number, end: number): number {
    let at = start;
    try {
      for (let length; (length = parser.step(at, end)) !== NEEDS_MORE;) at += length;
      return at;
    } finally {
      this.position += at - start;
    }
  }
}
