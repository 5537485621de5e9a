export interface Timer {
  /** Does nothing once the timer has fired. */
  cancel(): void;
}

/** The time, as the stack and the simulated air are handed it. It never goes back. */
export interface Clock {
  nowMs(): number;
  /** Calls `action` once, and never before the caller has returned. */
  after(delayMs: number, action: () => void): Timer;
}

/** Node's timers count whole milliseconds; a shorter wait is better cut than stretched. */
const TIMER_RESOLUTION_MS = 1;

export const systemClock: Clock = {
  nowMs: () => performance.now(),
  after(delayMs, action) {
    if (delayMs < TIMER_RESOLUTION_MS) {
      const immediate = setImmediate(action);
      return { cancel: () => clearImmediate(immediate) };
    }
    const timeout = setTimeout(action, Math.ceil(delayMs));
    return { cancel: () => clearTimeout(timeout) };
  },
};

/** A timer that is set again and again: each setting replaces the one before. */
export class Alarm {
  private timer: Timer | undefined;

  constructor(private readonly clock: Clock) {}

  get isSet(): boolean {
    return this.timer !== undefined;
  }

  set(delayMs: number, action: () => void): void {
    this.clear();
    this.timer = this.clock.after(delayMs, () => {
      this.timer = undefined;
      action();
    });
  }

  clear(): void {
    this.timer?.cancel();
    this.timer = undefined;
  }
}
