/** What the service and its clients say to each other: one JSON object a line. See docs/service.md. */
import { IwkitError, isErrorCode, isIwkitError, type ErrnoName } from '../common/errors.js';

export const PROTOCOL_VERSION = 1;
/** The largest request is a scenario, the largest reply a scan of a full list. */
export const MAX_MESSAGE_BYTES = 16 * 1024 * 1024;

export type Request =
  | { readonly id: number; readonly call: string; readonly params?: unknown }
  | { readonly id: number; readonly cancel: true };

/** The service speaks first. The shape of this message is the same in every version. */
export interface Greeting {
  readonly protocol: number;
  readonly pid: number;
}

/** A call ends with `result` or `error`. A `stream` goes on with any number of `item`s before that. */
export type Reply = { readonly id: number } & (
  | { readonly result: unknown }
  | { readonly error: WireError }
  | { readonly stream: true }
  | { readonly item: unknown }
);

export interface WireError {
  readonly code: string;
  readonly message: string;
  readonly errno: ErrnoName;
  readonly hint?: string;
}

const NEWLINE = 0x0a;

export function encodeMessage(message: Request | Greeting | Reply): string {
  return `${JSON.stringify(message, tagged)}\n`;
}

/** JSON has neither bytes nor 64-bit numbers. `this[key]` is the value before Buffer's toJSON got at it. */
function tagged(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  if (Buffer.isBuffer(original)) return { $bytes: original.toString('base64') };
  return typeof value === 'bigint' ? { $bigint: value.toString() } : value;
}

function untagged(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if ('$bytes' in value && typeof value.$bytes === 'string') return Buffer.from(value.$bytes, 'base64');
  // Converting digits takes quadratic time, hence the limit.
  if ('$bigint' in value && typeof value.$bigint === 'string' && /^-?\d{1,20}$/.test(value.$bigint))
    return BigInt(value.$bigint);
  return value;
}

/** Cuts a byte stream into messages. After it has thrown, the stream is beyond repair. */
export class MessageReader {
  private pieces: Buffer[] = [];
  private length = 0;

  *read(chunk: Buffer): Generator<object> {
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, start)) {
      this.keep(chunk.subarray(start, end));
      start = end + 1;
      yield this.takeMessage();
    }
    if (start < chunk.length) this.keep(chunk.subarray(start));
  }

  private keep(piece: Buffer): void {
    this.length += piece.length;
    if (this.length > MAX_MESSAGE_BYTES)
      throw new IwkitError('limit-exceeded', `A message is longer than ${MAX_MESSAGE_BYTES} bytes.`);
    this.pieces.push(piece);
  }

  private takeMessage(): object {
    const line = Buffer.concat(this.pieces).toString();
    this.pieces = [];
    this.length = 0;
    try {
      const message: unknown = JSON.parse(line, untagged);
      if (typeof message === 'object' && message !== null) return message;
    } catch {
      // The parser's own message quotes the input, which may hold a key.
    }
    throw new IwkitError('protocol-mismatch', 'A message is not a JSON object.');
  }
}

export function asRequest(message: object): Request {
  if ('id' in message && Number.isSafeInteger(message.id)) {
    if ('cancel' in message ? message.cancel === true : 'call' in message && typeof message.call === 'string')
      return message as Request;
  }
  throw new IwkitError('protocol-mismatch', 'A request needs an `id`, and either `call` or `cancel`.');
}

export function toWireError(error: unknown): WireError {
  const known = isIwkitError(error)
    ? error
    : new IwkitError('service-failed', `The iwkit service met an unexpected error: ${String(error)}`);
  return { code: known.code, message: known.message, errno: known.errno, hint: known.hint };
}

export function fromWireError({ code, message, errno, hint }: WireError): IwkitError {
  return new IwkitError(isErrorCode(code) ? code : 'service-failed', message, { errno, hint });
}
