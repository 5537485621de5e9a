import { ADDRESS_LENGTH } from '../../ieee80211/address.js';

interface Entry<Value> {
  readonly first: number;
  readonly middle: number;
  readonly last: number;
  readonly value: Value;
  next: Entry<Value> | undefined;
}

/** Two addresses as three little-endian words. A single address is followed by zeros. */
export type AddressKey = readonly [first: number, middle: number, last: number];

export function addressKey(address: Buffer, second: Buffer = Buffer.alloc(ADDRESS_LENGTH)): AddressKey {
  const both = Buffer.concat([address, second]);
  return [both.readInt32LE(0), both.readInt32LE(4), both.readInt32LE(8)];
}

const GOLDEN_RATIO = 0x9e3779b1 | 0;

/** A hash table whose keys are read straight from a frame, so that a look-up makes no string. */
export class AddressTable<Value> {
  private readonly buckets: (Entry<Value> | undefined)[];

  /** `bucketCount` is a power of two. A secret `seed` keeps strangers from choosing keys that collide. */
  constructor(
    bucketCount: number,
    private readonly seed = 0,
  ) {
    this.buckets = new Array<Entry<Value> | undefined>(bucketCount).fill(undefined);
  }

  get(first: number, middle: number, last: number): Value | undefined {
    for (let entry = this.buckets[this.bucketOf(first, middle, last)]; entry; entry = entry.next)
      if (entry.first === first && entry.middle === middle && entry.last === last) return entry.value;
    return undefined;
  }

  /** By the single address at `offset`. */
  at(bytes: Buffer, offset: number): Value | undefined {
    return this.get(bytes.readInt32LE(offset), bytes.readUInt16LE(offset + 4), 0);
  }

  /** The key must not be in the table yet. */
  add([first, middle, last]: AddressKey, value: Value): void {
    const bucket = this.bucketOf(first, middle, last);
    this.buckets[bucket] = { first, middle, last, value, next: this.buckets[bucket] };
  }

  delete(key: AddressKey): void {
    const bucket = this.bucketOf(...key);
    const value = this.get(...key);
    let entry = this.buckets[bucket];
    if (entry && entry.value === value) this.buckets[bucket] = entry.next;
    for (; entry?.next; entry = entry.next) if (entry.next.value === value) entry.next = entry.next.next;
  }

  private bucketOf(first: number, middle: number, last: number): number {
    return mix(mix(mix(mix(this.seed ^ first) ^ middle) ^ last)) & (this.buckets.length - 1);
  }
}

function mix(word: number): number {
  const product = Math.imul(word, GOLDEN_RATIO);
  return product ^ (product >>> 15);
}
