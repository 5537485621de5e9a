import { appendFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect } from 'vitest';

const { FUZZ_SEED = 80211, FUZZ_SECONDS, FUZZ_TALLY } = process.env;

/** `npm run fuzz` gives each property a time in place of a count, and asks how many inputs that was. */
const forLonger = {
  numRuns: Number.MAX_SAFE_INTEGER,
  interruptAfterTimeLimit: Number(FUZZ_SECONDS) * 1000,
  reporter(run) {
    if (run.failed) throw new Error(fc.defaultReportMessage(run), { cause: run.errorInstance });
    const { testPath, currentTestName } = expect.getState();
    appendFileSync(FUZZ_TALLY, `${run.numRuns}\t${testPath.split('/test/').at(-1)}: ${currentTestName}\n`);
  },
};

// Property tests see the same inputs on every run.
fc.configureGlobal({ seed: Number(FUZZ_SEED), ...(FUZZ_SECONDS ? forLonger : { numRuns: 200 }) });
