/** The typed face of native/ciphers. The layout of a job is that of native/ciphers/job-table.h. */
import { loadAddon } from './load.js';

/** The inner loops. Each makes or checks a tag that follows the text. */
export const Kernel = { ccm: 0, gcm: 1, wep: 2, tkip: 3, michael: 4 } as const;
export type Kernel = (typeof Kernel)[keyof typeof Kernel];

/** What the kernels may use of the processor; each includes those before it. */
export const INSTRUCTION_SETS = ['portable', 'aes-ni', 'vaes'] as const;

/** A key and its expanded forms, which the addon keeps until this object is collected, and then wipes. */
export interface NativeKey {
  readonly slot: number;
}

export interface CiphersAddon {
  /** The best that this processor has, as an index into `INSTRUCTION_SETS`. */
  readonly instructionSet: number;
  createKey(kernel: Kernel, key: Buffer, tagLength: number): NativeKey;
  run(table: Int32Array, count: number, buffers: Buffer[], sealing: boolean, instructionSet: number): void;
  crc32(bytes: Buffer, start: number, end: number): number;
}

let loaded: CiphersAddon | undefined;

export function ciphersAddon(): CiphersAddon {
  return (loaded ??= loadAddon('ciphers') as CiphersAddon);
}

export function createNativeKey(kernel: Kernel, key: Buffer, tagLength: number): NativeKey {
  return ciphersAddon().createKey(kernel, key, tagLength);
}

/** The CRC-32 of IEEE 802.3, which is the FCS of a frame. */
export function crc32(bytes: Buffer, start: number, end: number): number {
  return ciphersAddon().crc32(bytes, start, end);
}

const Word = {
  key: 0,
  source: 1,
  sourceStart: 2,
  length: 3,
  target: 4,
  targetStart: 5,
  aadLength: 6,
  authentic: 7,
} as const;
const JOB_WORDS = 20;
const JOB_BYTES = JOB_WORDS * Int32Array.BYTES_PER_ELEMENT;
/** Where a job has room for 16 bytes of nonce and 32 of additional authenticated data. */
export const JobOffset = { nonce: 32, aad: 48 } as const;
export const MAX_JOBS = 128;

/** Jobs for one kernel, written into memory that the addon reads, so that a batch costs one call. */
export class JobTable {
  private readonly words = new Int32Array(MAX_JOBS * JOB_WORDS);
  readonly view = new DataView(this.words.buffer);
  private buffers: Buffer[] = [];
  // The frames of a capture share one source and one target, which are then named once.
  private source: Buffer | null = null;
  private target: Buffer | null = null;
  private sourceIndex = 0;
  private targetIndex = 0;
  private count = 0;

  /** Adds a job, and returns where it lies in `view`, for the caller to fill in its nonce and data. */
  add(key: NativeKey, source: Buffer, start: number, end: number, target: Buffer, at: number): number {
    const { words } = this;
    const job = this.count * JOB_WORDS;
    if (source !== this.source) this.sourceIndex = this.buffers.push((this.source = source)) - 1;
    if (target !== this.target) this.targetIndex = this.buffers.push((this.target = target)) - 1;
    words[job + Word.key] = key.slot;
    words[job + Word.source] = this.sourceIndex;
    words[job + Word.sourceStart] = start;
    words[job + Word.length] = end - start;
    words[job + Word.target] = this.targetIndex;
    words[job + Word.targetStart] = at;
    words[job + Word.aadLength] = 0;
    return this.count++ * JOB_BYTES;
  }

  /** Of the job that was added last. */
  setAadLength(length: number): void {
    this.words[(this.count - 1) * JOB_WORDS + Word.aadLength] = length;
  }

  /** Runs the jobs and empties the table; `isAuthentic` answers until the next one is added. */
  run(sealing: boolean, instructionSet = ciphersAddon().instructionSet): void {
    const { count, buffers } = this;
    this.count = 0;
    this.buffers = [];
    this.source = this.target = null;
    ciphersAddon().run(this.words, count, buffers, sealing, instructionSet);
  }

  isAuthentic(index: number): boolean {
    return this.words[index * JOB_WORDS + Word.authentic] === 1;
  }
}
