/** Two failures this close together stop TKIP, for as long again (IEEE 802.11-2020, 12.5.2.4). */
export const COUNTERMEASURES_MS = 60_000;

/** Michael is weak enough to be guessed, so TKIP limits the guesses. This outlives every association. */
export class Countermeasures {
  private lastFailureMs = -Infinity;
  private untilMs = -Infinity;

  areActive(nowMs: number): boolean {
    return nowMs < this.untilMs;
  }

  /** Returns whether this failure starts them. */
  recordFailure(nowMs: number): boolean {
    const second = nowMs - this.lastFailureMs <= COUNTERMEASURES_MS;
    this.lastFailureMs = nowMs;
    if (second) this.untilMs = nowMs + COUNTERMEASURES_MS;
    return second;
  }
}
