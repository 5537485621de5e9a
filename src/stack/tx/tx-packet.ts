import { readAddress, type MacAddress } from '../../ieee80211/address.js';
import { isGroupAt } from '../../ieee80211/mac-header.js';
import type { Key } from '../crypto/key.js';
import type { Peer } from '../link/peer.js';
import type { Draft } from './draft.js';

/** One packet on its way through the transmit chain, and then in the hands of the card. */
export class TxPacket {
  /** The frames to send, without FCS: one, or the fragments. The card may write to them. */
  mpdus: Buffer[] = [];
  /** The `Work` that the card has yet to do on them. With `encapsulation`, it starts from `payloads`. */
  cardWork = 0;
  /** The user priority, 0 to 7, which picks the queue. Packets of one priority must stay in order. */
  priority = 0;
  /** What goes before the first frame. CTS-to-self is not needed at the rates of 802.11b. */
  protection: 'none' | 'rts' | 'cts-to-self' = 'none';
  key: Key | null = null;
  /** The caller's own choice of key, where it has made one. */
  chosenKey: Key | null | undefined = undefined;
  /** The setting as it was when the work was divided; null if this packet is never fragmented. */
  fragmentThreshold: number | null = null;
  frameControl = 0;
  drafts: Draft[] = [];

  constructor(
    /** A management frame, an Ethernet frame, or those of an A-MSDU. They are lent until `transmit` returns. */
    readonly payloads: [Buffer, ...Buffer[]],
    readonly management: boolean,
    /** Address 1. */
    readonly receiverBytes: Buffer,
    /** Null for a group, and for a station that we have agreed nothing with. */
    readonly peer: Peer | null,
    readonly nowMs: number,
  ) {}

  get receiver(): MacAddress {
    return this.peer?.address ?? readAddress(this.receiverBytes);
  }

  /** Nobody acknowledges such a packet. */
  get toGroup(): boolean {
    return isGroupAt(this.receiverBytes, 0);
  }
}
