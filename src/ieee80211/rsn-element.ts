import {
  ElementId,
  VendorType,
  buildElement,
  buildVendorElement,
  findElement,
  findVendor,
  type Element,
} from './elements.js';
import { AKM_SUITES, CIPHER_SUITES, IEEE_OUI, WPA_OUI, type SuiteSelector } from './suites.js';

/** Bits of the RSN Capabilities field (IEEE 802.11-2020, 9.4.2.24.4). */
export const RsnCapability = {
  preauthentication: 0x0001,
  sixteenReplayCounters: 0x000c,
  protectionRequired: 0x0040,
  protectionCapable: 0x0080,
  sppAmsduCapable: 0x0400,
  sppAmsduRequired: 0x0800,
  extendedKeyId: 0x2000,
} as const;

/** An RSN element, or the WPA element that came before it. WPA's suites appear under the IEEE's OUI. */
export interface RsnElement {
  readonly protocol: 'WPA' | 'RSN';
  readonly groupCipher: SuiteSelector;
  readonly pairwiseCiphers: readonly SuiteSelector[];
  readonly akms: readonly SuiteSelector[];
  readonly capabilities: number;
  readonly pmkids?: readonly Buffer[];
  readonly groupManagementCipher?: SuiteSelector;
}

const VERSION = 1;
const SUITE_LENGTH = 4;
const PMKID_LENGTH = 16;

/** The RSN or WPA element among `elements`; null if there is none, or it is malformed. */
export function findRsnElement(elements: readonly Element[], protocol: 'WPA' | 'RSN'): RsnElement | null {
  const fields =
    protocol === 'RSN' ? findElement(elements, ElementId.rsn)?.body : findVendor(elements, VendorType.wpa);
  return fields ? parseRsnFields(fields, protocol) : null;
}

/** The element may end after any field; the rest then take their defaults (9.4.2.24.1). */
function parseRsnFields(fields: Buffer, protocol: 'WPA' | 'RSN'): RsnElement | null {
  let offset = 0;
  const take = (length: number): Buffer | undefined =>
    (offset += length) <= fields.length ? fields.subarray(offset - length, offset) : undefined;
  const list = (itemLength: number): Buffer[] | 'overrun' | undefined => {
    const count = take(2)?.readUInt16LE();
    if (count === undefined) return undefined;
    if (offset + count * itemLength > fields.length) return 'overrun';
    return Array.from({ length: count }, () => take(itemLength)!);
  };
  const suite = (bytes: Buffer): SuiteSelector =>
    protocol === 'WPA' ? moveOui(bytes.readUInt32BE(), WPA_OUI, IEEE_OUI) : bytes.readUInt32BE();

  if (take(2)?.readUInt16LE() !== VERSION) return null;
  const group = take(SUITE_LENGTH);
  const pairwise = list(SUITE_LENGTH);
  if (pairwise === 'overrun') return null;
  const akms = list(SUITE_LENGTH);
  if (akms === 'overrun') return null;
  const capabilities = take(2)?.readUInt16LE() ?? 0;
  const pmkids = list(PMKID_LENGTH);
  if (pmkids === 'overrun') return null;
  const management = take(SUITE_LENGTH);

  const defaultCipher = CIPHER_SUITES[protocol === 'WPA' ? 'TKIP' : 'CCMP-128'];
  return {
    protocol,
    groupCipher: group ? suite(group) : defaultCipher,
    pairwiseCiphers: pairwise?.map(suite) ?? [defaultCipher],
    akms: akms?.map(suite) ?? [AKM_SUITES['802.1X']],
    capabilities,
    ...(pmkids?.length ? { pmkids } : {}),
    ...(management ? { groupManagementCipher: suite(management) } : {}),
  };
}

export function buildRsnElement(element: RsnElement): Buffer {
  const { protocol, capabilities, pmkids = [], groupManagementCipher } = element;
  const u16 = (value: number): Buffer => Buffer.of(value & 0xff, value >> 8);
  const list = (items: readonly Buffer[]): Buffer[] => [u16(items.length), ...items];
  const suite = (selector: SuiteSelector): Buffer => {
    const bytes = Buffer.alloc(SUITE_LENGTH);
    bytes.writeUInt32BE(protocol === 'WPA' ? moveOui(selector, IEEE_OUI, WPA_OUI) : selector);
    return bytes;
  };

  const fields = [
    u16(VERSION),
    suite(element.groupCipher),
    ...list(element.pairwiseCiphers.map(suite)),
    ...list(element.akms.map(suite)),
  ];
  if (protocol === 'RSN' || capabilities !== 0) fields.push(u16(capabilities));
  if (protocol === 'WPA') return buildVendorElement(VendorType.wpa, ...fields);
  if (pmkids.length > 0 || groupManagementCipher !== undefined) fields.push(...list(pmkids));
  if (groupManagementCipher !== undefined) fields.push(suite(groupManagementCipher));
  return buildElement(ElementId.rsn, ...fields);
}

function moveOui(selector: SuiteSelector, from: number, to: number): SuiteSelector {
  return selector >>> 8 === from ? (to << 8) | (selector & 0xff) : selector;
}
