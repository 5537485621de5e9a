/** The pairwise key hierarchy (IEEE 802.11-2020, 12.7.1). */
import { createHash, pbkdf2Sync } from 'node:crypto';
import { addressBytes, type MacAddress } from '../../ieee80211/address.js';
import { littleEndian16 } from '../../ieee80211/fields.js';
import { PMK_LENGTH, type KeySuite } from './key-suite.js';
import { hmac, type Hash } from './primitives.js';

/** A pairwise transient key in its parts: for MICs, for key data, and for traffic. */
export interface Ptk {
  readonly kck: Buffer;
  readonly kek: Buffer;
  /** For TKIP, as the authenticator sees it: see `mirrorTkipKey`. */
  readonly tk: Buffer;
}

/** What both ends put into a handshake. */
export interface HandshakeContext {
  readonly authenticator: MacAddress;
  readonly supplicant: MacAddress;
  readonly aNonce: Buffer;
  readonly sNonce: Buffer;
}

const PSK_ITERATIONS = 4096;
const TDLS_KCK_LENGTH = 16;

/** The PMK of a WPA or WPA2 network with a passphrase (J.4.1). */
export function derivePsk(passphrase: Buffer, ssid: Buffer): Buffer {
  return pbkdf2Sync(passphrase, ssid, PSK_ITERATIONS, PMK_LENGTH, 'sha1');
}

/** 12.7.1.2. `length` is in bytes. */
export function prf(key: Buffer, label: string, context: Buffer, length: number): Buffer {
  return expand(length, (round) => hmac('sha1', key, Buffer.from(`${label}\0`), context, Buffer.of(round)));
}

/** 12.7.1.6.2. `length` is in bytes. */
export function kdf(hash: Hash, key: Buffer, label: string, context: Buffer, length: number): Buffer {
  return expand(length, (round) =>
    hmac(hash, key, littleEndian16(round + 1), Buffer.from(label), context, littleEndian16(length * 8)),
  );
}

function expand(length: number, block: (round: number) => Buffer): Buffer {
  const output = Buffer.alloc(length);
  for (let round = 0, offset = 0; offset < length; round++) offset += block(round).copy(output, offset);
  return output;
}

/** 12.7.1.3, for every AKM but those of FT. */
export function derivePtk(suite: KeySuite, pmk: Buffer, handshake: HandshakeContext): Ptk {
  const addresses = ascending(addressBytes(handshake.authenticator), addressBytes(handshake.supplicant));
  const context = Buffer.concat([addresses, ascending(handshake.aNonce, handshake.sNonce)]);
  return expandPtk(suite, pmk, 'Pairwise key expansion', context);
}

export function expandPtk(suite: KeySuite, key: Buffer, label: string, context: Buffer): Ptk {
  const { hash, kckLength, kekLength, tkLength } = suite;
  const length = kckLength + kekLength + tkLength;
  const ptk = hash === 'sha1' ? prf(key, label, context, length) : kdf(hash, key, label, context, length);
  return {
    kck: ptk.subarray(0, kckLength),
    kek: ptk.subarray(kckLength, -tkLength),
    tk: ptk.subarray(-tkLength),
  };
}

/** The key of a direct link between two stations (12.7.8.2). The responder plays the authenticator. */
export function deriveTdlsKey(
  bssid: MacAddress,
  handshake: HandshakeContext,
  tkLength: number,
): Omit<Ptk, 'kek'> {
  const input = createHash('sha256').update(ascending(handshake.aNonce, handshake.sNonce)).digest();
  const stations = ascending(addressBytes(handshake.authenticator), addressBytes(handshake.supplicant));
  const context = Buffer.concat([stations, addressBytes(bssid)]);
  const tpk = kdf('sha256', input, 'TDLS PMK', context, TDLS_KCK_LENGTH + tkLength);
  return { kck: tpk.subarray(0, TDLS_KCK_LENGTH), tk: tpk.subarray(TDLS_KCK_LENGTH) };
}

function ascending(a: Buffer, b: Buffer): Buffer {
  return Buffer.concat(a.compare(b) < 0 ? [a, b] : [b, a]);
}
