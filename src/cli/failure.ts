import { Errors } from '@oclif/core';
import { IwkitError, isIwkitError, type ErrorCode } from '../common/errors.js';
import { errorStyle, printable } from '../views/style.js';
import { reworded } from './wrong-call.js';

/** What `--json` prints under the key `error`. */
export interface FailureReport {
  /** Stable; the same as the library's `IwkitError.code`. */
  readonly code: ErrorCode;
  readonly message: string;
  /** What to do about it. */
  readonly hint: string | null;
}

const EXIT_FAILURE = 1;
const EXIT_WRONG_CALL = 2;
const WRONG_CALLS: ErrorCode[] = ['invalid-argument', 'ambiguous-device'];

export function exitStatusOf(failure: IwkitError): number {
  return WRONG_CALLS.includes(failure.code) ? EXIT_WRONG_CALL : EXIT_FAILURE;
}

/** Whatever a command threw, as an error that can be shown. `usageHint` goes with a wrong call. */
export function toFailure(error: unknown, usageHint: string, takesSecrets = false): IwkitError {
  if (isIwkitError(error) && error.code !== 'invalid-argument') return error;
  const message = error instanceof Error ? error.message : String(error);
  if (isIwkitError(error) || error instanceof Errors.CLIError) {
    const hint = (isIwkitError(error) ? error.hint : undefined) ?? usageHint;
    return new IwkitError('invalid-argument', reworded(message, takesSecrets), { hint, cause: error });
  }
  if (error instanceof Error && 'syscall' in error)
    return new IwkitError('system-error', message, { cause: error });
  return new IwkitError('system-error', `Unexpected failure: ${message}`, {
    hint: 'This is a fault in iwkit. With IWKIT_DEBUG=1 it shows where, for a bug report.',
    cause: error,
  });
}

export function failureReport({ code, message, hint }: IwkitError): FailureReport {
  return { code, message, hint: hint ?? null };
}

export function failureText(failure: IwkitError): string {
  const { message, hint, cause } = failure;
  const lines = [`${errorStyle.red.bold('error:')} ${printable(message)}`];
  if (hint !== undefined) lines.push(`${errorStyle.cyan('hint:')} ${printable(hint)}`);
  if (process.env.IWKIT_DEBUG === '1')
    lines.push(printable((cause instanceof Error ? cause : failure).stack ?? ''));
  return lines.join('\n');
}
