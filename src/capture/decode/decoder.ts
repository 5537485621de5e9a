import { randomInt } from 'node:crypto';
import { ADDRESS_LENGTH, type MacAddress } from '../../ieee80211/address.js';
import { ETHERNET_HEADER_LENGTH, EtherType } from '../../ieee80211/ethernet.js';
import { FrameFlag, isData, readFrameControl } from '../../ieee80211/frame-control.js';
import { HeaderOffset, bssidOffset } from '../../ieee80211/mac-header.js';
import type { Key } from '../../stack/crypto/key.js';
import type { RxDropReason } from '../../stack/drops.js';
import { Observer, type ObserverHost } from '../../stack/observer.js';
import { BATCH_SIZE } from '../../stack/rx/receiver.js';
import type { RxFrame } from '../../stack/rx/rx-frame.js';
import type { PcapWriter } from '../file/pcap-writer.js';
import type { CaptureInterface, CaptureRecord } from '../file/record.js';
import { timeMsOf, type FrameListener } from '../frame-reader.js';
import type { FrameFinder } from '../radio/frame-finder.js';
import { TDLS_ETHER_TYPE, followDirectLink } from './direct-link.js';
import { KeyFollower } from './key-follower.js';
import type { Keyring } from './keyring.js';
import { Networks, type Network, type Traffic } from './networks.js';

export interface DecodedPacket {
  /** An Ethernet frame, which is the caller's to keep. */
  readonly bytes: Buffer;
  /** When its frame, or its last fragment, was captured; since 1970. */
  readonly seconds: number;
  readonly nanoseconds: number;
  readonly bssid: MacAddress;
  /** Null if it came in the clear. */
  readonly cipher: string | null;
}

/** What the decoder keeps with each link, so that a packet needs no look-up. */
interface LinkState {
  network: Network | null;
  /** The key of the packet before. */
  key: Key | null;
}

/** Feeds the frames of a capture to the receive chain, and gives that the keys which they reveal. */
export class Decoder implements FrameListener, ObserverHost<LinkState> {
  readonly networks: Networks;
  delivered = 0;
  decrypted = 0;
  /** Also true if all that was protected were management frames. */
  hasDecrypted = false;

  private eapolPackets = 0;
  private readonly observer: Observer<LinkState>;
  private readonly follower: KeyFollower;
  /** The times of the frames that wait in the chain. A frame's tag is its place here. */
  private readonly seconds = new Float64Array(BATCH_SIZE);
  private readonly nanoseconds = new Float64Array(BATCH_SIZE);
  private waiting = 0;

  constructor(
    keyring: Keyring,
    private readonly writer?: PcapWriter,
    private readonly onPacket?: (packet: DecodedPacket) => void,
  ) {
    const hashSeed = randomInt(2 ** 30);
    this.networks = new Networks(hashSeed);
    this.observer = new Observer(this, { hashSeed, scratch: writer?.scratch });
    this.follower = new KeyFollower(this.networks, keyring, this.observer);
    for (const key of [...keyring.wepKeys, ...keyring.tks]) this.observer.addSpareKey(key);
  }

  /** Whether anything but handshakes has come out. */
  get hasTraffic(): boolean {
    return this.delivered > this.eapolPackets;
  }

  /** Ends the capture, and gives what the chain has dropped. */
  finish(): Record<string, number> {
    this.observer.finish();
    return this.observer.drops.snapshot();
  }

  // From the capture

  onStart({ inMicroseconds }: CaptureInterface): void {
    this.writer?.begin(inMicroseconds);
  }

  onFrame(record: CaptureRecord, { start, end }: FrameFinder): void {
    if (this.networks.isRepeatedBeacon(record.bytes, start, end)) return;
    if (this.waiting === BATCH_SIZE) this.runChain();
    const tag = this.waiting++;
    this.seconds[tag] = record.seconds;
    this.nanoseconds[tag] = record.nanoseconds;
    this.observer.add(record.bytes, start, end, timeMsOf(record), tag);
  }

  onCutFrame({ bytes }: CaptureRecord, { start, end }: FrameFinder): void {
    if (end - start < HeaderOffset.address3 + ADDRESS_LENGTH) return;
    if (isData(readFrameControl(bytes, start))) this.networkAt(bytes, start).traffic.drop('cut-short');
    else if (!this.networks.isRepeatedBeacon(bytes, start, end))
      this.follower.onManagement(bytes.subarray(start, end));
  }

  async onChunkEnd(): Promise<void> {
    this.runChain();
    await this.writer?.flush();
  }

  private runChain(): void {
    this.observer.flush();
    this.waiting = 0;
  }

  // From the chain

  newLink(): LinkState {
    return { network: null, key: null };
  }

  packet(bytes: Buffer, start: number, end: number, frame: RxFrame, link: LinkState): void {
    const network = this.networkOf(frame, link);
    const { traffic } = network;
    const { key, tag, etherType } = frame;
    this.delivered++;
    traffic.delivered++;
    if (key !== null) {
      this.decrypted++;
      traffic.decrypted++;
      if (key !== link.key) this.noteKey((link.key = key), traffic);
    }

    const seconds = this.seconds[tag]!;
    const nanoseconds = this.nanoseconds[tag]!;
    this.writer?.add(bytes, start, end, seconds, nanoseconds);
    this.onPacket?.({
      bytes: Buffer.from(bytes.subarray(start, end)),
      seconds,
      nanoseconds,
      bssid: network.bssid,
      cipher: key?.cipher.name ?? null,
    });

    const payload = start + ETHERNET_HEADER_LENGTH;
    if (etherType === EtherType.eapol) this.onEapol(bytes.subarray(payload, end), frame, network);
    else if (etherType === TDLS_ETHER_TYPE) followDirectLink(bytes.subarray(payload, end), this.observer);
  }

  management(bytes: Buffer, frame: RxFrame, link: LinkState | undefined): void {
    if (frame.key && link) this.noteKey(frame.key, this.networkOf(frame, link).traffic);
    this.follower.onManagement(bytes);
  }

  dropped(reason: RxDropReason, frame: RxFrame, link: LinkState | undefined): void {
    if (link && (!frame.isManagement || frame.has(FrameFlag.protected)))
      this.networkOf(frame, link).traffic.drop(reason);
  }

  private onEapol(payload: Buffer, frame: RxFrame, network: Network): void {
    this.eapolPackets++;
    this.follower.onEapol(payload, frame.transmitter(), frame.receiver(), network);
  }

  private noteKey(key: Key, traffic: Traffic): void {
    this.hasDecrypted = true;
    traffic.ciphers.add(key.cipher.name);
  }

  private networkOf(frame: RxFrame, link: LinkState): Network {
    return (link.network ??= this.networkAt(frame.bytes, frame.start));
  }

  /** A frame with four addresses names no BSS: it counts for the end that is known as one. */
  private networkAt(bytes: Buffer, start: number): Network {
    const { networks } = this;
    const offset = bssidOffset(readFrameControl(bytes, start));
    if (offset !== null) return networks.at(bytes, start + offset);
    return (
      networks.knownAt(bytes, start + HeaderOffset.receiver) ??
      networks.at(bytes, start + HeaderOffset.transmitter)
    );
  }
}
