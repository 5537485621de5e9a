/** What a cipher plug-in provides. docs/stack.md shows how to write one. */
import { EMPTY, EMPTY_VIEW } from '../../common/bytes.js';

/** One frame's turn at a cipher. The chains reuse these objects: keep no reference to one. */
export interface CipherJob<Context = unknown> {
  readonly context: Context;
  /** The memory with the frame's MAC header, and where that begins. */
  readonly header: DataView;
  readonly headerStart: number;
  readonly packetNumber: number;
  /** The text. Its trailer follows `end`: already there when it is checked, as free room when it is made. */
  readonly input: Buffer;
  readonly start: number;
  readonly end: number;
  /** Where the result goes. For encryption, this is the text itself. */
  readonly output: Buffer;
  readonly outputStart: number;
  /** The cipher's answer, after it has checked a trailer. */
  authentic: boolean;
}

/** A cipher for the body of a frame, which it puts between a security header and a trailer. */
export interface Cipher<Context = unknown> {
  readonly kind: 'data';
  readonly name: string;
  readonly keyLength: number;
  /** The fourth byte of every security header has the key ID in its top two bits. */
  readonly headerLength: number;
  readonly trailerLength: number;
  /** Packet numbers never repeat, so that a replay shows. False for WEP. */
  readonly numbered: boolean;
  /** It authenticates the MAC header, and so may carry A-MSDUs and management frames. Not WEP or TKIP. */
  readonly robust: boolean;
  /** TKIP's Michael: a check over the whole MSDU, made before it is fragmented. */
  readonly msduCheck?: MsduCheck<Context>;

  /** Called once per key, when the first frame needs it. */
  createContext(key: Buffer, options: KeyOptions): Context;
  /** The number that follows `previous`, where that is not simply the next. */
  nextPacketNumber?(previous: number): number;
  writeHeader(frame: DataView, at: number, packetNumber: number, keyId: number): void;
  /** The packet number, or `NOT_THIS_CIPHER`. */
  readHeader(frame: DataView, at: number): number;
  encrypt(jobs: readonly CipherJob<Context>[]): void;
  /** Sets `authentic` in each job, and leaves its input as it was. */
  decrypt(jobs: readonly CipherJob<Context>[]): void;
}

export interface KeyOptions {
  /** Both ends have agreed to authenticate the A-MSDU bit of QoS Control (IEEE 802.11-2020, 11.17). */
  readonly sppAmsdu?: boolean;
}

export interface MsduCheck<Context = unknown> {
  readonly length: number;
  /** The key without the part that only a sender needs. */
  receivingPart(key: Buffer): Buffer;
  /** The key as the other end of the link holds it. */
  mirror(key: Buffer): Buffer;
  append(jobs: readonly CipherJob<Context>[]): void;
  verify(jobs: readonly CipherJob<Context>[]): void;
}

/** A cipher that signs group-addressed management frames, and leaves them readable (BIP). */
export interface IntegrityCipher {
  readonly kind: 'integrity';
  readonly name: string;
  readonly keyLength: number;
  readonly micLength: number;
  /** `nonce` is the transmitter's address and the packet number. */
  computeMic(key: Buffer, nonce: Buffer, message: Buffer): Buffer;
}

export type AnyCipher = Cipher | IntegrityCipher;

export const NOT_THIS_CIPHER = -1;
export const MAX_PACKET_NUMBER = 2 ** 48 - 1;

/** The byte that all security headers share (IEEE 802.11-2020, figures 12-1, 12-7 and 12-16). */
export const KeyIdByte = { offset: 3, shift: 6, extendedIv: 0x20 } as const;

/** The chains' own, writable side of a job. */
export class ReusableJob implements CipherJob {
  context: unknown = null;
  header = EMPTY_VIEW;
  headerStart = 0;
  packetNumber = 0;
  input = EMPTY;
  start = 0;
  end = 0;
  output = EMPTY;
  outputStart = 0;
  authentic = false;

  setFrame(context: unknown, header: DataView, headerStart: number, packetNumber: number): this {
    this.context = context;
    this.header = header;
    this.headerStart = headerStart;
    this.packetNumber = packetNumber;
    this.authentic = false;
    return this;
  }

  setText(input: Buffer, start: number, end: number, output = input, outputStart = start): this {
    this.input = input;
    this.start = start;
    this.end = end;
    this.output = output;
    this.outputStart = outputStart;
    return this;
  }

  clear(): void {
    this.setFrame(null, EMPTY_VIEW, 0, 0).setText(EMPTY, 0, 0);
  }
}
