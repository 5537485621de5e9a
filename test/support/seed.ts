import fc from 'fast-check';

// Property tests see the same inputs on every run; `npm run fuzz` raises the count and moves the seed.
fc.configureGlobal({
  seed: Number(process.env.FUZZ_SEED ?? 80211),
  numRuns: Number(process.env.FUZZ_RUNS ?? 200),
});
