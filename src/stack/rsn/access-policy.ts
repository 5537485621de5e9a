import { IwkitError } from '../../common/errors.js';
import { StatusCode } from '../../ieee80211/codes.js';
import { parseElements, type Element } from '../../ieee80211/elements.js';
import {
  RsnCapability,
  buildRsnElement,
  findRsnElement,
  type RsnElement,
} from '../../ieee80211/rsn-element.js';
import { AKM_SUITES, CIPHER_SUITES } from '../../ieee80211/suites.js';
import {
  MAX_PASSPHRASE_LENGTH,
  MAX_SAE_PASSPHRASE_LENGTH,
  MIN_PASSPHRASE_LENGTH,
  pskOf,
  suitsPsk,
  suitsSae,
} from './credentials.js';
import {
  HASH_TO_ELEMENT_EXTENSION,
  offersHashToElement,
  securityElements,
  type DataCipher,
  type ManagementCipher,
  type PersonalAkm,
  type RsnTerms,
  type SaeMethod,
} from './terms.js';

export type WpaVersion = 'WPA' | 'WPA2' | 'WPA3';

export interface AccessPolicyOptions {
  readonly ssid: Buffer;
  readonly passphrase: Buffer;
  /** Two of them make a mixed or a transition network. */
  readonly versions: readonly WpaVersion[];
  /** By default CCMP-128, and with WPA, TKIP. */
  readonly pairwiseCiphers?: readonly DataCipher[] | undefined;
  /** By default TKIP if that is a pairwise cipher, or else the first of them. */
  readonly groupCipher?: DataCipher | undefined;
  /** Of management frames. By default required for WPA3 alone, optional in transition, or else off. */
  readonly protection?: 'off' | 'optional' | 'required' | undefined;
  /** By default both. */
  readonly saeMethods?: readonly SaeMethod[] | undefined;
}

/** The outcome of a station's SAE authentication. */
export interface SaeOutcome {
  readonly pmk: Buffer;
  readonly method: SaeMethod;
}

export interface Admission {
  readonly terms: RsnTerms;
  readonly pmk: Buffer;
}

/** The security that an access point offers, and its verdict on what stations ask for. */
export class AccessPolicy {
  readonly ssid: Buffer;
  readonly passphrase: Buffer;
  readonly groupCipher: DataCipher;
  readonly managementCipher: ManagementCipher | null;
  /** Empty without WPA3. */
  readonly saeMethods: readonly SaeMethod[];
  /** For beacons and probe responses. */
  readonly elements: Buffer;

  private readonly pairwiseCiphers: readonly DataCipher[];
  private readonly protection: 'off' | 'optional' | 'required';
  private readonly akms: Readonly<Record<'WPA' | 'RSN', readonly PersonalAkm[]>>;
  private derivedPsk: Buffer | undefined;

  constructor(options: AccessPolicyOptions) {
    const has = (version: WpaVersion): boolean => options.versions.includes(version);
    const onlyIf = <Item>(condition: boolean, ...items: Item[]): Item[] => (condition ? items : []);
    const hasPsk = has('WPA') || has('WPA2');
    checkPassphrase(options.passphrase, hasPsk);

    this.ssid = options.ssid;
    this.passphrase = options.passphrase;
    this.pairwiseCiphers = options.pairwiseCiphers ?? [
      ...onlyIf<DataCipher>(has('WPA2') || has('WPA3'), 'CCMP-128'),
      ...onlyIf<DataCipher>(has('WPA'), 'TKIP'),
    ];
    this.groupCipher =
      options.groupCipher ?? (this.pairwiseCiphers.includes('TKIP') ? 'TKIP' : this.pairwiseCiphers[0]!);
    this.protection = options.protection ?? (!has('WPA3') ? 'off' : hasPsk ? 'optional' : 'required');
    this.managementCipher = this.protection === 'off' ? null : 'BIP-CMAC-128';
    this.saeMethods = has('WPA3') ? (options.saeMethods ?? ['hash-to-element', 'hunting-and-pecking']) : [];
    this.akms = {
      WPA: onlyIf(has('WPA'), 'PSK'),
      RSN: [
        ...onlyIf<PersonalAkm>(has('WPA2'), 'PSK'),
        ...onlyIf<PersonalAkm>(has('WPA2') && this.protection === 'required', 'PSK-SHA256'),
        ...onlyIf<PersonalAkm>(has('WPA3'), 'SAE'),
      ],
    };
    this.elements = Buffer.concat([
      ...onlyIf(this.akms.RSN.length > 0, this.offer('RSN')),
      ...onlyIf(this.saeMethods.includes('hash-to-element'), HASH_TO_ELEMENT_EXTENSION),
      ...onlyIf(this.akms.WPA.length > 0, this.offer('WPA')),
    ]);
  }

