import { IwkitError } from '../common/errors.js';
import { addressBytes, readAddress, type MacAddress } from '../ieee80211/address.js';
import { ETHERNET_HEADER_LENGTH, EtherType, EthernetOffset, readEtherType } from '../ieee80211/ethernet.js';
import { SEQUENCE_COUNT, TID_COUNT } from '../ieee80211/mac-header.js';
import type { Discards, WorkSplit } from '../model/link.js';
import type { AnyCipher } from './crypto/cipher.js';
import type { Key } from './crypto/key.js';
import { CipherRegistry } from './crypto/registry.js';
import type { DataCard, ReceivedFrame } from './data-card.js';
import { discardsOf, type DropCounters, type RxDropReason, type TxDropReason } from './drops.js';
import type { DataPathHost } from './link/host.js';
import type { KeyPlace, KeySpec } from './link/link-keys.js';
import { Link } from './link/link.js';
import type { Peer, PeerTerms } from './link/peer.js';
import type { LinkSettings } from './link/settings.js';
import type { SpyList } from './link/signal.js';
import { describeWork } from './link/work-split.js';
import { Work } from './offload.js';
import { isAddressAt } from './rx/filter.js';
import { LinkReceiver } from './rx/link-receiver.js';
import { MAX_REORDER_WINDOW, ReorderBuffer } from './rx/reorder.js';
import { runTransmitChain } from './tx/chain.js';
import { route, routeManagement, type Routed } from './tx/route.js';
import type { TxPacket } from './tx/tx-packet.js';

export interface DataPathOptions {
  readonly address: MacAddress;
  readonly card: DataCard;
  readonly host: DataPathHost;
  readonly ciphers?: CipherRegistry;
}

/**
 * The 802.11 data path of one interface: Ethernet and management frames above, a card below, and between
 * them whatever that card does not do. It has no timer: call `tick` at `deadlineMs`.
 */
export class DataPath {
  /** For `CardHardware`; everybody else uses the members below. */
  readonly link: Link;
  readonly settings: LinkSettings;
  readonly spy: SpyList;
  readonly rxDrops: DropCounters<RxDropReason>;
  readonly txDrops: DropCounters<TxDropReason>;
  /** Of Ethernet frames, EAPOL included. */
  readonly counters = { rxPackets: 0, rxBytes: 0, txPackets: 0, txBytes: 0 };
  private readonly card: DataCard;
  private readonly receiver: LinkReceiver;

  constructor({ address, card, host, ciphers = new CipherRegistry() }: DataPathOptions) {
    this.card = card;
    this.link = new Link(address, card.abilities, host, ciphers);
    ({ settings: this.settings, spy: this.spy, rxDrops: this.rxDrops, txDrops: this.txDrops } = this.link);
    this.receiver = new LinkReceiver(this.link, 'host', (frame, nowMs) => this.deliver(frame, nowMs));
  }

  /** Starts afresh with this station: no key, fragment or agreement of an earlier association is kept. */
  addPeer(address: MacAddress, terms: Partial<PeerTerms> = {}): Peer {
    return Object.assign(this.link.peers.add(address), terms);
  }

  peer(address: MacAddress): Peer | undefined {
    return this.link.peers.get(address);
  }

  peers(): Peer[] {
    return this.link.peers.all();
  }

  removePeer(address: MacAddress): void {
    this.link.peers.remove(address);
  }

  /** Forgets every peer and key. Settings, counters and countermeasures stay. */
  reset(): void {
    this.link.peers.clear();
    this.link.keys.clear();
  }

  /** Installing a key that is there already resets nothing. */
  installKey(spec: KeySpec): void {
    this.link.keys.install(spec, this.settings.mode === 'managed');
  }

  removeKey(place: KeyPlace): void {
    this.link.keys.remove(place);
  }

  /** The key in one of the interface's own slots, 0 to 7. */
  groupKey(keyId: number): Key<AnyCipher> | undefined {
    return this.link.keys.find({ keyId });
  }

  /** The peer has agreed to send this TID under block-ack, from `startSequence` on. */
  startReordering(address: MacAddress, tid: number, startSequence: number, windowSize: number): void {
    if (!(tid >= 0 && tid < TID_COUNT && windowSize >= 1 && windowSize <= MAX_REORDER_WINDOW))
      throw new IwkitError(
        'invalid-argument',
        `Block-ack needs a TID below ${TID_COUNT} and a window of 1 to ${MAX_REORDER_WINDOW}.`,
      );
    this.stopReordering(address, tid);
    const buffer = new ReorderBuffer(startSequence % SEQUENCE_COUNT, windowSize, this.link.waiting);
    this.peer(address)?.reorderBuffers.set(tid, buffer);
  }

