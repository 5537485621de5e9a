import type { Rate } from '../../ieee80211/rates.js';

/** The weight of the latest attempt in a rate's running chance of success. */
const SMOOTHING = 1 / 16;
/** One first attempt in this many tries a faster rate than the best known. */
const PROBE_INTERVAL = 16;
const ATTEMPTS_PER_STEP = 2;

/**
 * Picks the rate that promises the most throughput, from each rate's recent chance of success.
 * Loss that hits all rates alike therefore slows nothing down, where counting failures would.
 */
export class RateControl {
  private readonly rates: readonly Rate[];
  private readonly chances: number[];
  private best: number;
  private packets = 0;

  constructor(rates: readonly Rate[]) {
    this.rates = rates.toSorted((one, other) => one.mbps - other.mbps);
    this.chances = rates.map(() => 1);
    this.best = rates.length - 1;
  }

  get current(): Rate {
    return this.rates[this.best]!;
  }

  /** Retries step down: twice the best rate, twice one half-way down, and then the slowest. */
  rateFor(attempt: number): Rate {
    if (attempt === 0 && ++this.packets % PROBE_INTERVAL === 0) return this.probe();
    if (attempt < ATTEMPTS_PER_STEP) return this.current;
    return this.rates[attempt < 2 * ATTEMPTS_PER_STEP ? this.best >> 1 : 0]!;
  }

  report(rate: Rate, acknowledged: boolean): void {
    const index = rate === this.current ? this.best : this.rates.indexOf(rate);
    if (index < 0) return;
    this.chances[index]! += SMOOTHING * (Number(acknowledged) - this.chances[index]!);
    if (acknowledged && index === this.best) return;
    this.choose();
  }

  /** A slower rate does no worse than a faster one, however long ago it was last tried. */
  private choose(): void {
    let chance = 0;
    let bestMbps = -1;
    for (let index = this.rates.length - 1; index >= 0; index--) {
      chance = Math.max(chance, this.chances[index]!);
      const mbps = chance * this.rates[index]!.mbps;
      if (mbps > bestMbps) [this.best, bestMbps] = [index, mbps];
    }
  }

  /** The faster rates in turn. */
  private probe(): Rate {
    const faster = this.rates.length - 1 - this.best;
    return faster === 0
      ? this.current
      : this.rates[this.best + 1 + ((this.packets / PROBE_INTERVAL) % faster)]!;
  }
}
