import { IwkitError } from '../../common/errors.js';
import type { CipherName } from '../../ieee80211/suites.js';
import {
  MAX_PASSPHRASE_LENGTH,
  MIN_PASSPHRASE_LENGTH,
  parseHexKey,
  parsePsk,
  parseWepKey,
  suitsPsk,
} from '../../stack/rsn/credentials.js';
import { derivePsk } from '../../stack/rsn/key-derivation.js';
import { KEY_LENGTHS } from '../../stack/rsn/key-suite.js';
import { MAX_NETWORKS } from './networks.js';

/** The keys of one's own networks. Those in hex may have colons or dashes; a Buffer is the key itself. */
export interface DecodeKeys {
  /** Of WPA or WPA2. 64 hex digits are taken as the PSK. */
  readonly passphrases?: readonly (string | Buffer)[];
  /** The networks that the passphrases belong to. Without any, each network's name comes from the capture. */
  readonly ssids?: readonly (string | Buffer)[];
  /** Pairwise master keys of 32, 48 or 64 bytes, as WPA3, OWE and 802.1X need. 802.1X may give its MSK. */
  readonly pmks?: readonly (string | Buffer)[];
  /** Temporal keys, pairwise or group, of 16 or 32 bytes. They need no handshake. */
  readonly tks?: readonly (string | Buffer)[];
  /** 10 or 26 hex digits, or 5 or 13 characters. */
  readonly wepKeys?: readonly (string | Buffer)[];
}

export interface TrafficKey {
  readonly cipher: CipherName;
  readonly bytes: Buffer;
}

/** Enough for the networks of a site, and far too few to search for a key with. */
const MAX_KEYS = { passphrase: 16, SSID: 16, PMK: 256, 'temporal key': 64, 'WEP key': 16 } as const;
const PMK_LENGTHS = [32, 48, 64];
const TK_CIPHERS: readonly CipherName[] = ['CCMP-128', 'GCMP-128', 'CCMP-256', 'GCMP-256', 'TKIP'];
const TK_LENGTHS = [16, 32];
const WEP_CIPHERS: readonly CipherName[] = ['WEP-40', 'WEP-104'];

/** The user's keys, checked. */
export class Keyring {
  readonly ssids: readonly Buffer[];
  readonly pmks: readonly Buffer[];
  readonly tks: readonly TrafficKey[];
  readonly wepKeys: readonly TrafficKey[];
  private readonly passphrases: readonly Buffer[];
  /** PBKDF2 takes as long as ten thousand frames, so it runs once for each name. */
  private readonly psksBySsid = new Map<string, Buffer[]>();

  constructor(keys: DecodeKeys) {
    const typed = limited('passphrase', keys.passphrases).map(checkedPassphrase);
    this.passphrases = typed.filter((passphrase) => !parsePsk(passphrase));
    this.ssids = limited('SSID', keys.ssids).map((ssid) => Buffer.from(ssid));
    this.pmks = [
      ...typed.flatMap((passphrase) => parsePsk(passphrase) ?? []),
      ...limited('PMK', keys.pmks).map((key) => hexKey('PMK', key, PMK_LENGTHS)),
    ];
    this.tks = limited('temporal key', keys.tks).flatMap((key) =>
      underEachCipher(hexKey('temporal key', key, TK_LENGTHS), TK_CIPHERS),
    );
    this.wepKeys = limited('WEP key', keys.wepKeys).flatMap((key) =>
      underEachCipher(wepKey(key), WEP_CIPHERS),
    );
  }

  get hasPassphrase(): boolean {
    return this.passphrases.length > 0;
  }

  get isEmpty(): boolean {
    return this.passphrases.length + this.pmks.length + this.tks.length + this.wepKeys.length === 0;
  }

  /** One for each passphrase. */
  psks(ssid: Buffer): readonly Buffer[] {
    const name = ssid.toString('latin1');
    const psks =
      this.psksBySsid.get(name) ?? this.passphrases.map((passphrase) => derivePsk(passphrase, ssid));
    if (this.psksBySsid.size < MAX_NETWORKS) this.psksBySsid.set(name, psks);
    return psks;
  }
}

function limited<Key>(kind: keyof typeof MAX_KEYS, keys: readonly Key[] = []): readonly Key[] {
  if (keys.length <= MAX_KEYS[kind]) return keys;
  throw new IwkitError(
    'limit-exceeded',
    `There are ${keys.length} ${kind}s, and the limit is ${MAX_KEYS[kind]}.`,
  );
}

function checkedPassphrase(typed: string | Buffer): Buffer {
  const passphrase = Buffer.from(typed);
  if (suitsPsk(passphrase)) return passphrase;
  throw new IwkitError(
    'invalid-passphrase',
    `A WPA or WPA2 passphrase has ${MIN_PASSPHRASE_LENGTH} to ${MAX_PASSPHRASE_LENGTH} characters, ` +
      `or is 64 hex digits. This one has ${passphrase.length}.`,
    { hint: 'For WEP use --wep, and for WPA3 --pmk.' },
  );
}

function hexKey(kind: string, typed: string | Buffer, lengths: readonly number[]): Buffer {
  const key = typeof typed === 'string' ? parseHexKey(typed.trim()) : Buffer.from(typed);
  if (key && lengths.includes(key.length)) return key;
  const digits = lengths.map((length) => length * 2).join(' or ');
  const found = key ? `has ${key.length * 2}` : 'is not whole bytes of hex';
  throw new IwkitError('invalid-argument', `A ${kind} has ${digits} hex digits, and this one ${found}.`);
}

function wepKey(typed: string | Buffer): Buffer {
  const key = parseWepKey(Buffer.from(typed));
  if (key) return key;
  throw new IwkitError('invalid-argument', 'A WEP key has 10 or 26 hex digits, or 5 or 13 characters.');
}

/** A bare key does not say what it is for. */
function underEachCipher(bytes: Buffer, ciphers: readonly CipherName[]): TrafficKey[] {
  return ciphers
    .filter((cipher) => KEY_LENGTHS[cipher] === bytes.length)
    .map((cipher) => ({ cipher, bytes }));
}
