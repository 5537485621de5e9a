import { IwkitError } from '../common/errors.js';
import { EventQueue } from '../common/event-queue.js';
import { fromWireError, type Reply } from './protocol.js';

export interface CallOptions {
  /** Rejects a call with `aborted`, or ends a stream quietly. The service is told to stop the work. */
  readonly signal?: AbortSignal;
  /** For a stream: the item that takes the place of those which a stalled reader loses. */
  readonly overrun?: unknown;
}

/** The client's end of one call, from its request to its last reply. */
export class OpenCall {
  /** The result, or for a stream, its iterator. */
  readonly answer: Promise<unknown>;
  private settle!: { resolve(value: unknown): void; reject(error: IwkitError): void };
  private stream: EventQueue<unknown> | undefined;
  private ended = false;

  /** `onEnd` is called once, and is told whether it was this end that gave up. */
  constructor(
    private readonly options: CallOptions,
    private readonly onEnd: (isCancelled: boolean) => void,
  ) {
    this.answer = new Promise((resolve, reject) => (this.settle = { resolve, reject }));
    options.signal?.addEventListener('abort', this.cancel);
  }

  receive(reply: Reply): void {
    if ('item' in reply) this.stream?.push(reply.item);
    else if ('error' in reply) this.fail(fromWireError(reply.error));
    else if ('stream' in reply) {
      this.stream = new EventQueue({ ...this.options, onClose: this.cancel });
      this.settle.resolve(this.stream);
    } else {
      this.end(false);
      this.stream?.end();
      this.settle.resolve(reply.result);
    }
  }

  fail(error: IwkitError): void {
    this.end(false);
    this.stream?.end(error);
    this.settle.reject(error);
  }

  private readonly cancel = (): void => {
    if (!this.ended) this.settle.reject(cancelled());
    this.end(true);
  };

  private end(isCancelled: boolean): void {
    if (this.ended) return;
    this.ended = true;
    this.options.signal?.removeEventListener('abort', this.cancel);
    this.onEnd(isCancelled);
  }
}

export function cancelled(): IwkitError {
  return new IwkitError('aborted', 'The call was cancelled.');
}
