import { IwkitError } from '../common/errors.js';

export interface Outcome<Result> {
  readonly resolve: (result: Result) => void;
  readonly reject: (error: IwkitError) => void;
  /** Runs `undo` when the wait ends, however it does. */
  readonly onEnd: (undo: () => void) => void;
}

/** Called when a wait begins; what it returns is called when the wait ends. A virtual clock runs in between. */
export type WaitObserver = () => () => void;

/** The scans and joins that callers are waiting for, which must all end if the radio or the interface does. */
export class Waits {
  private readonly open = new Set<(error: IwkitError) => void>();

  constructor(private readonly observer?: WaitObserver) {}

  for<Result>(signal: AbortSignal | undefined, begin: (outcome: Outcome<Result>) => void): Promise<Result> {
    return new Promise((resolve, reject) => {
      const undoings: (() => void)[] = [];
      const end = (): void => {
        for (const undo of undoings.splice(0)) undo();
      };
      const succeed = (result: Result): void => {
        end();
        resolve(result);
      };
      const fail = (error: IwkitError): void => {
        end();
        reject(error);
      };
      const abort = (): void => fail(new IwkitError('aborted', 'The call was cancelled.'));
      if (signal?.aborted) {
        abort();
        return;
      }

      signal?.addEventListener('abort', abort);
      this.open.add(fail);
      undoings.push(
        () => signal?.removeEventListener('abort', abort),
        () => this.open.delete(fail),
      );
      if (this.observer) undoings.push(this.observer());
      try {
        begin({ resolve: succeed, reject: fail, onEnd: (undo) => undoings.push(undo) });
      } catch (error) {
        fail(error as IwkitError);
      }
    });
  }

  failAll(error: IwkitError): void {
    for (const fail of [...this.open]) fail(error);
  }
}