  /** Judges an association request. A number is the status code with which to refuse it. */
  admit(elements: readonly Element[], sae: SaeOutcome | null): Admission | number {
    const request = findRsnElement(elements, 'RSN') ?? findRsnElement(elements, 'WPA');
    if (!request) return StatusCode.invalidElement;
    const { protocol } = request;
    const akm = this.akms[protocol].find((name) => isOnly(request.akms, AKM_SUITES[name]));
    const pairwiseCipher = this.pairwiseCiphers.find((name) =>
      isOnly(request.pairwiseCiphers, CIPHER_SUITES[name]),
    );
    if (!akm) return StatusCode.invalidAkm;
    if (!pairwiseCipher) return StatusCode.invalidPairwiseCipher;
    if (request.groupCipher !== CIPHER_SUITES[this.groupCipher]) return StatusCode.invalidGroupCipher;
    const managementCipher = this.protectionFor(request, akm, pairwiseCipher);
    if (typeof managementCipher === 'number') return managementCipher;
    const pmk = akm === 'SAE' ? this.saePmk(request, elements, sae) : this.psk;
    if (typeof pmk === 'number') return pmk;

    const stationElements = securityElements(elements, protocol);
    const accessPointElements = securityElements(parseElements(this.elements), protocol);
    const ciphers = { pairwiseCipher, groupCipher: this.groupCipher, managementCipher };
    return { terms: { protocol, akm, ...ciphers, stationElements, accessPointElements }, pmk };
  }

  /** For both roles in an ad-hoc cell, whose peers all have this policy: its first cipher, under the PSK. */
  adHocAdmission(): Admission {
    const protocol = this.akms.RSN.length > 0 ? 'RSN' : 'WPA';
    const elements = securityElements(parseElements(this.elements), protocol);
    const ciphers = {
      pairwiseCipher: this.pairwiseCiphers[0]!,
      groupCipher: this.groupCipher,
      managementCipher: null,
    };
    const own = { stationElements: elements, accessPointElements: elements, isAdHoc: true };
    return { terms: { protocol, akm: 'PSK', ...ciphers, ...own }, pmk: this.psk };
  }

  private get psk(): Buffer {
    return (this.derivedPsk ??= pskOf(this.passphrase, this.ssid));
  }

  private offer(protocol: 'WPA' | 'RSN'): Buffer {
    const { protectionCapable, protectionRequired } = RsnCapability;
    const bits = { off: 0, optional: protectionCapable, required: protectionCapable | protectionRequired };
    return buildRsnElement({
      protocol,
      groupCipher: CIPHER_SUITES[this.groupCipher],
      pairwiseCiphers: this.pairwiseCiphers.map((name) => CIPHER_SUITES[name]),
      akms: this.akms[protocol].map((name) => AKM_SUITES[name]),
      capabilities: protocol === 'RSN' ? bits[this.protection] : 0,
    });
  }

  /** IEEE 802.11-2020, table 12-5. */
  private protectionFor(
    request: RsnElement,
    akm: PersonalAkm,
    cipher: DataCipher,
  ): ManagementCipher | null | number {
    const capabilities = request.protocol === 'RSN' ? request.capabilities : 0;
    const { managementCipher } = this;
    if (!managementCipher)
      return capabilities & RsnCapability.protectionRequired ? StatusCode.protectionPolicyViolation : null;
    if (!(capabilities & RsnCapability.protectionCapable))
      return this.protection === 'required' || akm === 'SAE' ? StatusCode.protectionPolicyViolation : null;
    if (cipher === 'TKIP') return StatusCode.protectionPolicyViolation;
    const selector = request.groupManagementCipher ?? CIPHER_SUITES['BIP-CMAC-128'];
    return selector === CIPHER_SUITES[managementCipher] ? managementCipher : StatusCode.cipherOutOfPolicy;
  }

  private saePmk(request: RsnElement, elements: readonly Element[], sae: SaeOutcome | null): Buffer | number {
    // No PMK outlives its link here. This answer makes a station that cached one run SAE again.
    if (!sae) return request.pmkids ? StatusCode.invalidPmkid : StatusCode.unsupportedAlgorithm;
    // Both ends have hash-to-element, so somebody between them has hidden that from the station.
    const isDowngraded =
      sae.method === 'hunting-and-pecking' &&
      this.saeMethods.includes('hash-to-element') &&
      offersHashToElement(elements);
    return isDowngraded ? StatusCode.unspecified : sae.pmk;
  }
}

function isOnly(selectors: readonly number[], selector: number): boolean {
  return selectors.length === 1 && selectors[0] === selector;
}

function checkPassphrase(passphrase: Buffer, forPsk: boolean): void {
  if (forPsk ? suitsPsk(passphrase) : suitsSae(passphrase)) return;
  const rule = forPsk
    ? `A WPA or WPA2 passphrase has ${MIN_PASSPHRASE_LENGTH} to ${MAX_PASSPHRASE_LENGTH} characters, or 64 hex digits.`
    : `A WPA3 passphrase has 1 to ${MAX_SAE_PASSPHRASE_LENGTH} characters.`;
  throw new IwkitError('invalid-passphrase', rule);
}
