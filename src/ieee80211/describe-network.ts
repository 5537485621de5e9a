import { findBssSecurity, type BssSecurity } from './bss-security.js';
import { findBssWidth, type BssWidth } from './bss-width.js';
import { bandOf } from './channel.js';
import { findCountry } from './country-element.js';
import {
  ElementId,
  ExtensionId,
  findElement,
  findExtension,
  parseElements,
  type Element,
} from './elements.js';
import { CapabilityBit } from './management-frame.js';
import { DSSS_RATES, findRateSet } from './rates.js';
import { MAX_SSID_LENGTH, isHiddenSsid } from './ssid.js';
import { findWmm } from './wmm-element.js';

/** What a beacon or probe response holds. A `Bss` of a scan is one. */
export interface Advertisement {
  readonly elements: Buffer;
  readonly capability: number;
  readonly frequencyMhz: number | null;
}

/** What an access point says of its own load (802.11e). */
export interface BssLoad {
  readonly stations: number;
  /** How much of the time it finds the channel busy. */
  readonly utilizationPercent: number;
}

export interface NetworkDescription extends BssSecurity, BssWidth {
  /** The name as it was sent, or a mesh's ID; null if there is none. */
  readonly ssid: Buffer | null;
  readonly hidden: boolean;
  readonly kind: 'infrastructure' | 'ad-hoc' | 'mesh';
  /** The newest amendment of 802.11 that the network speaks; null if nothing tells. */
  readonly standard: 'a' | 'b' | 'g' | 'n' | 'ac' | 'ad' | 'ax' | 'be' | null;
  /** From the Country element (802.11d). */
  readonly country: string | null;
  /** Whether it has quality-of-service queues. */
  readonly wmm: boolean;
  readonly load: BssLoad | null;
}

const BSS_LOAD_LENGTH = 5;
const FULL_UTILIZATION = 255;

/** Decodes what a network advertises. It never throws: what is malformed counts as absent. */
export function describeNetwork({
  elements: run,
  capability,
  frequencyMhz,
}: Advertisement): NetworkDescription {
  const elements = parseElements(run);
  const meshId = findElement(elements, ElementId.meshId)?.body;
  // Some access points pad their frames with zeros, which read as further, empty names: the first counts.
  const name = findElement(elements, ElementId.ssid)?.body;
  const ssid = (name?.length ? name : (meshId ?? name))?.subarray(0, MAX_SSID_LENGTH) ?? null;
  const standard = standardOf(elements, frequencyMhz);
  return {
    ssid,
    hidden: isHiddenSsid(ssid),
    kind: meshId ? 'mesh' : isAdHoc(capability) && standard !== 'ad' ? 'ad-hoc' : 'infrastructure',
    standard,
    ...findBssWidth(elements, frequencyMhz),
    ...findBssSecurity(elements, capability),
    country: findCountry(elements)?.country ?? null,
    wmm: findWmm(elements) !== null,
    load: loadOf(findElement(elements, ElementId.bssLoad)?.body),
  };
}

function isAdHoc(capability: number): boolean {
  return (capability & (CapabilityBit.ess | CapabilityBit.ibss)) === CapabilityBit.ibss;
}

function standardOf(
  elements: readonly Element[],
  frequencyMhz: number | null,
): NetworkDescription['standard'] {
  const band = frequencyMhz === null ? null : bandOf(frequencyMhz);
  if (band === '60') return 'ad';
  if (findExtension(elements, ExtensionId.ehtCapabilities)) return 'be';
  if (findExtension(elements, ExtensionId.heCapabilities)) return 'ax';
  // At 2.4 GHz, a VHT element is a vendor's way to offer 256-QAM on 802.11n.
  if (findElement(elements, ElementId.vhtCapabilities) && band !== '2.4') return 'ac';
  if (findElement(elements, ElementId.htCapabilities)) return 'n';
  if (band === '5') return 'a';
  const { supportedMbps } = findRateSet(elements);
  if (band !== '2.4' || supportedMbps.length === 0) return null;
  return supportedMbps.every((mbps) => DSSS_RATES.some((rate) => rate.mbps === mbps)) ? 'b' : 'g';
}

/** IEEE 802.11-2020, 9.4.2.27. */
function loadOf(body: Buffer | undefined): BssLoad | null {
  if (body?.length !== BSS_LOAD_LENGTH) return null;
  return {
    stations: body.readUInt16LE(0),
    utilizationPercent: Math.round((100 * body.readUInt8(2)) / FULL_UTILIZATION),
  };
}
