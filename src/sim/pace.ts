import { setImmediate as nextTurn } from 'node:timers/promises';
import type { VirtualClock } from '../common/virtual-clock.js';

/** Between two such stretches the event loop gets a turn, so that aborts and test timeouts still work. */
const STRETCH_MS = 1000;

/** Runs a virtual clock for exactly as long as somebody is waiting for something that needs time. */
export class Pace {
  private waiting = 0;
  private running = false;
  private woken = false;

  constructor(private readonly clock: VirtualClock) {}

  /** Time passes until the returned function is called. */
  readonly wait = (): (() => void) => {
    this.waiting++;
    if (!this.running) void this.run();
    return () => {
      this.waiting--;
      this.woken = true;
    };
  };

  /** Time stands still while a woken caller runs, so what it does next happens at the same moment in every run. */
  private async run(): Promise<void> {
    this.running = true;
    try {
      await nextTurn();
      while (this.waiting > 0) {
        this.woken = false;
        this.clock.runUntil(() => this.woken, STRETCH_MS);
        await nextTurn();
      }
    } finally {
      this.running = false;
    }
  }
}