  stopReordering(address: MacAddress, tid: number): void {
    const buffers = this.peer(address)?.reorderBuffers;
    buffers?.get(tid)?.releaseAll();
    buffers?.delete(tid);
  }

  /** Sends Ethernet frames, at once. Those that come in one call are encrypted together, and may be aggregated. */
  send(frames: readonly Buffer[], nowMs: number): void {
    const packets: TxPacket[] = [];
    for (const ethernet of frames) packets.push(...this.counted(route(ethernet, this.link, nowMs)));
    this.transmit(packets);
  }

  /** With a `key`, or null for the clear, it goes under that one instead of the latest. */
  sendEapol(destination: MacAddress, payload: Buffer, nowMs: number, key?: Key | null): void {
    const type = Buffer.of(EtherType.eapol >> 8, EtherType.eapol & 0xff);
    const ethernet = Buffer.concat([addressBytes(destination), this.link.addressBytes, type, payload]);
    const packets = this.counted(route(ethernet, this.link, nowMs));
    for (const packet of packets) packet.chosenKey = key;
    this.transmit(packets);
  }

  /** Numbers the frame, and protects it if the link does. `encrypt` is for shared-key authentication. */
  sendManagement(frame: Buffer, nowMs: number, { encrypt = false } = {}): void {
    this.transmit(this.counted(routeManagement(frame, this.link, nowMs, encrypt)));
  }

  /** Takes frames from the card, at once. Those that come in one call are decrypted together. */
  receive(frames: readonly ReceivedFrame[], nowMs: number): void {
    for (const frame of frames) {
      if (!((frame.done ?? 0) & Work.encapsulation)) this.receiver.add(frame, nowMs);
      else if (frame.bytes.length < ETHERNET_HEADER_LENGTH) this.rxDrops.count('short-header');
      else {
        this.receiver.flush();
        this.deliver(frame, nowMs);
      }
    }
    this.receiver.flush();
  }

  /** When a reorder buffer stops waiting for a lost frame; null if none waits. */
  get deadlineMs(): number | null {
    const { waiting } = this.link;
    return waiting.size === 0 ? null : Math.min(...[...waiting].map(({ deadlineMs }) => deadlineMs));
  }

  tick(nowMs: number): void {
    for (const buffer of [...this.link.waiting]) buffer.releaseExpired(nowMs);
  }

  /** A station has reported a Michael failure to this access point. Returns whether countermeasures start. */
  reportMichaelFailure(nowMs: number): boolean {
    return this.link.countermeasures.recordFailure(nowMs);
  }

  discards(): Omit<Discards, 'beacons'> {
    return discardsOf(this.rxDrops, this.txDrops);
  }

  /** Who does each job on the traffic of the present link. */
  work(): Omit<WorkSplit, 'handshake'> {
    return describeWork(this.link);
  }

  private counted(routed: Routed): TxPacket[] {
    if (typeof routed !== 'string') return routed;
    this.txDrops.count(routed);
    return [];
  }

  private transmit(batch: readonly TxPacket[]): void {
    const packets = runTransmitChain(batch, this.link, 'host');
    for (const { management, payloads } of packets) {
      if (management) continue;
      this.counters.txPackets += payloads.length;
      for (const { length } of payloads) this.counters.txBytes += length;
    }
    if (packets.length > 0) this.card.transmit(packets);
  }

  private deliver({ bytes, key = null, transmitter }: ReceivedFrame, nowMs: number): void {
    const { host } = this.link;
    this.counters.rxPackets++;
    this.counters.rxBytes += bytes.length;
    if (readEtherType(bytes, EthernetOffset.type) === EtherType.eapol) {
      const source = transmitter ?? readAddress(bytes, EthernetOffset.source);
      host.eapol({ source, payload: Buffer.from(bytes.subarray(ETHERNET_HEADER_LENGTH)), key });
    } else if (!this.relay(bytes, nowMs, transmitter)) host.packet(bytes);
  }

  /** An access point passes on what may be for its other stations. True if it is for one of them alone. */
  private relay(ethernet: Buffer, nowMs: number, origin: MacAddress | undefined): boolean {
    const { link, settings } = this;
    if (settings.mode !== 'master' || !settings.relay || isAddressAt(ethernet, 0, link.addressBytes))
      return false;
    const forStation = link.peers.at(ethernet, EthernetOffset.destination)?.associated === true;
    const routed = route(ethernet, link, nowMs, origin);
    if (routed !== 'unknown-peer') this.transmit(this.counted(routed));
    return forStation;
  }
}
