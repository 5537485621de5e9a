import { DSSS_RATES, HT_RATES, OFDM_RATES, type Rate } from '../ieee80211/rates.js';

/** The signal-to-noise ratio at which half of a rate's frames arrive; typical of receivers, not of any one. */
const THRESHOLD_DB = new Map<Rate, number>(
  (
    [
      [DSSS_RATES, [1, 3, 5, 8]],
      [OFDM_RATES, [4, 5, 7, 9, 12, 16, 20, 21]],
      [HT_RATES, [4, 7, 9, 12, 16, 20, 21, 23]],
    ] as const
  ).flatMap(([rates, thresholds]) => rates.map((rate, index) => [rate, thresholds[index] ?? 0] as const)),
);

/** This far from the threshold, every frame arrives, or none. */
const CERTAIN_DB = 6;
const STEEPNESS_PER_DB = 1.2;

/** The share of frames that noise destroys. */
export function frameErrorRate(rate: Rate, snrDb: number): number {
  const marginDb = snrDb - (THRESHOLD_DB.get(rate) ?? 0);
  if (Math.abs(marginDb) >= CERTAIN_DB) return marginDb > 0 ? 0 : 1;
  return 1 / (1 + Math.exp(STEEPNESS_PER_DB * marginDb));
}
