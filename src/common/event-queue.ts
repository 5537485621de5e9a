/** A reader that is this far behind has stalled; keeping more for it would only use up memory. */
const MAX_WAITING = 4096;

export interface EventQueueOptions<Event> {
  readonly signal?: AbortSignal;
  /** Called once, when the reader has left or the queue has ended: stop pushing. */
  readonly onClose?: () => void;
  /** Takes the place of the events that a stalled reader loses. */
  readonly overrun?: Event;
}

/** Turns pushed events into an async iterator. Aborting ends the loop quietly, after what came before it. */
export class EventQueue<Event> implements AsyncIterableIterator<Event> {
  private readonly waiting: Event[] = [];
  private readonly readers: (() => void)[] = [];
  private ended = false;
  private failure: Error | undefined;

  constructor(private readonly options: EventQueueOptions<Event> = {}) {
    // The owner is still being set up, and may not be ready for onClose yet.
    if (options.signal?.aborted) queueMicrotask(this.abort);
    else options.signal?.addEventListener('abort', this.abort);
  }

  push(event: Event): void {
    if (this.ended) return;
    const { overrun } = this.options;
    if (this.waiting.length < MAX_WAITING) this.waiting.push(event);
    else if (overrun !== undefined && this.waiting.at(-1) !== overrun) this.waiting.push(overrun);
    this.readers.shift()?.();
  }

  /** The reader gets what is waiting, and then `failure` if there is one. */
  end(failure?: Error): void {
    if (this.ended) return;
    this.ended = true;
    this.failure = failure;
    this.options.signal?.removeEventListener('abort', this.abort);
    this.options.onClose?.();
    for (const wake of this.readers.splice(0)) wake();
  }

  async next(): Promise<IteratorResult<Event, undefined>> {
    while (this.waiting.length === 0 && !this.ended)
      await new Promise<void>((wake) => this.readers.push(wake));
    if (this.waiting.length > 0) return { done: false, value: this.waiting.shift() as Event };
    const { failure } = this;
    this.failure = undefined;
    if (failure) throw failure;
    return { done: true, value: undefined };
  }

  async return(): Promise<IteratorResult<Event, undefined>> {
    this.waiting.length = 0;
    this.end();
    return { done: true, value: undefined };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  private readonly abort = (): void => this.end();
}
