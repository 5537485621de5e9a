import { IwkitError } from '../../common/errors.js';
import type { MacAddress } from '../../ieee80211/address.js';
import type { AnyCipher, IntegrityCipher } from '../crypto/cipher.js';
import { KeyRing } from '../crypto/key-ring.js';
import { Key, type KeyMaterial } from '../crypto/key.js';
import type { CipherRegistry } from '../crypto/registry.js';
import { RisingNumbers } from '../crypto/replay.js';
import type { PeerTable } from './peer-table.js';
import type { Peer } from './peer.js';

/** Which key. With no `peer`, it is one of the interface's own slots: a group, WEP or BIP key. */
export interface KeyPlace {
  readonly keyId?: number;
  /** Makes it that peer's pairwise key. */
  readonly peer?: MacAddress;
  /** With `peer`: the key that it sends to the group with, in an ad-hoc cell. */
  readonly group?: boolean;
}

export interface KeySpec extends KeyMaterial, KeyPlace {
  /** Frames must have a greater packet number than this: the RSC that came with the key. */
  readonly receiveSequence?: number;
  /** Sending goes on from this number. Give WEP a random one, so that a restart repeats no IV. */
  readonly sendSequence?: number;
  /**
   * Send under this key from now on. The default is true, except for the group keys of other stations.
   * To switch later, install it again.
   */
  readonly transmit?: boolean;
}

/** The first key ID of each kind (IEEE 802.11-2020, 12.7.2), and one past the last. */
const KeyIds = { data: 0, management: 4, beacon: 6, end: 8 } as const;

/** The keys of one interface, and the way to those of its peers. */
export class LinkKeys {
  readonly group = new KeyRing(1);
  readonly management = new KeyRing<IntegrityCipher>(1);
  readonly beacon = new KeyRing<IntegrityCipher>(1);

  constructor(
    private readonly ciphers: CipherRegistry,
    private readonly peers: PeerTable,
  ) {}

  /** A `station` of an access point sends nothing to the group itself. */
  install(spec: KeySpec, station: boolean): void {
    const cipher = this.ciphers.cipherFor(spec);
    const { keyId = 0 } = spec;
    const [first, end] =
      cipher.kind === 'data' ? [KeyIds.data, KeyIds.management] : [KeyIds.management, KeyIds.end];
    if (!Number.isInteger(keyId) || keyId < first || keyId >= end)
      throw new IwkitError('invalid-argument', `A ${cipher.name} key has an ID from ${first} to ${end - 1}.`);

    const ring = this.ringAt(spec);
    const wep = isWep(cipher);
    const replaced = spec.peer !== undefined && !spec.group ? ring.keys[0] : ring.find(keyId);
    if (replaced && replaced.cipher !== cipher && !(wep && isWep(replaced.cipher)))
      throw new IwkitError(
        'invalid-argument',
        `A rekey cannot go from ${replaced.cipher.name} to ${cipher.name}.`,
      );

    const onlyReceives = spec.peer === undefined ? station && !wep : spec.group === true;
    const fresh = new Key(cipher, spec, new RisingNumbers(spec.receiveSequence ?? 0));
    fresh.lastSent = spec.sendSequence ?? 0;
    const key = ring.install(fresh, onlyReceives);
    if (!onlyReceives && (spec.transmit ?? true)) ring.sending = key;
  }

  find(place: KeyPlace): Key<AnyCipher> | undefined {
    return this.ringAt(place).find(place.keyId ?? 0);
  }

  remove(place: KeyPlace): void {
    this.ringAt(place).remove((key) => key.keyId === (place.keyId ?? 0));
  }

  clear(): void {
    for (const ring of [this.group, this.management, this.beacon]) ring.remove();
  }

  /** Whether data to and from this peer, or the group, has to be encrypted. */
  protects(peer: Peer | null): boolean {
    return !this.group.isEmpty || (peer !== null && !(peer.keys.isEmpty && peer.groupKeys.isEmpty));
  }

  /** The key for frames to one station. Only WEP uses its group key for those. */
  unicastKey(peer: Peer | null): Key | null {
    if (peer && !peer.keys.isEmpty) return peer.keys.sending;
    return this.group.sending?.cipher.numbered === false ? this.group.sending : null;
  }

  private ringAt({ keyId = 0, peer: address, group }: KeyPlace): KeyRing<AnyCipher> {
    if (keyId >= KeyIds.management) return keyId >= KeyIds.beacon ? this.beacon : this.management;
    if (address === undefined) return this.group;
    const peer = this.peers.get(address);
    if (peer === undefined)
      throw new IwkitError('not-connected', `${address} is not a peer, so it has no keys.`);
    return group ? peer.groupKeys : peer.keys;
  }
}

function isWep(cipher: AnyCipher): boolean {
  return cipher.kind === 'data' && !cipher.numbered;
}
