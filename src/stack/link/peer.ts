import { addressBytes, type MacAddress } from '../../ieee80211/address.js';
import { SEQUENCE_COUNT, TID_COUNT } from '../../ieee80211/mac-header.js';
import { KeyRing } from '../crypto/key-ring.js';
import type { ReorderBuffer } from '../rx/reorder.js';
import { Sender } from '../rx/sender.js';
import { SignalMeter } from './signal.js';

/** What the MLME has agreed with a peer. It may change any of these at any time. */
export interface PeerTerms {
  /** In an ad-hoc cell, every peer is. */
  associated: boolean;
  /** The 802.1X port is open: more than EAPOL may pass. */
  authorized: boolean;
  qos: boolean;
  /** The link is a bridge, and its frames have four addresses. */
  fourAddress: boolean;
  managementProtection: boolean;
  /** The longest A-MSDU that may be sent to it; 0 for none. */
  maxAmsduLength: number;
}

/** The key in use, one that a handshake has just made, and one from a handshake that never finished. */
const PAIRWISE_KEYS_PER_ID = 3;

/** Another station that we exchange frames with. All that is kept about it ends with this object. */
export class Peer extends Sender implements PeerTerms {
  associated = false;
  authorized = false;
  qos = false;
  fourAddress = false;
  managementProtection = false;
  maxAmsduLength = 0;

  readonly addressBytes: Buffer;
  readonly signal = new SignalMeter();
  /** In an ad-hoc cell, each station sends to the group under a key of its own. */
  readonly groupKeys = new KeyRing(1);
  /** By TID, while it has a block-ack agreement to send to us. */
  readonly reorderBuffers = new Map<number, ReorderBuffer>();
  private readonly sequences = new Uint16Array(TID_COUNT);

  constructor(readonly address: MacAddress) {
    super(PAIRWISE_KEYS_PER_ID);
    this.addressBytes = addressBytes(address);
  }

  /** The number that the next QoS frame to it will get: where a block-ack agreement starts. */
  nextSequence(tid: number): number {
    return this.sequences[tid]!;
  }

  takeSequence(tid: number): number {
    const sequence = this.nextSequence(tid);
    this.sequences[tid] = (sequence + 1) % SEQUENCE_COUNT;
    return sequence;
  }
}
