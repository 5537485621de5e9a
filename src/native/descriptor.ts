import { hostInteger } from '../common/byte-order.js';
import { IwkitError } from '../common/errors.js';
import { hasErrno, system, type Poller } from './system.js';

const AF_INET = 2;

/** A second buffer, whose address goes into an ioctl's argument at `offset`. */
export interface EmbeddedPointer {
  readonly offset: number;
  readonly buffer: Buffer;
}

/** A non-blocking socket or device. It keeps the process alive only while it is watched. */
export class Descriptor {
  private poller: Poller | undefined;

  private constructor(private number: number | null) {}

  static open(path: string): Descriptor {
    return new Descriptor(system().open(path));
  }

  static socket(domain: number, type: `SOCK_${'DGRAM' | 'RAW' | 'STREAM'}`, protocol: number): Descriptor {
    return new Descriptor(system().socket(domain, system().constants[type], protocol));
  }

  /** A socket that serves only to carry the ioctls of network interfaces. */
  static forInterfaceIoctls(): Descriptor {
    return Descriptor.socket(AF_INET, 'SOCK_DGRAM', 0);
  }

  /** After `close` this throws, since the number may by then belong to another file. */
  get fd(): number {
    if (this.number === null)
      throw new IwkitError('system-error', 'The descriptor is closed.', { errno: 'EBADF' });
    return this.number;
  }

  /** Runs the rest of an opening, and closes the descriptor if that fails. */
  setUp<Result>(steps: (descriptor: this) => Result): Result {
    try {
      return steps(this);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Both buffers hold the kernel's answer afterwards, also when the call fails. */
  ioctl(request: number, argument: Buffer, pointer?: EmbeddedPointer): void {
    system().ioctl(this.fd, request, argument, pointer?.offset, pointer?.buffer);
  }

  setOption(level: number, name: number, value: number): void {
    system().setOption(this.fd, level, name, hostInteger(value));
  }

  /** Root may exceed the machine's limit; anyone else gets as much as that allows. */
  growReceiveQueue(bytes: number): void {
    const { SOL_SOCKET, SO_RCVBUF, SO_RCVBUFFORCE } = system().constants;
    try {
      this.setOption(SOL_SOCKET, SO_RCVBUFFORCE, bytes);
    } catch (error) {
      if (!hasErrno(error, 'EPERM')) throw error;
      this.setOption(SOL_SOCKET, SO_RCVBUF, bytes);
    }
  }

  /** Calls `onReadable` on every turn of the event loop on which data or an error waits. */
  watch(onReadable: () => void): void {
    this.unwatch();
    this.poller = new (system().Poller)(this.fd, onReadable);
  }

  unwatch(): void {
    this.poller?.close();
    this.poller = undefined;
  }

  close(): void {
    this.unwatch();
    if (this.number !== null) system().close(this.number);
    this.number = null;
  }
}
