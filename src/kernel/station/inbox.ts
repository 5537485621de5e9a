import type { Clock } from '../../common/clock.js';
import type { MlmeEvent } from '../nl80211/mlme-events.js';

/** Far more than a handshake brings. Beyond it somebody is flooding us with frames. */
const MAX_WAITING = 256;

/** The events of one link, for code that reads as the steps of a join do: ask, and wait for the answer. */
export class Inbox {
  private readonly waiting: MlmeEvent[] = [];
  private wake: (() => void) | undefined;
  private failure: Error | undefined;

  constructor(private readonly clock: Clock) {}

  push(event: MlmeEvent): void {
    if (this.waiting.length >= MAX_WAITING && 'frame' in event) return;
    this.waiting.push(event);
    this.wake?.();
  }

  /** From now on, `take` throws. */
  close(failure: Error): void {
    this.failure ??= failure;
    this.wake?.();
  }

  /** The first event, or the first that `wanted` picks while the others stay. Null at the deadline. */
  async take(
    deadlineMs: number | null,
    wanted: (event: MlmeEvent) => boolean = () => true,
  ): Promise<MlmeEvent | null> {
    while (true) {
      if (this.failure) throw this.failure;
      const index = this.waiting.findIndex(wanted);
      if (index >= 0) return this.waiting.splice(index, 1)[0] ?? null;
      if (deadlineMs !== null && this.clock.nowMs() >= deadlineMs) return null;
      await this.sleep(deadlineMs);
    }
  }

  private sleep(deadlineMs: number | null): Promise<void> {
    return new Promise((resolve) => {
      const timer =
        deadlineMs === null ? undefined : this.clock.after(deadlineMs - this.clock.nowMs(), resolve);
      this.wake = () => {
        timer?.cancel();
        resolve();
      };
    });
  }
}
