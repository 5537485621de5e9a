import type { AnyCipher, Cipher } from './cipher.js';
import type { Key } from './key.js';

/** The keys of one link or one group. Several may share a key ID: the latest, and those that it follows. */
export class KeyRing<Kind extends AnyCipher = Cipher> {
  /** The one to try first comes first. */
  keys: readonly Key<Kind>[] = [];
  sending: Key<Kind> | null = null;

  constructor(private readonly keysPerId: number) {}

  get isEmpty(): boolean {
    return this.keys.length === 0;
  }

  find(keyId: number): Key<Kind> | undefined {
    const { keys } = this;
    for (let index = 0; index < keys.length; index++) if (keys[index]!.keyId === keyId) return keys[index];
    return undefined;
  }

  withId(keyId: number): Key<Kind>[] {
    return this.keys.filter((key) => key.keyId === keyId);
  }

  /**
   * Returns the key that is now installed. If an identical one was there already, that one stays as it is:
   * counters that started again would repeat nonces and let replays in (KRACK).
   */
  install(key: Key<Kind>, onlyReceives = false): Key<Kind> {
    const present = this.keys.find((other) => other.equals(key, onlyReceives));
    if (present) return present;
    this.keys = [key, ...this.keys];
    const surplus = this.withId(key.keyId).slice(this.keysPerId);
    if (this.sending && surplus.includes(this.sending)) this.sending = key;
    this.remove((other) => surplus.includes(other));
    return key;
  }

  moveToFront(key: Key<Kind>): void {
    this.keys = [key, ...this.keys.filter((other) => other !== key)];
  }

  remove(unwanted: (key: Key<Kind>) => boolean = () => true): void {
    for (const key of this.keys) if (unwanted(key)) key.retired = true;
    this.keys = this.keys.filter((key) => !key.retired);
    if (this.sending?.retired) this.sending = null;
  }
}
