import { ElementId, VendorType, findElement, findVendor, type Element } from './elements.js';
import { CapabilityBit } from './management-frame.js';
import { RsnCapability, findRsnElement, type RsnElement } from './rsn-element.js';
import { akmName, cipherName, type AkmName, type SuiteSelector } from './suites.js';

const SECURITY_NAMES = ['open', 'WEP', 'WPA', 'WPA2', 'WPA3', 'OWE', '802.1X'] as const;
export type SecurityName = (typeof SECURITY_NAMES)[number];

export interface BssSecurity {
  /** Every way in, oldest first: a transition network has two. `802.1X` marks an enterprise network. */
  readonly security: readonly SecurityName[];
  /** Whether management frames are protected (802.11w). */
  readonly managementProtection: 'required' | 'optional' | 'off';
  /** The key management suites, such as `PSK` and `SAE`. One without a name reads `00-0f-ac:99`. */
  readonly keyManagement: readonly string[];
  readonly pairwiseCiphers: readonly string[];
  readonly groupCipher: string | null;
}

export function findBssSecurity(elements: readonly Element[], capability: number): BssSecurity {
  const rsn = findRsnElement(elements, 'RSN');
  const offers = [findRsnElement(elements, 'WPA'), rsn].filter((offer) => offer !== null);
  const akms = offers.flatMap((offer) => offer.akms);
  const group = offers.at(-1)?.groupCipher;
  const managementProtection = protectionOf(rsn);

  // A malformed element still shows which protocol the network speaks: it must not pass for WEP.
  const names = new Set(rsn?.akms.map((akm) => generationOf(akmName(akm), managementProtection)));
  if (names.size === 0 && findElement(elements, ElementId.rsn)) names.add('WPA2');
  if (findVendor(elements, VendorType.wpa)) names.add('WPA');
  if (names.size === 0) names.add(capability & CapabilityBit.privacy ? 'WEP' : 'open');
  if (names.has('open') && findVendor(elements, VendorType.oweTransition)) names.add('OWE');
  if (akms.some((akm) => /802\.1X|FILS/.test(akmName(akm) ?? ''))) names.add('802.1X');

  const cipherText = (suite: SuiteSelector): string => cipherName(suite) ?? selectorText(suite);
  return {
    security: SECURITY_NAMES.filter((name) => names.has(name)),
    managementProtection,
    keyManagement: [...new Set(akms)].map((suite) => akmName(suite) ?? selectorText(suite)),
    pairwiseCiphers: [...new Set(offers.flatMap((offer) => offer.pairwiseCiphers))].map(cipherText),
    groupCipher: group === undefined ? null : cipherText(group),
  };
}

function protectionOf(rsn: RsnElement | null): BssSecurity['managementProtection'] {
  const capabilities = rsn?.capabilities ?? 0;
  if (capabilities & RsnCapability.protectionRequired) return 'required';
  return capabilities & RsnCapability.protectionCapable ? 'optional' : 'off';
}

/** WPA3-Enterprise is 802.1X with SHA-256 or better, and protected management frames. */
function generationOf(
  akm: AkmName | undefined,
  protection: BssSecurity['managementProtection'],
): SecurityName {
  if (akm === 'OWE') return 'OWE';
  if (/SAE|SUITE-B|802\.1X-SHA384/.test(akm ?? '')) return 'WPA3';
  if (akm === '802.1X-SHA256' && protection !== 'off') return 'WPA3';
  return akm === 'FT-802.1X' && protection === 'required' ? 'WPA3' : 'WPA2';
}

function selectorText(suite: SuiteSelector): string {
  const oui = (suite >>> 8).toString(16).padStart(6, '0');
  return `${oui.replace(/..(?!$)/g, '$&-')}:${suite & 0xff}`;
}
