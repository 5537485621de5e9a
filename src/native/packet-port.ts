import { isIwkitError, type IwkitError } from '../common/errors.js';
import type { Descriptor } from './descriptor.js';
import type { PacketBatch } from './packet-batch.js';
import { hasErrno, system } from './system.js';

export interface PacketListener {
  onPackets(batch: PacketBatch): void;
  /** After `device-gone` nothing more is read; after any other error, such as `interface-down`, reading goes on. */
  onError(error: IwkitError): void;
}

/** A descriptor that carries whole packets, many to a call. */
export abstract class PacketPort {
  protected constructor(
    protected readonly descriptor: Descriptor,
    private readonly readCall: 'readPackets' | 'receivePackets',
  ) {}

  /** Fills `batch` with what is waiting, which may be nothing, and returns the count. */
  read(batch: PacketBatch): number {
    batch.count = system()[this.readCall](this.descriptor.fd, batch.bytes, batch.slotBytes, batch.records);
    return batch.count;
  }

  /** Hands over each batch as it comes, and keeps the process alive until `pause` or `close`. */
  listen(listener: PacketListener, batch: PacketBatch): void {
    this.descriptor.watch(() => {
      try {
        if (this.read(batch) === 0) return;
      } catch (error) {
        if (!isIwkitError(error)) throw error;
        if (error.code === 'device-gone') this.pause();
        listener.onError(error);
        return;
      }
      listener.onPackets(batch);
    });
  }

  /** Packets queue in the kernel until the next `listen`. */
  pause(): void {
    this.descriptor.unwatch();
  }

  /**
   * Returns how many packets the kernel took. As on any link, the others are lost: those that it found
   * malformed, and all that came when its queue was full or the interface down.
   */
  write(packets: readonly Uint8Array[]): number {
    let taken = 0;
    for (let next = 0; next < packets.length;) {
      try {
        const count = system().writePackets(this.descriptor.fd, packets, next);
        if (count === 0) break;
        taken += count;
        next += count;
      } catch (error) {
        // A TAP device that is down says EIO.
        if (hasErrno(error, 'ENOBUFS', 'ENETDOWN', 'EIO')) break;
        if (!hasErrno(error, 'EINVAL', 'EMSGSIZE')) throw error;
        next++;
      }
    }
    return taken;
  }

  close(): void {
    this.descriptor.close();
  }
}
