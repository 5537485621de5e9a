import { IwkitError, isIwkitError } from '../../common/errors.js';
import { Links } from '../../kernel/links.js';
import { PacketBatch } from '../../native/packet-batch.js';
import { PacketSocket } from '../../native/packet-socket.js';
import { LinkType } from '../file/link-type.js';
import type { Feed, HeardPacket } from './feed.js';

/** By the interface's ARPHRD type. nl80211 cards give radiotap; the other two come from legacy drivers. */
const LINK_TYPES = new Map<number, number>([
  [801, LinkType.ieee80211],
  [802, LinkType.prism],
  [803, LinkType.radiotap],
]);

/** Room for the longest frame of 802.11 and any radio header. */
const SLOT_BYTES = 16 * 1024;

/** A monitor interface of the kernel, through a packet socket. */
export class KernelFeed implements Feed {
  private readonly batch = new PacketBatch(SLOT_BYTES);

  private constructor(
    private readonly name: string,
    readonly linkType: number,
    private readonly socket: PacketSocket,
    private readonly signal: AbortSignal,
  ) {}

  static open(name: string, signal: AbortSignal): KernelFeed {
    const links = new Links();
    const link = links.find(name);
    links.close();
    if (!link) throw new IwkitError('no-such-device', `There is no interface ${name}.`);
    const linkType = LINK_TYPES.get(link.hardwareType);
    if (linkType === undefined) throw notMonitoring(name);
    if (!link.up)
      throw new IwkitError('interface-down', `${name} is down.`, { hint: `Run \`ip link set ${name} up\`.` });
    try {
      return new KernelFeed(name, linkType, PacketSocket.open(link.index), signal);
    } catch (cause) {
      if (!isIwkitError(cause, 'permission-denied')) throw cause;
      throw new IwkitError('permission-denied', `Capturing on ${name} needs root, or CAP_NET_RAW.`, {
        hint: 'Run it with sudo.',
        cause,
      });
    }
  }

  async *batches(): AsyncGenerator<HeardPacket[]> {
    try {
      while (await this.nextBatch()) yield this.packets();
      // What the kernel has queued was heard before the stop.
      const stopUs = Date.now() * 1000;
      while (this.socket.read(this.batch) > 0 && this.timeUs(0) <= stopUs) yield this.packets();
    } catch (cause) {
      if (!isIwkitError(cause, 'interface-down', 'device-gone')) throw cause;
      throw new IwkitError(cause.code, `${this.name} went down, or was removed, during the capture.`, {
        cause,
      });
    }
  }

  dropped(): number {
    return this.socket.droppedPackets();
  }

  close(): void {
    this.socket.close();
  }

  /** False once the signal has aborted. Between calls, frames queue in the kernel. */
  private async nextBatch(): Promise<boolean> {
    const { socket, signal } = this;
    if (signal.aborted) return false;
    return new Promise((resolve, reject) => {
      const settle = (outcome: boolean | Error): void => {
        socket.pause();
        signal.removeEventListener('abort', onAbort);
        if (outcome instanceof Error) reject(outcome);
        else resolve(outcome);
      };
      const onAbort = (): void => settle(false);
      signal.addEventListener('abort', onAbort);
      socket.listen({ onPackets: () => settle(true), onError: settle }, this.batch);
    });
  }

  private packets(): HeardPacket[] {
    return Array.from({ length: this.batch.count }, (_, index) => ({
      timeUs: this.timeUs(index),
      parts: [this.batch.packet(index)],
    }));
  }

  private timeUs(index: number): number {
    return this.batch.seconds(index) * 1e6 + Math.floor(this.batch.nanoseconds(index) / 1000);
  }
}

function notMonitoring(name: string): IwkitError {
  return new IwkitError('not-supported', `${name} is not in monitor mode.`, {
    hint: `Run \`ip link set ${name} down\`, \`iwconfig ${name} mode monitor\` and \`ip link set ${name} up\`.`,
  });
}
