import { timingSafeEqual } from 'node:crypto';
import { MAX_PACKET_NUMBER, type AnyCipher, type Cipher, type KeyOptions } from './cipher.js';
import type { ReplayGuard } from './replay.js';

export interface KeyMaterial extends KeyOptions {
  /** A name in the cipher registry, such as `CCMP-128`. */
  readonly cipher: string;
  /** For TKIP: the temporal key, the Michael key for sending, and the one for receiving. */
  readonly bytes: Buffer;
  /** 0 to 3; for BIP, 4 and 5, and for beacons 6 and 7. The default is 0. */
  readonly keyId?: number;
}

/**
 * One installation of a key, with its counters. Frames in flight hold on to this object, so a key can be
 * replaced at any moment; what the addon keeps for it goes when the last of them does.
 */
export class Key<Kind extends AnyCipher = Cipher> {
  readonly keyId: number;
  /** The packet number of the last frame sent: the RSC that a handshake passes on. */
  lastSent = 0;
  /** When the first frame came in under this key, which shows that the other end has it too. */
  firstUsedMs: number | null = null;
  /** It has been removed or replaced, and lets nothing in any more. */
  retired = false;
  // Really private, so that a key which ends up in a log or in JSON shows no secret.
  readonly #material: KeyMaterial;
  #context: unknown;

  constructor(
    readonly cipher: Kind,
    material: KeyMaterial,
    readonly replay: ReplayGuard,
  ) {
    this.keyId = material.keyId ?? 0;
    // Not from Node's pool of small buffers, which any other of them could show, and which it would pin.
    const bytes = Buffer.alloc(material.bytes.length, material.bytes);
    this.#material = { cipher: cipher.name, bytes, sppAmsdu: material.sppAmsdu };
  }

  get bytes(): Buffer {
    return this.#material.bytes;
  }

  /** What the cipher keeps for this key. */
  context(this: Key): unknown {
    return (this.#context ??= this.cipher.createContext(this.bytes, this.#material));
  }

  /** Null when they are used up: a number must never come twice under one key. */
  nextPacketNumber(): number | null {
    const cipher: AnyCipher = this.cipher;
    const next =
      (cipher.kind === 'data' ? cipher.nextPacketNumber?.(this.lastSent) : null) ?? this.lastSent + 1;
    return next > MAX_PACKET_NUMBER ? null : (this.lastSent = next);
  }

  /** Compares in constant time. With `onlyReceives`, a Michael key for sending does not count. */
  equals(other: Key<Kind>, onlyReceives: boolean): boolean {
    if (other.cipher !== this.cipher || other.keyId !== this.keyId) return false;
    const cipher: AnyCipher = this.cipher;
    const check = onlyReceives && cipher.kind === 'data' ? cipher.msduCheck : undefined;
    const part = ({ bytes }: Key<Kind>): Buffer => check?.receivingPart(bytes) ?? bytes;
    return timingSafeEqual(part(this), part(other));
  }

  /** The same key for another link, with counters of its own and no second context. */
  copyFor(this: Key, keyId: number, replay: ReplayGuard): Key {
    const copy = new Key(this.cipher, { ...this.#material, keyId }, replay);
    copy.#context = this.context();
    return copy;
  }
}
