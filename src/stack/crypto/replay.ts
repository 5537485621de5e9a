import { TID_COUNT } from '../../ieee80211/mac-header.js';

/** A key counts each TID apart, since queues overtake each other, and then its management frames. */
export const MANAGEMENT_COUNTER = TID_COUNT;

/** Remembers the packet numbers that a key has let in. */
export interface ReplayGuard {
  isFresh(counter: number, packetNumber: number): boolean;
  /** Only for a fresh number, in a frame whose integrity has been checked. */
  accept(counter: number, packetNumber: number): void;
}

/** The rule of a live link, which has put its frames in order: numbers must rise. */
export class RisingNumbers implements ReplayGuard {
  private readonly highest: number[];

  constructor(start: number) {
    this.highest = new Array<number>(MANAGEMENT_COUNTER + 1).fill(start);
  }

  isFresh(counter: number, packetNumber: number): boolean {
    return packetNumber > this.highest[counter]!;
  }

  accept(counter: number, packetNumber: number): void {
    this.highest[counter] = packetNumber;
  }
}

/** The rule of an observer, who sees frames as retransmission left them: each number once, in any order. */
export class UnseenNumbers implements ReplayGuard {
  private readonly windows: (NumberWindow | undefined)[] = [];

  isFresh(counter: number, packetNumber: number): boolean {
    const window = this.windows[counter];
    return window === undefined || window.stateOf(packetNumber) === 'new';
  }

  accept(counter: number, packetNumber: number): void {
    (this.windows[counter] ??= new NumberWindow()).add(packetNumber);
  }
}

/** Four times the largest block-ack window, since the TIDs of a link draw their numbers from one counter. */
const WINDOW_SIZE = 4096;
const WORD_SHIFT = 5;
const WORD_BITS = 1 << WORD_SHIFT;

/** Which of the latest `WINDOW_SIZE` numbers have been seen: a ring of bits. */
export class NumberWindow {
  highest = -1;
  private readonly words = new Int32Array(WINDOW_SIZE / WORD_BITS);

  stateOf(number: number): 'new' | 'seen' | 'too-old' {
    if (number > this.highest) return 'new';
    if (number <= this.highest - WINDOW_SIZE) return 'too-old';
    return this.words[wordOf(number)]! & bitOf(number) ? 'seen' : 'new';
  }

  add(number: number): void {
    if (number - this.highest >= WINDOW_SIZE) this.words.fill(0);
    else for (let skipped = this.highest + 1; skipped < number; skipped++) this.clear(skipped);
    if (number > this.highest) this.highest = number;
    this.words[wordOf(number)]! |= bitOf(number);
  }

  /** Forgets all but this number. */
  restartAt(number: number): void {
    this.words.fill(0);
    this.highest = number;
    this.add(number);
  }

  private clear(number: number): void {
    this.words[wordOf(number)]! &= ~bitOf(number);
  }
}

// A bitwise operator takes the low 32 bits of a larger number, which is all that these two need.
const wordOf = (number: number): number => (number & (WINDOW_SIZE - 1)) >> WORD_SHIFT;
const bitOf = (number: number): number => 1 << (number & (WORD_BITS - 1));
