import type { AkmName, CipherName } from '../../ieee80211/suites.js';
import type { Hash } from './primitives.js';

/** The algorithms and lengths of a handshake (IEEE 802.11-2020, 12.7.2 and table 12-10). */
export interface KeySuite {
  /** SHA-1 means the PRF; the others mean the KDF. */
  readonly hash: Hash;
  readonly mic: 'md5' | 'aes-cmac' | Hash;
  /** 1 also means that key data is encrypted with RC4; all others wrap it with AES. */
  readonly descriptorVersion: 0 | 1 | 2 | 3;
  readonly micLength: number;
  readonly kckLength: number;
  readonly kekLength: number;
  readonly tkLength: number;
  /** The PTK comes from the FT key hierarchy. */
  readonly fastTransition: boolean;
}

export const PMK_LENGTH = 32;

/** Bytes in a key of each cipher (table 12-7). */
export const KEY_LENGTHS: Readonly<Partial<Record<CipherName, number>>> = {
  'WEP-40': 5,
  'WEP-104': 13,
  TKIP: 32,
  'CCMP-128': 16,
  'CCMP-256': 32,
  'GCMP-128': 16,
  'GCMP-256': 32,
  'BIP-CMAC-128': 16,
  'BIP-CMAC-256': 32,
  'BIP-GMAC-128': 16,
  'BIP-GMAC-256': 32,
};

type Algorithms = Omit<KeySuite, 'tkLength' | 'fastTransition'>;

const SHORT_KEYS = { micLength: 16, kckLength: 16, kekLength: 16 } as const;
const MD5: Algorithms = { ...SHORT_KEYS, hash: 'sha1', mic: 'md5', descriptorVersion: 1 };
const SHA1: Algorithms = { ...SHORT_KEYS, hash: 'sha1', mic: 'sha1', descriptorVersion: 2 };
const CMAC: Algorithms = { ...SHORT_KEYS, hash: 'sha256', mic: 'aes-cmac', descriptorVersion: 3 };
const SHA256: Algorithms = { ...SHORT_KEYS, hash: 'sha256', mic: 'sha256', descriptorVersion: 0 };
const SHA384: Algorithms = {
  ...SHA256,
  hash: 'sha384',
  mic: 'sha384',
  micLength: 24,
  kckLength: 24,
  kekLength: 32,
};
const SHA512: Algorithms = { ...SHA384, hash: 'sha512', mic: 'sha512', micLength: 32, kckLength: 32 };

/** Where a Diffie-Hellman group picks the hash, the PMK is as long as that hash. */
const BY_PMK_LENGTH: Readonly<Record<number, Algorithms>> = { 32: SHA256, 48: SHA384, 64: SHA512 };

/** Null for an AKM that has no 4-way handshake with a MIC (FILS, PASN, TDLS), or a cipher without a key. */
export function keySuite(akm: AkmName, pairwiseCipher: CipherName, pmkLength = PMK_LENGTH): KeySuite | null {
  const algorithms = algorithmsOf(akm, pairwiseCipher, pmkLength);
  const tkLength = KEY_LENGTHS[pairwiseCipher];
  return algorithms && tkLength ? { ...algorithms, tkLength, fastTransition: akm.startsWith('FT-') } : null;
}

function algorithmsOf(akm: AkmName, pairwiseCipher: CipherName, pmkLength: number): Algorithms | undefined {
  switch (akm) {
    case '802.1X':
    case 'PSK':
      return pairwiseCipher === 'TKIP' ? MD5 : SHA1;
    case '802.1X-SHA256':
    case 'PSK-SHA256':
    case 'FT-802.1X':
    case 'FT-PSK':
      return CMAC;
    case 'SAE':
    case 'FT-SAE':
      return { ...CMAC, descriptorVersion: 0 };
    case '802.1X-SUITE-B':
      return SHA256;
    case '802.1X-SUITE-B-192':
    case '802.1X-SHA384':
    case 'PSK-SHA384':
    case 'FT-802.1X-SHA384':
    case 'FT-PSK-SHA384':
      return SHA384;
    case 'OWE':
    case 'SAE-EXT-KEY':
    case 'FT-SAE-EXT-KEY':
      return BY_PMK_LENGTH[pmkLength];
    default:
      return undefined;
  }
}
