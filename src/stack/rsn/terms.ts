import {
  ElementId,
  VendorType,
  buildElement,
  findElement,
  isVendorElement,
  type Element,
} from '../../ieee80211/elements.js';
import type { CipherName } from '../../ieee80211/suites.js';
import { keySuite, type KeySuite } from './key-suite.js';

/** The key management that needs nothing but a passphrase, strongest first. */
export const PERSONAL_AKMS = ['SAE', 'PSK-SHA256', 'PSK'] as const;
export type PersonalAkm = (typeof PERSONAL_AKMS)[number];

/** Strongest first. */
export const DATA_CIPHERS = ['GCMP-256', 'CCMP-256', 'CCMP-128', 'GCMP-128', 'TKIP'] as const;
export type DataCipher = (typeof DATA_CIPHERS)[number];

export const MANAGEMENT_CIPHERS = ['BIP-CMAC-128', 'BIP-CMAC-256', 'BIP-GMAC-128', 'BIP-GMAC-256'] as const;
export type ManagementCipher = (typeof MANAGEMENT_CIPHERS)[number];

/** How SAE turns the passphrase into a point of the curve. */
export type SaeMethod = 'hash-to-element' | 'hunting-and-pecking';

/** What a station and an access point agree on by associating, and their handshake then confirms. */
export interface RsnTerms {
  readonly protocol: 'WPA' | 'RSN';
  readonly akm: PersonalAkm;
  readonly pairwiseCipher: DataCipher;
  readonly groupCipher: DataCipher;
  /** Null if management frames are not protected. */
  readonly managementCipher: ManagementCipher | null;
  /** The security elements of the association request. */
  readonly stationElements: Buffer;
  /** The security elements of the beacon. */
  readonly accessPointElements: Buffer;
  /** An ad-hoc cell has no association, so each peer knows only its own elements. */
  readonly isAdHoc?: boolean;
}

/** A key to install, as its user sees it: of a TKIP key's two Michael keys, the first is for sending. */
export interface TemporalKey {
  readonly kind: 'pairwise' | 'group' | 'management';
  readonly cipher: CipherName;
  readonly index: number;
  readonly bytes: Buffer;
  /** Only packet numbers above this one are fresh. */
  readonly receiveCounter: number;
}

export function suiteOf({ akm, pairwiseCipher }: RsnTerms): KeySuite {
  return keySuite(akm, pairwiseCipher)!;
}

/** The elements that a handshake must repeat bit for bit: the WPA element, or the RSN element and its extension. */
export function securityElements(elements: readonly Element[], protocol: 'WPA' | 'RSN'): Buffer {
  const found =
    protocol === 'WPA'
      ? [elements.find((element) => isVendorElement(element, VendorType.wpa))]
      : [findElement(elements, ElementId.rsn), findElement(elements, ElementId.rsnExtension)];
  return Buffer.concat(found.flatMap((element) => element?.bytes ?? []));
}

/** Whether a handshake message, which has a MIC, repeats what its sender said before without one. */
export function repeatsElements(
  terms: RsnTerms,
  sender: 'station' | 'accessPoint',
  elements: readonly Element[],
): boolean {
  return (
    terms.isAdHoc === true || securityElements(elements, terms.protocol).equals(terms[`${sender}Elements`])
  );
}

/** In the first byte of the RSN Extension element (IEEE 802.11-2020, 9.4.2.241). */
const HASH_TO_ELEMENT_BIT = 0x20;

export const HASH_TO_ELEMENT_EXTENSION = buildElement(ElementId.rsnExtension, [HASH_TO_ELEMENT_BIT]);

export function offersHashToElement(elements: readonly Element[]): boolean {
  return ((findElement(elements, ElementId.rsnExtension)?.body[0] ?? 0) & HASH_TO_ELEMENT_BIT) !== 0;
}
