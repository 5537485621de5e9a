/** The words of one record, as native/system/packets.cc writes them. */
const LENGTH = 0;
const SECONDS = 1;
const NANOSECONDS = 2;
const OUTGOING = 3;
const RECORD_WORDS = 4;

/** The most that the addon reads in one call. */
const MAX_PACKETS = 64;

/** Room for the packets of one read. The next read overwrites them: copy what must last. */
export class PacketBatch {
  /** Packet `i` starts at `i * slotBytes`. */
  readonly bytes: Buffer;
  readonly records = new Uint32Array(MAX_PACKETS * RECORD_WORDS);
  count = 0;

  constructor(readonly slotBytes: number) {
    this.bytes = Buffer.alloc(MAX_PACKETS * slotBytes);
  }

  offset(index: number): number {
    return index * this.slotBytes;
  }

  /** The bytes that were kept: at most a slot's worth. */
  length(index: number): number {
    return Math.min(this.wireLength(index), this.slotBytes);
  }

  packet(index: number): Buffer {
    const start = this.offset(index);
    return this.bytes.subarray(start, start + this.length(index));
  }

  all(): Buffer[] {
    const packets: Buffer[] = [];
    for (let index = 0; index < this.count; index++) packets.push(this.packet(index));
    return packets;
  }

  wireLength(index: number): number {
    return this.field(index, LENGTH);
  }

  /** When the kernel saw the packet, since 1970. Packet sockets only, like the next two. */
  seconds(index: number): number {
    return this.field(index, SECONDS);
  }

  nanoseconds(index: number): number {
    return this.field(index, NANOSECONDS);
  }

  /** Another socket of this machine sent it. */
  isOutgoing(index: number): boolean {
    return this.field(index, OUTGOING) !== 0;
  }

  private field(index: number, word: number): number {
    return this.records[index * RECORD_WORDS + word] ?? 0;
  }
}
