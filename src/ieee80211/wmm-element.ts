import { VendorType, buildVendorElement, isVendorElement, type Element } from './elements.js';
import { littleEndian16 } from './fields.js';

/** In the order of their index (ACI) on the air. */
export const ACCESS_CATEGORIES = ['best-effort', 'background', 'video', 'voice'] as const;
export type AccessCategory = (typeof ACCESS_CATEGORIES)[number];

/** How one queue competes for the channel (IEEE 802.11-2020, 9.4.2.28). */
export interface QueueParameters {
  readonly aifsn: number;
  readonly cwMin: number;
  readonly cwMax: number;
  readonly txopUs: number;
}

export type EdcaParameters = Readonly<Record<AccessCategory, QueueParameters>>;

/** Table 9-155, for an OFDM radio. */
export const DEFAULT_EDCA: EdcaParameters = {
  'best-effort': { aifsn: 3, cwMin: 15, cwMax: 1023, txopUs: 0 },
  background: { aifsn: 7, cwMin: 15, cwMax: 1023, txopUs: 0 },
  video: { aifsn: 2, cwMin: 7, cwMax: 15, txopUs: 3008 },
  voice: { aifsn: 2, cwMin: 3, cwMax: 7, txopUs: 1504 },
};

const CATEGORY_BY_PRIORITY: readonly AccessCategory[] = [
  'best-effort',
  'background',
  'background',
  'best-effort',
  'video',
  'video',
  'voice',
  'voice',
];

/** Table 10-1. */
export function accessCategoryOf(tid: number): AccessCategory {
  return CATEGORY_BY_PRIORITY[tid] ?? 'best-effort';
}

const Subtype = { information: 0, parameters: 1 } as const;
const VERSION = 1;
const Offset = { subtype: 4, version: 5, records: 8 } as const;
const RECORD_LENGTH = 4;
const ACI_SHIFT = 5;
const NIBBLE = 0xf;
const TXOP_UNIT_US = 32;

/** Null if the sender has no WMM. One that names no parameters, as a station does, has the defaults. */
export function findWmm(elements: readonly Element[]): EdcaParameters | null {
  const bodies = elements
    .filter((element) => isVendorElement(element, VendorType.wmm) && element.body[Offset.version] === VERSION)
    .map(({ body }) => body);
  if (bodies.length === 0) return null;
  const records = bodies
    .find((body) => body[Offset.subtype] === Subtype.parameters)
    ?.subarray(Offset.records);
  const parameters = { ...DEFAULT_EDCA };
  for (let offset = 0; records && offset + RECORD_LENGTH <= records.length; offset += RECORD_LENGTH) {
    const [selector, windows] = [records[offset]!, records[offset + 1]!];
    parameters[ACCESS_CATEGORIES[(selector >> ACI_SHIFT) % ACCESS_CATEGORIES.length]!] = {
      aifsn: selector & NIBBLE,
      cwMin: 2 ** (windows & NIBBLE) - 1,
      cwMax: 2 ** (windows >> 4) - 1,
      txopUs: records.readUInt16LE(offset + 2) * TXOP_UNIT_US,
    };
  }
  return parameters;
}

/** What a station sends: it has WMM, and asks for no power-save delivery. */
export function buildWmmInformation(): Buffer {
  return buildVendorElement(VendorType.wmm, [Subtype.information, VERSION, 0]);
}

export function buildWmmParameters(parameters: EdcaParameters): Buffer {
  const records = ACCESS_CATEGORIES.flatMap((category, aci) => {
    const { aifsn, cwMin, cwMax, txopUs } = parameters[category];
    const windows = (Math.log2(cwMax + 1) << 4) | Math.log2(cwMin + 1);
    return [(aci << ACI_SHIFT) | aifsn, windows, ...littleEndian16(txopUs / TXOP_UNIT_US)];
  });
  return buildVendorElement(VendorType.wmm, [Subtype.parameters, VERSION, 0, 0], records);
}
