import { readSync, writeSync } from 'node:fs';
import { writeInteger } from '../common/byte-order.js';
import { Descriptor } from './descriptor.js';
import { system } from './system.js';

const AF_UNIX = 1;
const FAMILY_LENGTH = 2;
const READ_BYTES = 64 * 1024;
const FULL_SOCKET_PAUSE_MS = 2;

export interface StreamListener {
  onData(chunk: Buffer): void;
  /** The other end has hung up. */
  onEnd(): void;
}

/**
 * The client's end of a Unix stream socket. node:net would do, but loading and warming it takes as long as
 * all the rest of `iwgetid`. It keeps the process alive only while it is listened to, or has more to send.
 */
export class UnixSocket {
  private readonly unsent: Buffer[] = [];
  private readonly received = Buffer.allocUnsafeSlow(READ_BYTES);
  private retry: NodeJS.Timeout | undefined;
  private closed = false;

  private constructor(private readonly descriptor: Descriptor) {}

  static connect(path: string): UnixSocket {
    const address = Buffer.concat([Buffer.alloc(FAMILY_LENGTH), Buffer.from(path)]);
    writeInteger(address, 0, FAMILY_LENGTH, AF_UNIX);
    return Descriptor.socket(AF_UNIX, 'SOCK_STREAM', 0).setUp((descriptor) => {
      system().connect(descriptor.fd, address);
      return new UnixSocket(descriptor);
    });
  }

  /** Never fails: that the other end is gone, the listener learns. */
  write(message: Buffer | string): void {
    if (this.closed) return;
    this.unsent.push(Buffer.from(message));
    if (this.retry === undefined) this.flush();
  }

  listen(listener: StreamListener): void {
    this.descriptor.watch(() => {
      const length = attempt(() => readSync(this.descriptor.fd, this.received));
      if (length === 'later') return;
      if (length === 'gone' || length === 0) listener.onEnd();
      else listener.onData(Buffer.from(this.received.subarray(0, length)));
    });
  }

  pause(): void {
    this.descriptor.unwatch();
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.retry);
    this.descriptor.close();
  }

  private readonly flush = (): void => {
    this.retry = undefined;
    while (true) {
      const bytes = this.unsent.shift();
      if (bytes === undefined) return;
      const sent = attempt(() => writeSync(this.descriptor.fd, bytes));
      if (sent === 'gone' || sent === bytes.length) continue;
      this.unsent.unshift(sent === 'later' ? bytes : bytes.subarray(sent));
      this.retry = setTimeout(this.flush, FULL_SOCKET_PAUSE_MS);
      return;
    }
  };
}

function attempt(transfer: () => number): number | 'later' | 'gone' {
  try {
    return transfer();
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EAGAIN' ? 'later' : 'gone';
  }
}
