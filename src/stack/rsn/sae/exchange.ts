/** The arithmetic of SAE (IEEE 802.11-2020, 12.4.5), which is the same for both peers. */
import type { Random } from '../../../common/random.js';
import { StatusCode } from '../../../ieee80211/codes.js';
import { littleEndian16 } from '../../../ieee80211/fields.js';
import { kdf } from '../key-derivation.js';
import { PMK_LENGTH } from '../key-suite.js';
import { hmac, sameSecret } from '../primitives.js';
import {
  Fn,
  NUMBER_LENGTH,
  numberBytes,
  parsePoint,
  pointBytes,
  randomNumber,
  toNumber,
  type Point,
} from './curve.js';
import { Sequence, type Commit, type SaeMessage } from './messages.js';

/** Our half of an exchange. */
export interface Commitment {
  readonly passwordElement: Point;
  readonly secret: bigint;
  /** The scalar and the element, as they are sent. */
  readonly values: Buffer;
}

/** Both halves. The keys count only once the peer's confirm has been checked. */
export interface Agreement {
  readonly ownValues: Buffer;
  readonly peerValues: Buffer;
  readonly kck: Buffer;
  readonly pmk: Buffer;
  readonly pmkid: Buffer;
}

export interface PeerValues {
  readonly scalar: bigint;
  readonly element: Point;
}

const KCK_LENGTH = 32;
const PMKID_LENGTH = 16;
const COUNTER_LENGTH = 2;

/** 12.4.5.3. */
export function commit(passwordElement: Point, random: Pick<Random, 'bytes'>): Commitment {
  const secret = randomNumber(random, Fn.ORDER);
  const mask = randomNumber(random, Fn.ORDER);
  const scalar = Fn.add(secret, mask);
  if (scalar <= 1n) return commit(passwordElement, random);
  const values = Buffer.concat([numberBytes(scalar), pointBytes(passwordElement.multiply(mask).negate())]);
  return { passwordElement, secret, values };
}

/** The checks of 12.4.5.4 that cost next to nothing. */
export function checkValues(values: Buffer): PeerValues | 'invalid-scalar' | 'invalid-element' {
  const scalar = toNumber(values.subarray(0, NUMBER_LENGTH));
  if (scalar <= 1n || scalar >= Fn.ORDER) return 'invalid-scalar';
  const element = parsePoint(values.subarray(NUMBER_LENGTH));
  return element ? { scalar, element } : 'invalid-element';
}

/** 12.4.5.4. */
export function agree(
  own: Commitment,
  peer: Commit,
): Agreement | 'invalid-scalar' | 'invalid-element' | 'reflection' {
  // Whoever sends our own commit back could send our own confirm back too, and pass without the password.
  if (peer.values.equals(own.values)) return 'reflection';
  const checked = checkValues(peer.values);
  if (typeof checked === 'string') return checked;
  const sum = own.passwordElement.multiply(checked.scalar).add(checked.element);
  if (sum.is0()) return 'invalid-element';

  const salt = peer.rejectedGroups ?? Buffer.alloc(KCK_LENGTH);
  const seed = hmac('sha256', salt, numberBytes(sum.multiply(own.secret).x));
  const context = numberBytes(Fn.add(toNumber(own.values.subarray(0, NUMBER_LENGTH)), checked.scalar));
  const keys = kdf('sha256', seed, 'SAE KCK and PMK', context, KCK_LENGTH + PMK_LENGTH);
  return {
    ownValues: own.values,
    peerValues: peer.values,
    kck: keys.subarray(0, KCK_LENGTH),
    pmk: keys.subarray(KCK_LENGTH),
    pmkid: context.subarray(0, PMKID_LENGTH),
  };
}

/** 12.4.5.5. `counter` is Send-Confirm. */
export function buildConfirm({ kck, ownValues, peerValues }: Agreement, counter: number): SaeMessage {
  const body = Buffer.concat([
    littleEndian16(counter),
    hmac('sha256', kck, littleEndian16(counter), ownValues, peerValues),
  ]);
  return { sequence: Sequence.confirm, status: StatusCode.success, body };
}

/** 12.4.5.6. */
export function isValidConfirm({ kck, ownValues, peerValues }: Agreement, body: Buffer): boolean {
  const expected = hmac('sha256', kck, body.subarray(0, COUNTER_LENGTH), peerValues, ownValues);
  return sameSecret(expected, body.subarray(COUNTER_LENGTH, COUNTER_LENGTH + expected.length));
}
