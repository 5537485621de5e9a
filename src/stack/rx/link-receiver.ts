import { FrameFlag, FrameKind, KIND_MASK } from '../../ieee80211/frame-control.js';
import { HeaderOffset } from '../../ieee80211/mac-header.js';
import type { KeyRing } from '../crypto/key-ring.js';
import type { Key } from '../crypto/key.js';
import type { ReceivedFrame } from '../data-card.js';
import type { RxDropReason } from '../drops.js';
import type { Link } from '../link/link.js';
import { Peer } from '../link/peer.js';
import { ALL_WORK, Work, receiveShare } from '../offload.js';
import { linkChain } from './chain.js';
import { keyIdOf } from './decrypt.js';
import type { FragmentCache } from './fragment-cache.js';
import { Receiver, runChain, type RxStage, type RxStep, type RxVerdict } from './receiver.js';
import { Trait, type RxFrame } from './rx-frame.js';

/** How long a replaced pairwise key still lets in stragglers, once the peer has used its successor. */
const OLD_KEY_GRACE_MS = 1000;

/** Takes what comes out of the chain: Ethernet frames, and from a card's hardware also unfinished ones. */
export type Outlet = (frame: ReceivedFrame, nowMs: number) => void;

/** The receive chain as one interface sees it: with an address, peers and a port. */
export class LinkReceiver extends Receiver {
  readonly fragments: FragmentCache;
  readonly isBridge = true;
  /** By the `Work` that they do. */
  private readonly chains = new Map<number, RxStep<LinkReceiver>[]>();

  constructor(
    readonly link: Link,
    private readonly side: 'host' | 'card',
    private readonly outlet: Outlet,
  ) {
    super();
    this.fragments = link.fragments;
  }

  add(
    { bytes, signalDbm = null, noiseDbm = null, tag = 0, done = 0, key = null }: ReceivedFrame,
    nowMs: number,
  ): void {
    const frame = this.enqueue(bytes, 0, bytes.length, nowMs, tag);
    frame.signalDbm = signalDbm;
    frame.noiseDbm = noiseDbm;
    frame.done = done;
    frame.key = done & Work.decryption ? key : null;
  }

  peerOf({ sender, bytes, start }: RxFrame): Peer | null {
    if (sender instanceof Peer && !sender.forgotten) return sender;
    return this.link.peers.at(bytes, start + HeaderOffset.transmitter) ?? null;
  }

  lookUp(frame: RxFrame): Peer | null {
    const peer = this.peerOf(frame);
    return frame.isManagement || peer?.associated ? peer : null;
  }

  admit(frame: RxFrame): RxVerdict {
    if (frame.isManagement) {
      if (!frame.toGroup) frame.sender = this.link.peers.stranger(frame.transmitter());
      return 'continue';
    }
    this.link.host.event({ type: 'unknown-sender', address: frame.transmitter() });
    frame.sender = this.lookUp(frame);
    return frame.sender ? 'continue' : 'unknown-peer';
  }

  keyFor(frame: RxFrame, keyId: number): Key | undefined {
    const own = this.ringOf(frame);
    if (own?.isEmpty === false) return own.find(keyId);
    // A group key is for what the access point sends to all. Only WEP uses one for anything else.
    const shared = this.link.keys.group.find(keyId);
    const fromAccessPoint = frame.toGroup && this.link.settings.mode === 'managed';
    return fromAccessPoint || shared?.cipher.numbered === false ? shared : undefined;
  }

  searchKeys(frame: RxFrame, keyId: number, fits: (key: Key) => boolean): Key | RxDropReason {
    for (const key of this.ringOf(frame)?.withId(keyId) ?? []) {
      if (fits(key)) return key;
      if (key.firstUsedMs !== null && frame.nowMs - key.firstUsedMs > OLD_KEY_GRACE_MS) break;
    }
    if (this.keyFor(frame, keyId)) return 'decrypt-failed';
    return this.link.keys.group.find(keyId) ? 'group-key-misuse' : 'no-key';
  }

  deliverPacket(frame: RxFrame): void {
    const bytes = frame.body.subarray(frame.bodyStart, frame.bodyEnd);
    const transmitter = this.peerOf(frame)?.address;
    this.outlet({ bytes, key: frame.key, done: frame.done | frame.work, transmitter }, frame.nowMs);
  }

  deliverManagement(frame: RxFrame, bytes: Buffer): void {
    this.link.host.management(bytes, frame);
  }

  handToHost(frame: RxFrame): void {
    const { key, work: done, signalDbm, noiseDbm, tag } = frame;
    const bytes =
      frame.body === frame.bytes
        ? frame.bytes
        : frame.joinedWithBody(frame.headerLength + (key?.cipher.headerLength ?? 0));
    this.outlet({ bytes, key, done, signalDbm, noiseDbm, tag }, frame.nowMs);
  }

  drop(reason: RxDropReason, frame: RxFrame): void {
    const { link } = this;
    link.rxDrops.count(reason);
    if (reason === 'michael-failure') {
      const countermeasures = link.countermeasures.recordFailure(frame.nowMs);
      const { toGroup: group, packetNumber } = frame;
      const keyId = keyIdOf(frame);
      link.host.event({
        type: reason,
        address: frame.transmitter(),
        keyId,
        group,
        packetNumber,
        countermeasures,
      });
    }
    const undecryptable = reason === 'decrypt-failed' || reason === 'no-key';
    if (undecryptable && (frame.frameControl & KIND_MASK) === FrameKind.authentication)
      link.host.event({ type: 'bad-challenge', address: frame.transmitter() });
  }

  protected run(frame: RxFrame, after?: RxStage<never>): void {
    frame.work ||= this.side === 'host' ? ALL_WORK & ~frame.done : this.cardsShare(frame);
    let chain = this.chains.get(frame.work);
    if (chain === undefined) this.chains.set(frame.work, (chain = linkChain(this.side, frame.work)));
    runChain(chain, frame, this, after);
  }

  private cardsShare(frame: RxFrame): number {
    const { abilities, settings } = this.link;
    if (frame.headerLength === 0 || settings.mode === 'monitor') return 0;
    const encrypted = frame.has(FrameFlag.protected);
    const cipher = encrypted ? this.keyFor(frame, keyIdOf(frame))?.cipher : undefined;
    if (encrypted && cipher === undefined) return 0;
    const needs = { cipher, fragmented: frame.is(Trait.fragment), management: frame.isManagement };
    return receiveShare(abilities, needs, settings.hostDecrypt);
  }

  private ringOf(frame: RxFrame): KeyRing | undefined {
    const peer = this.peerOf(frame);
    return frame.toGroup ? peer?.groupKeys : peer?.keys;
  }
}
