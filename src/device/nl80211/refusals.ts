/** Refusals that the kernel made for Wireless Extensions, and that fall to us now. The errnos are the same. */
import { IwkitError, type ErrnoName } from '../../common/errors.js';
import type { InterfaceState, JoiningMode } from '../../kernel/interface-state.js';

export function invalid(message: string, hint?: string): IwkitError {
  return new IwkitError('invalid-argument', message, { hint });
}

export function lacks({ id }: InterfaceState, what: string, errno?: ErrnoName): IwkitError {
  return new IwkitError('not-supported', `${id.name} has no ${what}.`, { errno });
}

export function lacksInThisMode(state: InterfaceState, what: string, errno?: ErrnoName): IwkitError {
  return lacks(state, `${what} in ${state.mode() ?? 'its present'} mode`, errno);
}

export function requireJoiningMode(state: InterfaceState, what: string): JoiningMode {
  const mode = state.joiningMode();
  if (mode === null) throw lacksInThisMode(state, what);
  return mode;
}

export function requireInteger(value: number, min: number, max: number, what: string): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw invalid(`${what} must be a whole number from ${min} to ${max}, not ${value}.`);
}
