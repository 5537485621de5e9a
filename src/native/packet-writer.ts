import { isIwkitError } from '../common/errors.js';
import type { PacketPort } from './packet-port.js';

/** Many times the longest frame that 802.11 can carry. */
const ROOM_BYTES = 128 * 1024;

/**
 * Writes the packets of one turn of the event loop together, as that turn ends. A system call after each
 * would leave the code that makes the next one with cold caches. Nothing waits for packets yet to come.
 */
export class PacketWriter {
  private readonly room = new ArrayBuffer(ROOM_BYTES);
  private usedBytes = 0;
  private packets: Uint8Array[] = [];

  constructor(private readonly port: Pick<PacketPort, 'write'>) {}

  /** Takes a copy. */
  add(packet: Uint8Array): void {
    if (this.usedBytes + packet.length > ROOM_BYTES) this.flush();
    const copy = new Uint8Array(this.room, this.usedBytes, packet.length);
    copy.set(packet);
    this.usedBytes += packet.length;
    if (this.packets.push(copy) === 1) queueMicrotask(() => this.flush());
  }

  /** A port that has failed loses the packets. Its reader hears of the failure too, and is the one to act. */
  flush(): void {
    const { packets } = this;
    this.packets = [];
    this.usedBytes = 0;
    try {
      this.port.write(packets);
    } catch (error) {
      if (!isIwkitError(error)) throw error;
    }
  }
}
