import { IwkitError } from '../../common/errors.js';
import { CCMP_128, CCMP_256, GCMP_128, GCMP_256 } from './aes.js';
import { BIP_CIPHERS } from './bip.js';
import type { AnyCipher, Cipher } from './cipher.js';
import { TKIP } from './tkip.js';
import { WEP_104, WEP_40 } from './wep.js';

export const DATA_CIPHERS: readonly Cipher[] = [
  WEP_40,
  WEP_104,
  TKIP,
  CCMP_128,
  CCMP_256,
  GCMP_128,
  GCMP_256,
];

/** The ciphers that keys can name. A new registry has those of the standard. */
export class CipherRegistry {
  private readonly ciphers = new Map<string, AnyCipher>(
    [...DATA_CIPHERS, ...BIP_CIPHERS].map((cipher) => [cipher.name, cipher]),
  );

  /** Adds a cipher, or takes the place of the one with its name. */
  add(cipher: AnyCipher): this {
    this.ciphers.set(cipher.name, cipher);
    return this;
  }

  /** The cipher for a key, whose length it checks. */
  cipherFor({ cipher: name, bytes }: { readonly cipher: string; readonly bytes: Buffer }): AnyCipher {
    const cipher = this.ciphers.get(name);
    if (cipher === undefined)
      throw new IwkitError('unsupported-security', `There is no cipher named ${name}.`);
    if (bytes.length === cipher.keyLength) return cipher;
    throw new IwkitError(
      'invalid-argument',
      `A ${name} key has ${cipher.keyLength} bytes, not ${bytes.length}.`,
    );
  }
}
