import { IwkitError } from '../common/errors.js';
import { BROADCAST_ADDRESS, isGroupAddress, type MacAddress } from '../ieee80211/address.js';
import { FrameFlag } from '../ieee80211/frame-control.js';
import { Key, type KeyMaterial } from './crypto/key.js';
import { CipherRegistry } from './crypto/registry.js';
import { UnseenNumbers } from './crypto/replay.js';
import { DropCounters, type RxDropReason } from './drops.js';
import { ObservedLinks, type ObservedLink } from './link/observed-links.js';
import { ALL_WORK } from './offload.js';
import { OBSERVER_CHAIN } from './rx/chain.js';
import { FragmentCache } from './rx/fragment-cache.js';
import { Receiver, runChain, type RxStage, type RxVerdict } from './rx/receiver.js';
import { Trait, type RxFrame } from './rx/rx-frame.js';
import { Scratch } from './rx/scratch.js';

/**
 * What is above an observer. `State` is whatever it wants to keep with each link. It may install keys from
 * any of these calls, and they hold from the next frame on. `frame` is reused as soon as a call returns.
 */
export interface ObserverHost<State> {
  /** A link is one direction; all that a station sends to groups is one link, to `BROADCAST_ADDRESS`. */
  newLink(transmitter: MacAddress, receiver: MacAddress): State;
  /** An Ethernet frame. The bytes are lent for the call. */
  packet(bytes: Buffer, start: number, end: number, frame: RxFrame, state: State): void;
  /** A management frame, whole and decrypted. The bytes are the host's to keep. */
  management(bytes: Buffer, frame: RxFrame, state: State | undefined): void;
  /** The frame's addresses can be asked for unless its `headerLength` is 0. */
  dropped(reason: RxDropReason, frame: RxFrame, state: State | undefined): void;
}

export interface ObserverOptions {
  readonly ciphers?: CipherRegistry;
  /** A random number, so that no capture can be made whose addresses all collide in the table of links. */
  readonly hashSeed?: number;
  /** The first `length` of these bytes take the plaintext: a copy within one buffer is the cheapest. */
  readonly scratch?: { readonly bytes: Buffer; readonly length: number };
}

/** A key that the user has given, as it is for frames from an access point and for frames to one. */
interface SpareKey {
  readonly downlink: Key;
  readonly uplink: Key;
}

/**
 * The receive chain as a bystander runs it, over every link that it hears. It passes plaintext, takes
 * frames in the order of the air, and keeps old keys, since it cannot know when the two ends switch.
 */
export class Observer<State> extends Receiver {
  readonly drops = new DropCounters<RxDropReason>();
  readonly fragments = new FragmentCache((first) => this.drop('fragment-incomplete', first));
  readonly isBridge = false;
  private readonly links: ObservedLinks<State>;
  private readonly ciphers: CipherRegistry;
  private readonly spareKeys: SpareKey[] = [];

  constructor(
    private readonly host: ObserverHost<State>,
    { ciphers = new CipherRegistry(), hashSeed = 0, scratch }: ObserverOptions = {},
  ) {
    super(new Scratch(scratch?.bytes, scratch?.length));
    this.ciphers = ciphers;
    this.links = new ObservedLinks(hashSeed, (link) => this.fragments.abandon(link));
  }

  /** Queues a frame that has no FCS. Its bytes are only read, and must stay until the next `flush` returns. */
  add(bytes: Buffer, start: number, end: number, nowMs: number, tag = 0): void {
    this.enqueue(bytes, start, end, nowMs, tag);
  }

  /** The capture is over: runs what waits, and counts the fragments that never became whole. */
  finish(): void {
    this.flush();
    this.fragments.abandon();
  }

  /** For one direction. A TKIP key is given as its transmitter holds it. */
  installKey(transmitter: MacAddress, receiver: MacAddress, material: KeyMaterial): void {
    const link = this.linkOf(transmitter, receiver);
    link.keys.install(this.keyOf(material, true), true);
  }

  /** A key that is tried on any frame that no other fits. TKIP: as the access point holds it. */
  addSpareKey(material: KeyMaterial): void {
    this.spareKeys.push({ downlink: this.keyOf(material, true), uplink: this.keyOf(material, false) });
  }

  lookUp(frame: RxFrame): ObservedLink<State> | null {
    return this.links.of(frame) ?? null;
  }

  admit(frame: RxFrame): RxVerdict {
    // Beacons and probes come from ever new addresses, and need nothing remembered.
    const stateless = frame.isManagement && !frame.has(FrameFlag.protected) && !frame.is(Trait.fragment);
    if (!stateless) frame.sender = this.linkOf(frame.transmitter(), frame.receiver());
    return 'continue';
  }

  keyFor(frame: RxFrame, keyId: number): Key | undefined {
    return frame.sender?.keys.find(keyId);
  }

  searchKeys(frame: RxFrame, keyId: number, fits: (key: Key) => boolean): Key | RxDropReason {
    const ring = frame.sender!.keys;
    const own = ring.withId(keyId);
    const earlier = own.find(fits);
    if (earlier) {
      ring.moveToFront(earlier);
      return earlier;
    }
    const toAccessPoint = frame.has(FrameFlag.toDs) && !frame.has(FrameFlag.fromDs);
    const spare = this.spareKeys.map((key) => (toAccessPoint ? key.uplink : key.downlink)).find(fits);
    if (spare) return ring.install(spare.copyFor(keyId, new UnseenNumbers()), true);
    if (own.length > 0) return 'decrypt-failed';
    return this.spareKeys.length > 0 ? 'no-matching-key' : 'no-key';
  }

  deliverPacket(frame: RxFrame): void {
    const link = frame.sender as ObservedLink<State>;
    link.active = true;
    this.host.packet(frame.body, frame.bodyStart, frame.bodyEnd, frame, link.state);
  }

  deliverManagement(frame: RxFrame, bytes: Buffer): void {
    this.host.management(bytes, frame, (frame.sender as ObservedLink<State> | null)?.state);
  }

  drop(reason: RxDropReason, frame: RxFrame): void {
    this.drops.count(reason);
    this.host.dropped(reason, frame, (frame.sender as ObservedLink<State> | null)?.state);
  }

  protected run(frame: RxFrame, after?: RxStage<never>): void {
    frame.work = ALL_WORK;
    runChain<Receiver>(OBSERVER_CHAIN, frame, this, after);
  }

  private linkOf(transmitter: MacAddress, address: MacAddress): ObservedLink<State> {
    const receiver = isGroupAddress(address) ? BROADCAST_ADDRESS : address;
    return this.links.between(transmitter, receiver, () => this.host.newLink(transmitter, receiver));
  }

  /** The chain checks Michael as a receiver would, with the other end's view of the key. */
  private keyOf(material: KeyMaterial, mirrored: boolean): Key {
    const cipher = this.ciphers.cipherFor(material);
    if (cipher.kind !== 'data') throw new IwkitError('invalid-argument', `${cipher.name} decrypts nothing.`);
    const bytes = (mirrored ? cipher.msduCheck?.mirror(material.bytes) : null) ?? material.bytes;
    return new Key(cipher, { ...material, bytes }, new UnseenNumbers());
  }
}
