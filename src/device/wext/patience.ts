import { IwkitError } from '../../common/errors.js';
import { sleep } from '../../common/sleep.js';

const POLL_MS = 100;

/** Paces the polling of a driver. Many send no event when they are done, so asking again is the only way. */
export class Patience {
  private spentMs = 0;

  constructor(
    private readonly limitMs: number,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.checkSignal();
  }

  /** Waits, and gives true; or gives false at once if the time is up. */
  async pause(ms = POLL_MS): Promise<boolean> {
    if (this.spentMs >= this.limitMs) return false;
    this.spentMs += ms;
    await sleep(ms);
    this.checkSignal();
    return true;
  }

  private checkSignal(): void {
    if (this.signal?.aborted)
      throw new IwkitError('aborted', 'The call was cancelled.', { cause: this.signal.reason });
  }
}
