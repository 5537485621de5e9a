/** The keys of fast BSS transition (IEEE 802.11-2020, 12.7.1.6), as an observer needs them. */
import { addressBytes } from '../../ieee80211/address.js';
import { ElementId, findElement, parseElements, type Element } from '../../ieee80211/elements.js';
import { COUNTER_LENGTH, NONCE_LENGTH } from './eapol-key.js';
import { GTK_INDEX_MASK, type GroupKey } from './key-data.js';
import { expandPtk, kdf, type HandshakeContext, type Ptk } from './key-derivation.js';
import type { KeySuite } from './key-suite.js';
import { aesUnwrap } from './primitives.js';

/** A Fast BSS Transition element (9.4.2.47). TDLS carries its nonces in one too. */
export interface FtElement {
  readonly mic: Buffer;
  readonly aNonce: Buffer;
  readonly sNonce: Buffer;
  readonly r0KeyHolder: Buffer | undefined;
  readonly r1KeyHolder: Buffer | undefined;
  /** For `unwrapFtGroupKey`. */
  readonly wrappedGroupKey: Buffer | undefined;
}

/** Who holds the keys above the PTK. */
export interface FtHierarchy {
  readonly ssid: Buffer;
  /** The first two bytes of the Mobility Domain element. */
  readonly mobilityDomain: Buffer;
  readonly r0KeyHolder: Buffer;
  readonly r1KeyHolder: Buffer;
}

const MIC_CONTROL_LENGTH = 2;
const Subelement = { r1KeyHolder: 1, groupKey: 2, r0KeyHolder: 3 } as const;
const GroupKeyOffset = { index: 0, length: 2, counter: 3, wrapped: 11 } as const;
const NAME_SALT_LENGTH = 16;

export function findFtElement(elements: readonly Element[], micLength: number): FtElement | null {
  const body = findElement(elements, ElementId.fastTransition)?.body;
  const aNonce = MIC_CONTROL_LENGTH + micLength;
  const sNonce = aNonce + NONCE_LENGTH;
  const end = sNonce + NONCE_LENGTH;
  if (!body || body.length < end) return null;
  const subelements = parseElements(body.subarray(end));
  return {
    mic: body.subarray(MIC_CONTROL_LENGTH, aNonce),
    aNonce: body.subarray(aNonce, sNonce),
    sNonce: body.subarray(sNonce, end),
    r0KeyHolder: findElement(subelements, Subelement.r0KeyHolder)?.body,
    r1KeyHolder: findElement(subelements, Subelement.r1KeyHolder)?.body,
    wrappedGroupKey: findElement(subelements, Subelement.groupKey)?.body,
  };
}

/** From `xxKey`, which is the PSK or SAE's PMK, through PMK-R0 and PMK-R1 down to the PTK. */
export function deriveFtPtk(
  suite: KeySuite,
  xxKey: Buffer,
  hierarchy: FtHierarchy,
  handshake: HandshakeContext,
): Ptk {
  const { ssid, mobilityDomain, r0KeyHolder, r1KeyHolder } = hierarchy;
  const station = addressBytes(handshake.supplicant);
  const counted = (bytes: Buffer): Buffer[] => [Buffer.of(bytes.length), bytes];

  const r0Context = Buffer.concat([...counted(ssid), mobilityDomain, ...counted(r0KeyHolder), station]);
  const r0KeyData = kdf(suite.hash, xxKey, 'FT-R0', r0Context, xxKey.length + NAME_SALT_LENGTH);
  const pmkR0 = r0KeyData.subarray(0, xxKey.length);
  const pmkR1 = kdf(suite.hash, pmkR0, 'FT-R1', Buffer.concat([r1KeyHolder, station]), xxKey.length);
  const context = [handshake.sNonce, handshake.aNonce, addressBytes(handshake.authenticator), station];
  return expandPtk(suite, pmkR1, 'FT-PTK', Buffer.concat(context));
}

/** The group key of a reassociation response. Null if it is malformed, or `kek` is not its key. */
export function unwrapFtGroupKey(kek: Buffer, subelement: Buffer): GroupKey | null {
  const padded = aesUnwrap(kek, subelement.subarray(GroupKeyOffset.wrapped));
  if (!padded) return null;
  return {
    index: subelement[GroupKeyOffset.index]! & GTK_INDEX_MASK,
    bytes: padded.subarray(0, subelement[GroupKeyOffset.length]),
    counter: subelement.readUIntLE(GroupKeyOffset.counter, COUNTER_LENGTH),
  };
}
