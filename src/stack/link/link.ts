import { addressBytes, type MacAddress } from '../../ieee80211/address.js';
import { SEQUENCE_COUNT } from '../../ieee80211/mac-header.js';
import type { CipherRegistry } from '../crypto/registry.js';
import type { CardAbilities } from '../data-card.js';
import { DropCounters, type RxDropReason, type TxDropReason } from '../drops.js';
import { FragmentCache } from '../rx/fragment-cache.js';
import type { ReorderBuffer } from '../rx/reorder.js';
import { Countermeasures } from './countermeasures.js';
import type { DataPathHost } from './host.js';
import { LinkKeys } from './link-keys.js';
import { PeerTable } from './peer-table.js';
import { Peer } from './peer.js';
import { LinkSettings } from './settings.js';
import { SpyList } from './signal.js';

/**
 * All that the stages know about one interface. A virtual card's hardware works on the same object, as a
 * real one works on what its driver mirrors to it, so work can move between the two in mid-traffic.
 */
export class Link {
  readonly addressBytes: Buffer;
  readonly settings = new LinkSettings();
  readonly rxDrops = new DropCounters<RxDropReason>();
  readonly txDrops = new DropCounters<TxDropReason>();
  readonly countermeasures = new Countermeasures();
  readonly fragments = new FragmentCache(() => this.rxDrops.count('fragment-incomplete'));
  /** The reorder buffers that hold frames, and so have a deadline. */
  readonly waiting = new Set<ReorderBuffer>();
  readonly peers = new PeerTable((sender) => {
    this.fragments.abandon(sender);
    if (!(sender instanceof Peer)) return;
    const held = [...sender.reorderBuffers.values()].reduce((sum, buffer) => sum + buffer.discard(), 0);
    if (held > 0) this.rxDrops.count('unknown-peer', held);
  });
  readonly keys: LinkKeys;
  readonly spy = new SpyList((address, signal) =>
    this.host.event({ type: 'spy-threshold', address, signal }),
  );
  /** A card with queues of its own says here whether the one for a priority takes more data. */
  hasRoomFor: (priority: number) => boolean = () => true;
  private sequence = 0;

  constructor(
    readonly address: MacAddress,
    readonly abilities: CardAbilities,
    readonly host: DataPathHost,
    ciphers: CipherRegistry,
  ) {
    this.addressBytes = addressBytes(address);
    this.keys = new LinkKeys(ciphers, this.peers);
  }

  /** An access point's own address is its BSSID. */
  get bssid(): Buffer | null {
    return this.settings.mode === 'master' ? this.addressBytes : this.settings.bssidBytes;
  }

  /** The one counter of all frames but QoS data to a single station (IEEE 802.11-2020, table 10-5). */
  takeSequence(): number {
    const { sequence } = this;
    this.sequence = (sequence + 1) % SEQUENCE_COUNT;
    return sequence;
  }
}
