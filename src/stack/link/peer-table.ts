import { IwkitError } from '../../common/errors.js';
import type { MacAddress } from '../../ieee80211/address.js';
import { Sender } from '../rx/sender.js';
import { AddressTable, addressKey } from './address-table.js';
import { Peer } from './peer.js';

/** As many as there are association IDs (IEEE 802.11-2020, 9.4.1.8). */
export const MAX_PEERS = 2007;
const MAX_STRANGERS = 64;
const BUCKETS = 128;

/** The peers of one interface, and a little about the latest strangers who have spoken to it. */
export class PeerTable {
  private readonly byAddress = new Map<MacAddress, Peer>();
  private readonly byBytes = new AddressTable<Peer>(BUCKETS);
  private readonly strangers = new Map<MacAddress, Sender>();

  /** `release` frees what is held elsewhere for a sender that leaves the table. */
  constructor(private readonly release: (sender: Sender) => void) {}

  all(): Peer[] {
    return [...this.byAddress.values()];
  }

  get(address: MacAddress): Peer | undefined {
    return this.byAddress.get(address);
  }

  at(bytes: Buffer, offset: number): Peer | undefined {
    return this.byBytes.at(bytes, offset);
  }

  /** A new peer, in the place of any with that address. */
  add(address: MacAddress): Peer {
    const earlier = this.byAddress.get(address) ?? this.strangers.get(address);
    this.remove(address);
    if (this.byAddress.size >= MAX_PEERS)
      throw new IwkitError('limit-exceeded', `An interface has at most ${MAX_PEERS} peers.`);
    const peer = new Peer(address);
    // The request that made it a peer may still be sent again.
    if (earlier) peer.inheritManagementSequence(earlier);
    this.byAddress.set(address, peer);
    this.byBytes.add(addressKey(peer.addressBytes), peer);
    return peer;
  }

  remove(address: MacAddress): void {
    const peer = this.byAddress.get(address);
    const sender = peer ?? this.strangers.get(address);
    if (sender === undefined) return;
    if (peer) this.byBytes.delete(addressKey(peer.addressBytes));
    peer?.groupKeys.remove();
    this.byAddress.delete(address);
    this.strangers.delete(address);
    sender.forget();
    this.release(sender);
  }

  clear(): void {
    for (const address of [...this.byAddress.keys(), ...this.strangers.keys()]) this.remove(address);
  }

  /** Management frames come before any association, and they too are repeated and fragmented. */
  stranger(address: MacAddress): Sender {
    let sender = this.strangers.get(address);
    if (sender) return sender;
    const [oldest] = this.strangers.keys();
    if (oldest !== undefined && this.strangers.size >= MAX_STRANGERS) this.remove(oldest);
    sender = new Sender(0);
    this.strangers.set(address, sender);
    return sender;
  }
}
