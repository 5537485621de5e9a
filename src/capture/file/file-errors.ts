import { getSystemErrorMap } from 'node:util';
import { IwkitError, type ErrnoName } from '../../common/errors.js';
import { ssidText } from '../../ieee80211/ssid.js';

/** The name that stands for standard input or output. */
export const STANDARD_STREAM = '-';

/** A file's name as it is safe to show. */
export function shownName(file: string): string {
  return ssidText(Buffer.from(file));
}

/** Words a failed system call for the user. Any other error is passed on as it is. */
export function fileError(verb: 'read' | 'write', name: string, cause: unknown): unknown {
  const { errno, code } = cause as NodeJS.ErrnoException;
  const reason = typeof errno === 'number' ? getSystemErrorMap().get(errno)?.[1] : undefined;
  if (reason === undefined) return cause;
  const isFull = code === 'ENOSPC';
  return new IwkitError(
    code === 'EACCES' || code === 'EPERM' ? 'permission-denied' : 'io-error',
    `Cannot ${verb} ${name}: ${isFull ? `the disk is full (${reason})` : reason}.`,
    { errno: code as ErrnoName, cause, ...(isFull && { hint: 'Make room, or write to another disk.' }) },
  );
}
