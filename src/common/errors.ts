/**
 * Every way in which iwkit fails, with the errno that the classic commands report for it.
 * The codes are part of the library's interface: add to them, never rename one.
 */
const ERRNO_BY_CODE = {
  // The call
  'invalid-argument': 'EINVAL',
  'not-supported': 'EOPNOTSUPP',
  'permission-denied': 'EPERM',
  'limit-exceeded': 'E2BIG',
  'timed-out': 'ETIMEDOUT',
  aborted: 'ECANCELED',
  // The machine
  'addon-unavailable': 'ENOSYS',
  'no-wireless-support': 'ENOTTY',
  'io-error': 'EIO',
  'system-error': 'EIO',
  'unsafe-path': 'EACCES',
  'already-exists': 'EEXIST',
  // The interface
  'no-such-device': 'ENODEV',
  'not-wireless': 'EOPNOTSUPP',
  'ambiguous-device': 'EINVAL',
  'device-gone': 'ENODEV',
  'device-busy': 'EBUSY',
  'interface-down': 'ENETDOWN',
  'radio-blocked': 'ERFKILL',
  'not-connected': 'ENOTCONN',
  'bad-reply': 'EPROTO',
  // Country rules
  'channel-forbidden': 'EINVAL',
  'unknown-country': 'EINVAL',
  'bad-regulatory-db': 'EBADMSG',
  // Joining
  'network-not-found': 'ENOENT',
  'passphrase-required': 'ENOKEY',
  'invalid-passphrase': 'EINVAL',
  'wrong-passphrase': 'EKEYREJECTED',
  'unsupported-security': 'EOPNOTSUPP',
  'join-refused': 'ECONNREFUSED',
  // The service and the simulator
  'already-running': 'EALREADY',
  'not-running': 'ESRCH',
  'service-failed': 'ECONNRESET',
  'protocol-mismatch': 'EPROTO',
  'bad-scenario': 'EINVAL',
  // Captures
  'bad-capture': 'EBADMSG',
  'not-decrypted': 'ENOKEY',
} as const;

export type ErrorCode = keyof typeof ERRNO_BY_CODE;

/** The symbolic name of an errno, such as `ENETDOWN`. */
export type ErrnoName = `E${string}`;

export interface ErrorDetails {
  /** What the user can do about it, as a sentence. */
  readonly hint?: string;
  /** The kernel's own answer, where it is not the usual one for the code. */
  readonly errno?: ErrnoName;
  readonly cause?: unknown;
}

/** An expected failure. `message` names the cause, never holds a secret, and is safe on a terminal. */
export class IwkitError extends Error {
  override readonly name = 'IwkitError';
  readonly errno: ErrnoName;
  readonly hint: string | undefined;

  constructor(
    readonly code: ErrorCode,
    message: string,
    { hint, errno, cause }: ErrorDetails = {},
  ) {
    super(message, cause === undefined ? undefined : { cause });
    this.errno = errno ?? ERRNO_BY_CODE[code];
    this.hint = hint;
  }
}

export function isErrorCode(text: string): text is ErrorCode {
  return Object.hasOwn(ERRNO_BY_CODE, text);
}

/** Whether `error` is an IwkitError, and if `codes` are given, one with one of them. */
export function isIwkitError(error: unknown, ...codes: ErrorCode[]): error is IwkitError {
  return error instanceof IwkitError && (codes.length === 0 || codes.includes(error.code));
}
