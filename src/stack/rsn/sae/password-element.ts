/** The secret point that two peers make of the password and their addresses. */
import { hkdfSync } from 'node:crypto';
import { mapToCurveSimpleSWU } from '@noble/curves/abstract/hash-to-curve.js';
import type { Random } from '../../../common/random.js';
import { addressBytes, type MacAddress } from '../../../ieee80211/address.js';
import { kdf } from '../key-derivation.js';
import { hmac } from '../primitives.js';
import type { SaeMethod } from '../terms.js';
import { Fn, Fp, NUMBER_LENGTH, Point, numberBytes, randomNumber, toNumber } from './curve.js';

export interface SaeSecret {
  readonly ssid: Buffer;
  readonly passphrase: Buffer;
}

/** Every password takes this many rounds, so that the time does not tell in which one its point was found. */
const HUNTING_ROUNDS = 40;

/** Half as long again as the prime, which makes the bias of reducing it negligible. */
const HASHED_LENGTH = 48;
/** The map's parameter for this group (table 12-2). */
const SSWU_Z = -10n;

const { a, b } = Point.CURVE();

export function passwordElement(
  method: SaeMethod,
  secret: SaeSecret,
  peers: readonly MacAddress[],
  random: Pick<Random, 'bytes'>,
): Point {
  const addresses = Buffer.concat(peers.toSorted().reverse().map(addressBytes));
  return method === 'hash-to-element'
    ? hashToElement(secret, addresses)
    : huntAndPeck(secret, addresses, random);
}

/** IEEE 802.11-2020, 12.4.4.2.3 and 12.4.5.2. */
function hashToElement({ ssid, passphrase }: SaeSecret, addresses: Buffer): Point {
  const mapToCurve = mapToCurveSimpleSWU(Fp, { A: a, B: b, Z: Fp.create(SSWU_Z) });
  const point = (label: string): Point => {
    const hashed = Buffer.from(hkdfSync('sha256', passphrase, ssid, label, HASHED_LENGTH));
    return Point.fromAffine(mapToCurve(Fp.create(toNumber(hashed))));
  };
  const base = point('SAE Hash to Element u1 P1').add(point('SAE Hash to Element u2 P2'));
  const value = toNumber(hmac('sha256', Buffer.alloc(NUMBER_LENGTH), addresses));
  return base.multiply((value % (Fn.ORDER - 1n)) + 1n);
}

/** 12.4.4.2.2. */
function huntAndPeck({ passphrase }: SaeSecret, addresses: Buffer, random: Pick<Random, 'bytes'>): Point {
  const prime = numberBytes(Fp.ORDER);
  let found: { x: bigint; parity: bigint } | undefined;
  for (let round = 1; round <= HUNTING_ROUNDS || !found; round++) {
    const seed = hmac('sha256', addresses, passphrase, Buffer.of(round));
    const x = toNumber(kdf('sha256', seed, 'SAE Hunting and Pecking', prime, NUMBER_LENGTH));
    const candidate = { x, parity: toNumber(seed) & 1n };
    if (isSquareBlinded(ySquared(Fp.create(x)), random) && x < Fp.ORDER) found ??= candidate;
  }
  const y = Fp.sqrt(ySquared(found.x));
  return Point.fromAffine({ x: found.x, y: (y & 1n) === found.parity ? y : Fp.neg(y) });
}

function ySquared(x: bigint): bigint {
  return Fp.create(x ** 3n + a * x + b);
}

/** Euler's criterion on a random multiple, which is a square or not by chance: -1 is no square in this field. */
function isSquareBlinded(value: bigint, random: Pick<Random, 'bytes'>): boolean {
  const blind = randomNumber(random, Fp.ORDER);
  const sign = Fp.create(blind & 1n ? 1n : -1n);
  return Fp.pow(Fp.create(value * blind * blind * sign), (Fp.ORDER - 1n) / 2n) === sign;
}
