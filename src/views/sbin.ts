import { printable } from './style.js';
import { fields } from './table.js';

export interface SbinChange {
  readonly file: string;
  /** `replaced`: the original is kept beside it, with the ending `.before-iwkit`. `restored`: it is back. */
  readonly change: 'installed' | 'replaced' | 'removed' | 'restored' | 'unchanged';
}

export interface SbinReport {
  readonly files: readonly SbinChange[];
}

export function sbinText({ files }: SbinReport): string {
  return fields(files.map(({ file, change }) => [change, printable(file)]));
}
