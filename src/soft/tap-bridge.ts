import { isIwkitError } from '../common/errors.js';
import { addressBytes } from '../ieee80211/address.js';
import { Links } from '../kernel/links.js';
import { PacketBatch } from '../native/packet-batch.js';
import { PacketWriter } from '../native/packet-writer.js';
import { Tap } from '../native/tap.js';
import type { WirelessStack } from '../stack/wireless-stack.js';

/** More than the largest MSDU, so that an overlong packet is dropped as such, and not sent cut short. */
const SLOT_BYTES = 2560;
/** A batch is used up before the next is read, so all bridges can share one. */
let batch: PacketBatch | undefined;

/**
 * Carries packets between a stack and a network interface, whose carrier follows the wireless link.
 * It holds only the descriptor, so the interface may be renamed, or moved to another namespace.
 */
export class TapBridge {
  private readonly tap: Tap;
  private readonly writer: PacketWriter;
  private readonly subscriptions: (() => void)[];
  private carrier: boolean | undefined;

  /** `onGone`: somebody has deleted the interface, or the namespace that it was in. */
  constructor(
    name: string,
    private readonly stack: WirelessStack,
    private readonly onGone: () => void,
  ) {
    this.tap = Tap.create(name);
    this.writer = new PacketWriter(this.tap);
    try {
      this.tap.setAddress(addressBytes(stack.address));
      this.followLink();
      bringUp(name);
    } catch (error) {
      this.tap.close();
      throw error;
    }
    this.subscriptions = [
      stack.subscribe(() => this.followLink()),
      stack.onPacket((packet) => this.writer.add(packet)),
    ];
    this.tap.listen(
      { onPackets: (packets) => this.send(packets), onError: (error) => this.fail(error) },
      (batch ??= new PacketBatch(SLOT_BYTES)),
    );
  }

  close(): void {
    for (const unsubscribe of this.subscriptions) unsubscribe();
    this.writer.flush();
    this.tap.close();
  }

  private send(packets: PacketBatch): void {
    this.stack.send(packets.all());
  }

  private followLink(): void {
    const carrier = this.stack.connection !== null;
    if (carrier === this.carrier) return;
    try {
      this.tap.setCarrier(carrier);
      this.carrier = carrier;
    } catch (error) {
      if (!isIwkitError(error, 'device-gone')) throw error;
    }
  }

  private fail(error: unknown): void {
    if (isIwkitError(error, 'device-gone')) this.onGone();
  }
}

function bringUp(name: string): void {
  const links = new Links();
  try {
    const link = links.find(name);
    if (link) links.setUp(link, true);
  } finally {
    links.close();
  }
}
