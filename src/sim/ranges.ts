/** What scenarios, `iwkit sim set` and the library accept. */
export const RANGES = {
  signalDbm: { min: -120, max: -20 },
  noiseDbm: { min: -120, max: -20 },
  lossPercent: { min: 0, max: 100 },
  channel: { min: 1, max: 177 },
  pingsPerSecond: { min: 0, max: 1000 },
} as const;
