import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { PACKAGE_ROOT } from '../src/common/package-root.js';

export type Command = readonly [program: string, ...args: string[]];

export interface Usage {
  readonly seconds: number;
  readonly peakMb: number;
  readonly stdout: string;
}

// With this variable, every start of Node first reads the certificates that it names.
delete process.env.NODE_EXTRA_CA_CERTS;

export const bin = (name: string): string => path.join(PACKAGE_ROOT, 'bin', name);

/** Runs a command, which must succeed, and times the whole process. */
export function timed([program, ...args]: Command, env = process.env): Omit<Usage, 'peakMb'> {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${[program, ...args].join(' ')} failed: ${error?.message ?? stderr}`);
  return { seconds, stdout };
}

/** The same under GNU time, which learns the peak resident memory from the kernel. */
export function measured(command: Command, folder: string): Usage {
  const report = path.join(folder, 'usage');
  const run = timed(['time', '--format=%M', `--output=${report}`, ...command]);
  return { ...run, peakMb: (Number(readFileSync(report, 'utf8')) * 1024) / 1e6 };
}

/** Runs the contestants in turns, so that all meet the same noise, and gives each one's median run. */
export function race<Run extends { seconds: number }>(rounds: number, ...contestants: (() => Run)[]): Run[] {
  const turns = Array.from({ length: rounds }, () => contestants.map((run) => run()));
  return contestants.map((_, index) => {
    const runs = turns.map((turn) => turn[index]).sort((a, b) => a.seconds - b.seconds);
    return runs[rounds >> 1];
  });
}
