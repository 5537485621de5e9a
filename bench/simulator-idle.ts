import { readFileSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { bin, timed } from './measure.js';
import type { Row } from './report.js';

/** Long enough for every station to have joined, and for the compiler to have come to rest. */
const SETTLE_MS = 10_000;
const WATCH_MS = 10_000;

/** The processor time of all of a process's threads. */
function cpuMs(pid: number): number {
  const nanoseconds = readdirSync(`/proc/${pid}/task`).map((task) =>
    Number.parseInt(readFileSync(`/proc/${pid}/task/${task}/schedstat`, 'utf8')),
  );
  return nanoseconds.reduce((sum, each) => sum + each) / 1e6;
}

/** What a simulation costs while nothing but beacons is on its air. */
export async function* simulatorIdle(folder: string): AsyncIterable<Row> {
  const env = { ...process.env, IWKIT_RUNTIME_DIR: path.join(folder, 'run') };
  for (const [scenario, must] of [['default', 2] as const, ['crowd', undefined] as const]) {
    const { pid } = JSON.parse(timed([bin('iwkit'), 'sim', 'start', scenario, '--json'], env).stdout);
    try {
      await sleep(SETTLE_MS);
      const before = cpuMs(pid);
      await sleep(WATCH_MS);
      const usedMs = cpuMs(pid) - before;
      yield {
        work: `the ${scenario} scenario, idle`,
        ours: `${usedMs.toFixed(0)} ms`,
        peer: `the clock ${WATCH_MS} ms`,
        figure: (100 * usedMs) / WATCH_MS,
        unit: '% of a core',
        must,
      };
    } finally {
      timed([bin('iwkit'), 'sim', 'stop'], env);
    }
  }
}
