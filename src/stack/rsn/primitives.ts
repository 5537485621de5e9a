/** The ciphers of EAPOL-Key frames that node:crypto lacks or hides. They see a few bytes per join. */
import { createCipheriv, createDecipheriv, createHmac, timingSafeEqual } from 'node:crypto';

export type Hash = 'sha1' | 'sha256' | 'sha384' | 'sha512';

export function hmac(hash: Hash | 'md5', key: Buffer, ...parts: Buffer[]): Buffer {
  return createHmac(hash, key).update(Buffer.concat(parts)).digest();
}

/** Compares without telling, by its duration, where the two differ. */
export function sameSecret(a: Buffer, b: Buffer): boolean {
  return a.length === b.length && timingSafeEqual(a, b);
}

export const KEY_WRAP_UNIT = 8;
const KEY_WRAP_CHECK = Buffer.alloc(KEY_WRAP_UNIT, 0xa6);

/** AES key wrap (RFC 3394). `plaintext` is two or more whole units. */
export function aesWrap(kek: Buffer, plaintext: Buffer): Buffer {
  const cipher = createCipheriv(`id-aes${kek.length * 8}-wrap`, kek, KEY_WRAP_CHECK);
  return Buffer.concat([cipher.update(plaintext), cipher.final()]);
}

/** Null if `wrapped` was not made with this key. */
export function aesUnwrap(kek: Buffer, wrapped: Buffer): Buffer | null {
  if (wrapped.length < 3 * KEY_WRAP_UNIT || wrapped.length % KEY_WRAP_UNIT !== 0) return null;
  const decipher = createDecipheriv(`id-aes${kek.length * 8}-wrap`, kek, KEY_WRAP_CHECK);
  try {
    return Buffer.concat([decipher.update(wrapped), decipher.final()]);
  } catch {
    return null;
  }
}

/** RC4, with the first `skip` bytes of its key stream thrown away. */
export function rc4(key: Buffer, data: Buffer, skip: number): Buffer {
  const state = Uint8Array.from({ length: 256 }, (_, index) => index);
  const swap = (a: number, b: number): void => {
    [state[a], state[b]] = [state[b]!, state[a]!];
  };
  for (let i = 0, j = 0; i < state.length; i++) {
    j = (j + state[i]! + key[i % key.length]!) & 0xff;
    swap(i, j);
  }
  const stream = Buffer.alloc(skip + data.length);
  for (let offset = 0, j = 0; offset < stream.length; offset++) {
    const i = (offset + 1) & 0xff;
    j = (j + state[i]!) & 0xff;
    swap(i, j);
    stream[offset] = state[(state[i]! + state[j]!) & 0xff]!;
  }
  return Buffer.from(data.map((byte, offset) => byte ^ stream[skip + offset]!));
}
