interface Entry<Value> {
  readonly first: number;
  readonly middle: number;
  readonly last: number;
  readonly value: Value;
  next: Entry<Value> | undefined;
}

const GOLDEN_RATIO = 0x9e3779b1 | 0;

/**
 * A hash table whose keys are read straight from a frame, so that a look-up makes no string. A key is an
 * address, or a pair of them; a table uses one kind or the other.
 */
export class AddressTable<Value> {
  private readonly buckets: (Entry<Value> | undefined)[];
  // The key being looked up, as three 32-bit words.
  private first = 0;
  private middle = 0;
  private last = 0;

  /** `bucketCount` is a power of two. A secret `seed` keeps strangers from choosing keys that collide. */
  constructor(
    bucketCount: number,
    private readonly seed = 0,
  ) {
    this.buckets = new Array<Entry<Value> | undefined>(bucketCount).fill(undefined);
  }

  get(bytes: Buffer, at: number, other = bytes, otherAt = at): Value | undefined {
    for (let entry = this.buckets[this.locate(bytes, at, other, otherAt)]; entry; entry = entry.next)
      if (entry.first === this.first && entry.middle === this.middle && entry.last === this.last)
        return entry.value;
    return undefined;
  }

  /** The key must not be in the table yet. */
  add(value: Value, address: Buffer, other = address): void {
    const bucket = this.locate(address, 0, other, 0);
    const { first, middle, last } = this;
    this.buckets[bucket] = { first, middle, last, value, next: this.buckets[bucket] };
  }

  delete(value: Value, address: Buffer, other = address): void {
    const bucket = this.locate(address, 0, other, 0);
    let entry = this.buckets[bucket];
    if (entry?.value === value) this.buckets[bucket] = entry.next;
    for (; entry; entry = entry.next) if (entry.next?.value === value) entry.next = entry.next.next;
  }

  private locate(a: Buffer, at: number, b: Buffer, bAt: number): number {
    this.first = a[at]! | (a[at + 1]! << 8) | (a[at + 2]! << 16) | (a[at + 3]! << 24);
    this.middle = a[at + 4]! | (a[at + 5]! << 8) | (b[bAt]! << 16) | (b[bAt + 1]! << 24);
    this.last = b[bAt + 2]! | (b[bAt + 3]! << 8) | (b[bAt + 4]! << 16) | (b[bAt + 5]! << 24);
    return mix(mix(mix(mix(this.seed ^ this.first) ^ this.middle) ^ this.last)) & (this.buckets.length - 1);
  }
}

function mix(word: number): number {
  const product = Math.imul(word, GOLDEN_RATIO);
  return product ^ (product >>> 15);
}
