/** The Key Data field of EAPOL-Key frames: its encryption, and the KDEs in it (IEEE 802.11-2020, 12.7.2). */
import {
  ElementId,
  buildVendorElement,
  findVendor,
  parseElements,
  type Element,
} from '../../ieee80211/elements.js';
import { COUNTER_LENGTH, KEY_INDEX_SHIFT, KeyInfo, keyMessageOf, type EapolKey } from './eapol-key.js';
import type { KeySuite } from './key-suite.js';
import { KEY_WRAP_UNIT, aesUnwrap, aesWrap, rc4 } from './primitives.js';

/** A GTK or an IGTK, as the authenticator sees it. */
export interface GroupKey {
  readonly index: number;
  readonly bytes: Buffer;
  /** The last packet number that was sent under it. */
  readonly counter: number;
}

export interface KeyData {
  readonly elements: readonly Element[];
  readonly groupKey: GroupKey | null;
  readonly managementKey: GroupKey | null;
  /** The slot of the pairwise key, which is 0 without Extended Key ID. */
  readonly pairwiseIndex: number;
}

/** Table 12-9. */
const KdeType = { gtk: 0x000fac_01, igtk: 0x000fac_09, keyId: 0x000fac_0a } as const;

export const GTK_INDEX_MASK = 0x03;
const GTK_KEY_OFFSET = 2;
const IgtkOffset = { index: 0, counter: 2, key: 8 } as const;
const RC4_SKIP = 256;

/** Decrypts the key data if it is encrypted, and reads it. Null if it does not decrypt. Check the MIC first. */
export function readKeyData(key: EapolKey, suite: KeySuite, kek: Buffer): KeyData | null {
  // WPA has no flag for encryption and no KDEs: its group message holds the bare key.
  const isBareKey = key.protocol === 'WPA' && keyMessageOf(key) === 'group-1';
  const isEncrypted = isBareKey || (key.info & KeyInfo.encryptedData) !== 0;
  const data = isEncrypted ? decrypt(key, suite, kek) : key.data;
  if (!data) return null;
  if (isBareKey) {
    const index = (key.info & KeyInfo.keyIndex) >> KEY_INDEX_SHIFT;
    const groupKey = { index, bytes: data.subarray(0, key.keyLength), counter: key.groupCounter };
    return { elements: [], groupKey, managementKey: null, pairwiseIndex: 0 };
  }

  const elements = parseElements(data);
  // A key that came in the clear is known to everybody in range.
  const secrets = isEncrypted ? elements : [];
  return {
    elements,
    groupKey: parseGtk(findVendor(secrets, KdeType.gtk), key.groupCounter),
    managementKey: parseIgtk(findVendor(secrets, KdeType.igtk)),
    pairwiseIndex: (findVendor(elements, KdeType.keyId)?.[0] ?? 0) & GTK_INDEX_MASK,
  };
}

function parseGtk(kde: Buffer | undefined, counter: number): GroupKey | null {
  if (!kde || kde.length <= GTK_KEY_OFFSET) return null;
  return { index: kde[0]! & GTK_INDEX_MASK, bytes: kde.subarray(GTK_KEY_OFFSET), counter };
}

function parseIgtk(kde: Buffer | undefined): GroupKey | null {
  if (!kde || kde.length <= IgtkOffset.key) return null;
  return {
    index: kde.readUInt16LE(IgtkOffset.index),
    counter: kde.readUIntLE(IgtkOffset.counter, COUNTER_LENGTH),
    bytes: kde.subarray(IgtkOffset.key),
  };
}

export function buildGtkKde({ index, bytes }: GroupKey): Buffer {
  return buildVendorElement(KdeType.gtk, [index, 0], bytes);
}

export function buildIgtkKde({ index, bytes, counter }: GroupKey): Buffer {
  const head = Buffer.alloc(IgtkOffset.key);
  head.writeUInt16LE(index, IgtkOffset.index);
  head.writeUIntLE(counter, IgtkOffset.counter, COUNTER_LENGTH);
  return buildVendorElement(KdeType.igtk, head, bytes);
}

/** `iv` is the frame's Key IV, which only RC4 uses. */
export function encryptKeyData(data: Buffer, suite: KeySuite, kek: Buffer, iv: Buffer): Buffer {
  if (usesRc4(suite)) return rc4(Buffer.concat([iv, kek]), data, RC4_SKIP);
  const padded = Buffer.alloc(Math.max(2, Math.ceil(data.length / KEY_WRAP_UNIT)) * KEY_WRAP_UNIT);
  // The padding reads as an empty vendor element.
  Buffer.concat([data, Buffer.of(ElementId.vendor)]).copy(padded);
  return aesWrap(kek, padded);
}

function decrypt({ data, iv }: EapolKey, suite: KeySuite, kek: Buffer): Buffer | null {
  return usesRc4(suite) ? rc4(Buffer.concat([iv, kek]), data, RC4_SKIP) : aesUnwrap(kek, data);
}

export function usesRc4(suite: KeySuite): boolean {
  return suite.descriptorVersion === 1;
}
