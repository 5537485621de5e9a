import { style } from '../src/views/style.js';
import { table } from '../src/views/table.js';

/** One line of the report. */
export interface Row {
  readonly work: string;
  /** The two measurements, with their units; the second names the peer. */
  readonly ours: string;
  readonly peer: string;
  /** What is held against the targets: mostly a ratio of the two. */
  readonly figure: number;
  readonly unit: 'x faster' | 'x the time' | 'x the rate' | 'x the memory' | 'MB' | '% of a core';
  readonly must?: number;
  readonly aim?: number;
}

/** A group of benchmarks. `folder` is for its files, and is removed after it. */
export type Group = (folder: string) => AsyncIterable<Row>;

export function reaches({ figure, unit }: Row, target: number | undefined): boolean {
  if (target === undefined) return true;
  return unit === 'x faster' || unit === 'x the rate' ? figure >= target : figure <= target;
}

export function reportOf(rows: readonly Row[]): string {
  const verdict = (row: Row, target: number | undefined, miss: string): string | null =>
    target === undefined ? null : `${target} ${reaches(row, target) ? style.green('met') : miss}`;
  return table(
    [
      { title: 'WORK', cell: (row) => row.work },
      { title: 'IWKIT', cell: (row) => row.ours, align: 'right' },
      { title: 'PEER', cell: (row) => row.peer },
      { title: 'RESULT', cell: ({ figure, unit }) => `${figure.toFixed(unit === 'MB' ? 0 : 2)} ${unit}` },
      { title: 'MUST', cell: (row) => verdict(row, row.must, style.red('MISSED')) },
      { title: 'AIM', cell: (row) => verdict(row, row.aim, style.yellow('not yet')) },
    ],
    rows,
  );
}

export const inSeconds = (seconds: number): string => `${seconds.toFixed(2)} s`;
