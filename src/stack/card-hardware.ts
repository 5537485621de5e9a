import type { ReceivedFrame } from './data-card.js';
import type { DataPath } from './data-path.js';
import { LinkReceiver } from './rx/link-receiver.js';
import { runTransmitChain } from './tx/chain.js';
import type { TxPacket } from './tx/tx-packet.js';

/** The "hardware" of a card that exists only in software: the stages of both chains that its host leaves out. */
export class CardHardware {
  private readonly receiver: LinkReceiver;

  constructor(private readonly host: DataPath) {
    this.receiver = new LinkReceiver(host.link, 'card', (frame, nowMs) => host.receive([frame], nowMs));
  }

  /** Call it from `DataCard.transmit`. It returns the packets to send, each with its `mpdus` finished. */
  finish(packets: readonly TxPacket[]): readonly TxPacket[] {
    const nothingLeft = packets.every(({ cardWork }) => cardWork === 0);
    return nothingLeft ? packets : runTransmitChain(packets, this.host.link, 'card');
  }

  /** Takes frames off the air, does the card's share of the work on them, and hands them to the host. */
  receive(frames: readonly ReceivedFrame[], nowMs: number): void {
    const { abilities, settings } = this.host.link;
    // With nothing to do, the card keeps the batch together, so that the host can decrypt it as one.
    if (!abilities.reassembly && (abilities.decryption.length === 0 || settings.hostDecrypt)) {
      this.host.receive(frames, nowMs);
      return;
    }
    for (const frame of frames) this.receiver.add(frame, nowMs);
    this.receiver.flush();
  }
}
