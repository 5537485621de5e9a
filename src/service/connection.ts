import { once } from 'node:events';
import type { Duplex } from 'node:stream';
import { IwkitError } from '../common/errors.js';
import {
  MessageReader,
  PROTOCOL_VERSION,
  asRequest,
  encodeMessage,
  toWireError,
  type Reply,
  type Request,
} from './protocol.js';

export const MAX_OPEN_CALLS = 1024;
const TOO_MANY_CALLS = `A client may have ${MAX_OPEN_CALLS} calls open at once.`;
/** The id of an error that belongs to no call, and after which the service hangs up. */
const NO_CALL = 0;

export interface Dispatcher {
  dispatch(call: string, params: unknown, signal: AbortSignal): Promise<unknown>;
  /** Keeps the service running until the returned function is called. */
  hold(): () => void;
}

/** The service's end of one client. Whatever the client does, it can cost only its own connection. */
export class Connection {
  private readonly reader = new MessageReader();
  private readonly calls = new Map<number, AbortController>();

  constructor(
    private readonly socket: Duplex,
    private readonly dispatcher: Dispatcher,
  ) {
    // Each open stream may be waiting for the socket to drain.
    socket.setMaxListeners(0);
    socket.on('data', (chunk: Buffer) => this.receive(chunk));
    socket.on('drain', () => socket.resume());
    socket.on('error', () => this.close());
    socket.on('close', () => this.close());
    socket.write(encodeMessage({ protocol: PROTOCOL_VERSION, pid: process.pid }));
  }

  close(): void {
    this.socket.destroy();
    for (const call of this.calls.values()) call.abort();
  }

  private receive(chunk: Buffer): void {
    try {
      for (const message of this.reader.read(chunk)) this.handle(asRequest(message));
    } catch (error) {
      this.send({ id: NO_CALL, error: toWireError(error) });
      this.close();
    }
  }

  private handle(request: Request): void {
    const { id } = request;
    if ('cancel' in request) this.calls.get(id)?.abort();
    else if (this.calls.has(id)) throw new IwkitError('protocol-mismatch', `Call ${id} is still open.`);
    else if (this.calls.size < MAX_OPEN_CALLS) void this.answer(id, request.call, request.params);
    else this.send({ id, error: toWireError(new IwkitError('limit-exceeded', TOO_MANY_CALLS)) });
  }

  private async answer(id: number, call: string, params: unknown): Promise<void> {
    const controller = new AbortController();
    const release = this.dispatcher.hold();
    this.calls.set(id, controller);
    try {
      const result = await this.dispatcher.dispatch(call, params, controller.signal);
      if (isStream(result)) await this.pump(id, result, controller.signal);
      this.send({ id, result: isStream(result) ? undefined : result });
    } catch (error) {
      this.send({ id, error: toWireError(error) });
    } finally {
      this.calls.delete(id);
      release();
    }
  }

  /** Reads no faster than the client does, so that the source's own bounded queue takes the loss. */
  private async pump(id: number, items: AsyncIterable<unknown>, signal: AbortSignal): Promise<void> {
    this.send({ id, stream: true });
    for await (const item of items) {
      this.send({ id, item });
      if (this.socket.writableNeedDrain) await once(this.socket, 'drain', { signal }).catch(() => undefined);
      if (signal.aborted) return;
    }
  }

  /** A client that does not read its replies is not listened to until it does. */
  private send(reply: Reply): void {
    if (this.socket.writable && !this.socket.write(encodeMessage(reply))) this.socket.pause();
  }
}

function isStream(result: unknown): result is AsyncIterable<unknown> {
  return typeof result === 'object' && result !== null && Symbol.asyncIterator in result;
}
