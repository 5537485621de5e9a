import { IwkitError, type ErrnoName, type ErrorCode } from '../common/errors.js';
import { loadAddon } from './load.js';

export interface Poller {
  close(): void;
}

/** The exports of native/system. A failed call throws a SystemError. */
interface SystemAddon {
  readonly constants: Readonly<
    Record<
      | `SOCK_${'DGRAM' | 'RAW' | 'STREAM'}`
      | 'SOL_SOCKET'
      | `SO_${'RCVBUF' | 'RCVBUFFORCE' | 'TIMESTAMPNS'}`
      | `TUNSET${'IFF' | 'CARRIER'}`
      | 'POINTER_BYTES',
      number
    >
  >;
  readonly Poller: new (fd: number, onReadable: () => void) => Poller;
  setErrorClass(errorClass: new (syscall: string, errno: ErrnoName) => Error): void;
  errnoName(errno: number): ErrnoName;
  strerror(errno: ErrnoName): string;
  open(path: string): number;
  socket(domain: number, type: number, protocol: number): number;
  close(fd: number): void;
  bind(fd: number, address: Buffer): void;
  connect(fd: number, address: Buffer): void;
  setOption(fd: number, level: number, name: number, value: Buffer): void;
  getOption(fd: number, level: number, name: number, value: Buffer): void;
  send(fd: number, datagram: Buffer): void;
  receive(fd: number, buffer: Buffer): number | null;
  tryLock(fd: number): boolean;
  ioctl(fd: number, request: number, argument: Buffer, pointerOffset?: number, pointee?: Buffer): void;
  readPackets(fd: number, buffer: Buffer, slotBytes: number, records: Uint32Array): number;
  receivePackets(fd: number, buffer: Buffer, slotBytes: number, records: Uint32Array): number;
  writePackets(fd: number, packets: readonly Uint8Array[], first: number): number;
}

let addon: SystemAddon | undefined;

/** The addon, loaded on first use. */
export function system(): SystemAddon {
  if (!addon) {
    addon = loadAddon('system') as SystemAddon;
    addon.setErrorClass(SystemError);
  }
  return addon;
}

/** The C library's text for an errno, which the classic commands print. */
export function strerror(errno: ErrnoName): string {
  return system().strerror(errno);
}

const CODE_BY_ERRNO: Readonly<Partial<Record<ErrnoName, ErrorCode>>> = {
  EPERM: 'permission-denied',
  EACCES: 'permission-denied',
  EINVAL: 'invalid-argument',
  ERANGE: 'invalid-argument',
  EOPNOTSUPP: 'not-supported',
  E2BIG: 'limit-exceeded',
  ENODEV: 'device-gone',
  ENXIO: 'device-gone',
  EBADFD: 'device-gone',
  EBUSY: 'device-busy',
  EALREADY: 'device-busy',
  ENETDOWN: 'interface-down',
  ERFKILL: 'radio-blocked',
  ENOTCONN: 'not-connected',
  ENOLINK: 'not-connected',
  ETIMEDOUT: 'timed-out',
};

/** What an errno usually means when a network interface answers with it. */
export function codeOfErrno(errno: ErrnoName): ErrorCode {
  return CODE_BY_ERRNO[errno] ?? 'system-error';
}

/** A system call that failed. */
export class SystemError extends IwkitError {
  constructor(
    readonly syscall: string,
    errno: ErrnoName,
  ) {
    super(codeOfErrno(errno), `The system call ${syscall} failed: ${strerror(errno)}.`, { errno });
  }
}

/** Whether `error` is an IwkitError that carries one of these errnos. */
export function hasErrno(error: unknown, ...errnos: ErrnoName[]): error is IwkitError {
  return error instanceof IwkitError && errnos.includes(error.errno);
}
