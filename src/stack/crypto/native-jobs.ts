import { JobTable, MAX_JOBS, type NativeKey } from '../../native/ciphers.js';
import type { CipherJob } from './cipher.js';

/** Adds one job to the table, with the nonce and the authenticated data of its protocol. */
export type JobWriter<Context> = (table: JobTable, job: CipherJob<Context>) => void;

const table = new JobTable();

/** Adds the key and the text, which all kernels take alike, and returns the job's place in the table. */
export function addJob(to: JobTable, key: NativeKey, job: CipherJob): number {
  return to.add(key, job.input, job.start, job.end, job.output, job.outputStart);
}

export function sealAll<Context>(jobs: readonly CipherJob<Context>[], write: JobWriter<Context>): void {
  runAll(jobs, write, true);
}

export function openAll<Context>(jobs: readonly CipherJob<Context>[], write: JobWriter<Context>): void {
  runAll(jobs, write, false);
}

function runAll<Context>(
  jobs: readonly CipherJob<Context>[],
  write: JobWriter<Context>,
  sealing: boolean,
): void {
  for (let first = 0; first < jobs.length; first += MAX_JOBS) {
    const end = Math.min(first + MAX_JOBS, jobs.length);
    for (let index = first; index < end; index++) write(table, jobs[index]!);
    table.run(sealing);
    for (let index = first; index < end; index++) jobs[index]!.authentic = table.isAuthentic(index - first);
  }
}
