import type { Clock, Timer } from './clock.js';

interface Appointment {
  readonly dueMs: number;
  /** Timers that are due together fire in the order in which they were set. */
  readonly order: number;
  action: (() => void) | null;
}

/** A clock that moves only when it is told to, and then as fast as its timers run. */
export class VirtualClock implements Clock {
  /** A binary heap, earliest first. */
  private readonly heap: Appointment[] = [];
  private timeMs = 0;
  private made = 0;

  nowMs(): number {
    return this.timeMs;
  }

  after(delayMs: number, action: () => void): Timer {
    const appointment: Appointment = {
      dueMs: this.timeMs + Math.max(delayMs, 0),
      order: this.made++,
      action,
    };
    this.push(appointment);
    return { cancel: () => void (appointment.action = null) };
  }

  /** Fires every timer that falls due in the next `durationMs`. */
  advance(durationMs: number): void {
    this.runUntil(() => false, durationMs);
  }

  /** Advances until `done` holds, or by `limitMs` at most. Returns whether it held. */
  runUntil(done: () => boolean, limitMs: number): boolean {
    const endMs = this.timeMs + limitMs;
    while (!done()) {
      const next = this.heap[0];
      if (next === undefined || next.dueMs > endMs) {
        this.timeMs = endMs;
        return false;
      }
      this.removeEarliest();
      this.timeMs = next.dueMs;
      next.action?.();
    }
    return true;
  }

  private push(appointment: Appointment): void {
    let index = this.heap.length;
    while (index > 0) {
      const parentIndex = (index - 1) >> 1;
      const parent = this.heap[parentIndex];
      if (!parent || isEarlier(parent, appointment)) break;
      this.heap[index] = parent;
      index = parentIndex;
    }
    this.heap[index] = appointment;
  }

  private removeEarliest(): void {
    const last = this.heap.pop();
    if (!last || this.heap.length === 0) return;
    let index = 0;
    while (true) {
      const leftIndex = 2 * index + 1;
      const left = this.heap[leftIndex];
      const right = this.heap[leftIndex + 1];
      const child = left && right && isEarlier(right, left) ? right : left;
      if (!child || isEarlier(last, child)) break;
      this.heap[index] = child;
      index = child === left ? leftIndex : leftIndex + 1;
    }
    this.heap[index] = last;
  }
}

function isEarlier(one: Appointment, other: Appointment): boolean {
  return one.dueMs === other.dueMs ? one.order < other.order : one.dueMs < other.dueMs;
}
