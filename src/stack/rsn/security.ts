/** Which BSS to join, and under which security. */
import { IwkitError } from '../../common/errors.js';
import type { MacAddress } from '../../ieee80211/address.js';
import { ElementId, findElement, parseElements, type Element } from '../../ieee80211/elements.js';
import { CapabilityBit } from '../../ieee80211/management-frame.js';
import {
  RsnCapability,
  buildRsnElement,
  findRsnElement,
  type RsnElement,
} from '../../ieee80211/rsn-element.js';
import { AKM_SUITES, CIPHER_SUITES, akmName, cipherName, type CipherName } from '../../ieee80211/suites.js';
import type { Bss } from '../../model/scan.js';
import {
  MAX_PASSPHRASE_LENGTH,
  MAX_SAE_PASSPHRASE_LENGTH,
  MIN_PASSPHRASE_LENGTH,
  parsePsk,
  parseWepKey,
  suitsPsk,
  suitsSae,
} from './credentials.js';
import { joinError, quotedSsid } from './failures.js';
import {
  DATA_CIPHERS,
  HASH_TO_ELEMENT_EXTENSION,
  MANAGEMENT_CIPHERS,
  PERSONAL_AKMS,
  offersHashToElement,
  securityElements,
  type PersonalAkm,
  type RsnTerms,
  type SaeMethod,
} from './terms.js';

export interface NetworkWish {
  readonly ssid: Buffer;
  readonly bssid?: MacAddress | undefined;
  /** A passphrase, a PSK in hex or a WEP key. With one, an open network is never chosen. */
  readonly passphrase: Buffer | null;
  /** The passphrase is known to be one of WPA, and must not be exposed as a WEP key. */
  readonly wpaOnly?: boolean;
}

/** What our own side can do. */
export interface SecuritySupport {
  readonly ciphers: readonly CipherName[];
  readonly sae: boolean;
}

export type Security =
  | { readonly type: 'open' }
  | { readonly type: 'WEP'; readonly key: Buffer }
  | { readonly type: 'WPA' | 'WPA2'; readonly terms: RsnTerms; readonly passphrase: Buffer }
  | {
      readonly type: 'WPA3';
      readonly terms: RsnTerms;
      readonly passphrase: Buffer;
      readonly saeMethod: SaeMethod;
    };

export interface Candidate<Cell extends Bss = Bss> {
  readonly bss: Cell;
  readonly security: Security;
}

const STRENGTH: readonly Security['type'][] = ['open', 'WEP', 'WPA', 'WPA2', 'WPA3'];

/**
 * The access points among `cells` that fit the wish: the strongest security first, and within it the
 * strongest signal. If there is none, the error says why.
 */
export function chooseNetworks<Cell extends Bss>(
  cells: readonly Cell[],
  wish: NetworkWish,
  support: SecuritySupport,
): Candidate<Cell>[] | IwkitError {
  const named = cells.filter((bss) => isWanted(bss, wish));
  named.sort((a, b) => (b.signalDbm ?? Number.MIN_SAFE_INTEGER) - (a.signalDbm ?? Number.MIN_SAFE_INTEGER));
  // Anybody can put up a weaker twin of a network, so beside WPA a WEP or open one does not count.
  const guarded = wish.passphrase
    ? named.filter((bss) => offersOf(parseElements(bss.elements)).length > 0)
    : [];

  const candidates: Candidate<Cell>[] = [];
  let obstacle: IwkitError | undefined;
  for (const bss of guarded.length > 0 ? guarded : named) {
    const security = chooseSecurity(bss, wish, support);
    if (security instanceof IwkitError) obstacle ??= security;
    else candidates.push({ bss, security });
  }
  if (candidates.length === 0) return obstacle ?? joinError(wish.ssid, { cause: 'not-found' });
  return candidates.sort((a, b) => STRENGTH.indexOf(b.security.type) - STRENGTH.indexOf(a.security.type));
}

export function isWanted(bss: Bss, { ssid, bssid = bss.bssid }: NetworkWish): boolean {
  const name = findElement(parseElements(bss.elements), ElementId.ssid)?.body;
  return bss.bssid === bssid && (bss.capability & CapabilityBit.ess) !== 0 && name?.equals(ssid) === true;
}

/** The strongest security that the BSS, the passphrase and our side have in common. */
export function chooseSecurity(
  bss: Pick<Bss, 'capability' | 'elements'>,
  wish: NetworkWish,
  support: SecuritySupport,
): Security | IwkitError {
  const elements = parseElements(bss.elements);
  const outcomes = offersOf(elements).map((offer) => accept(offer, elements, wish, support));
  const outcome = outcomes.find((each) => !(each instanceof IwkitError)) ?? outcomes[0];
  if (outcome) return outcome;
  if (findElement(elements, ElementId.rsn)) return unsupported(wish, 'advertises a malformed RSN element');
  if (bss.capability & CapabilityBit.privacy) return acceptWep(wish);
  if (!wish.passphrase) return { type: 'open' };
  return unsupported(
    wish,
    'is an open network, but a passphrase was given',
    'It may be an impostor. To join it all the same, give no passphrase.',
  );
}

function offersOf(elements: readonly Element[]): RsnElement[] {
  return (['RSN', 'WPA'] as const).flatMap((protocol) => findRsnElement(elements, protocol) ?? []);
}

function acceptWep(wish: NetworkWish): Security | IwkitError {
  if (wish.wpaOnly) return unsupported(wish, 'uses WEP, which takes a key and not a passphrase');
  if (!wish.passphrase) return passphraseRequired(wish, 'a WEP key');
  const key = parseWepKey(wish.passphrase);
  return key
    ? { type: 'WEP', key }
    : badLength(wish, 'WEP, whose key has 5 or 13 characters, or 10 or 26 hex digits');
}

function accept(
  offer: RsnElement,
  elements: readonly Element[],
  wish: NetworkWish,
  support: SecuritySupport,
): Security | IwkitError {
  const offered = PERSONAL_AKMS.filter((akm) => offer.akms.includes(AKM_SUITES[akm]));
  if (offered.length === 0) return foreignKeyManagement(offer, wish);
  const { passphrase } = wish;
  if (!passphrase) return passphraseRequired(wish, 'a passphrase');
  const ciphers = chooseCiphers(offer, wish, support);
  if (ciphers instanceof IwkitError) return ciphers;

  // WPA3 goes with protected management frames wherever the access point has them.
  const canSae =
    support.sae && offer.protocol === 'RSN' && (ciphers.managementCipher !== null || !canProtect(offer));
  const possible = offered.filter((akm) => akm !== 'SAE' || canSae);
  if (possible.length === 0) return unsupported(wish, 'needs WPA3, which this card cannot do');
  const akm = chooseAkm(possible, passphrase);
  if (!akm) return badLength(wish, lengthRule(offer, possible));

  const hashToElement = akm === 'SAE' && offersHashToElement(elements);
  const choice = { protocol: offer.protocol, akm, ...ciphers };
  const terms: RsnTerms = {
    ...choice,
    stationElements: Buffer.concat([
      requestElement(choice),
      ...(hashToElement ? [HASH_TO_ELEMENT_EXTENSION] : []),
    ]),
    accessPointElements: securityElements(elements, offer.protocol),
  };
  if (akm !== 'SAE') return { type: versionOf(offer), terms, passphrase };
  return {
    type: 'WPA3',
    terms,
    passphrase,
    saeMethod: hashToElement ? 'hash-to-element' : 'hunting-and-pecking',
  };
}

type Ciphers = Pick<RsnTerms, 'pairwiseCipher' | 'groupCipher' | 'managementCipher'>;

function chooseCiphers(offer: RsnElement, wish: NetworkWish, support: SecuritySupport): Ciphers | IwkitError {
  const common = <Name extends CipherName>(
    names: readonly Name[],
    selectors: readonly number[],
  ): Name | undefined =>
    names.find((name) => support.ciphers.includes(name) && selectors.includes(CIPHER_SUITES[name]));
  const lacking = (selector = CIPHER_SUITES['USE-GROUP'] as number): IwkitError =>
    unsupported(
      wish,
      `needs the cipher ${cipherName(selector) ?? `0x${selector.toString(16)}`}, which is not available`,
    );

  const pairwiseCipher = common(DATA_CIPHERS, offer.pairwiseCiphers);
  if (!pairwiseCipher) return lacking(offer.pairwiseCiphers[0]);
  const groupCipher = common(DATA_CIPHERS, [offer.groupCipher]);
  if (!groupCipher) return lacking(offer.groupCipher);
  const protectable = canProtect(offer) && pairwiseCipher !== 'TKIP';
  const selector = offer.groupManagementCipher ?? CIPHER_SUITES['BIP-CMAC-128'];
  const managementCipher = common(MANAGEMENT_CIPHERS, protectable ? [selector] : []) ?? null;
  if (protectable && !managementCipher && offer.capabilities & RsnCapability.protectionRequired)
    return unsupported(wish, 'needs protected management frames (802.11w), which this card lacks');
  return { pairwiseCipher, groupCipher, managementCipher };
}

function canProtect({ protocol, capabilities }: RsnElement): boolean {
  return protocol === 'RSN' && (capabilities & RsnCapability.protectionCapable) !== 0;
}

function chooseAkm(possible: readonly PersonalAkm[], passphrase: Buffer): PersonalAkm | undefined {
  const suited = possible.filter((akm) => (akm === 'SAE' ? suitsSae(passphrase) : suitsPsk(passphrase)));
  // A PSK cannot be turned back into the passphrase that SAE would need.
  return (parsePsk(passphrase) && suited.find((akm) => akm !== 'SAE')) ?? suited[0];
}

function requestElement(choice: Ciphers & Pick<RsnTerms, 'protocol' | 'akm'>): Buffer {
  const { protocol, akm, managementCipher } = choice;
  const protection = RsnCapability.protectionCapable | (akm === 'SAE' ? RsnCapability.protectionRequired : 0);
  return buildRsnElement({
    protocol,
    groupCipher: CIPHER_SUITES[choice.groupCipher],
    pairwiseCiphers: [CIPHER_SUITES[choice.pairwiseCipher]],
    akms: [AKM_SUITES[akm]],
    capabilities: managementCipher ? protection : 0,
    ...(managementCipher ? { groupManagementCipher: CIPHER_SUITES[managementCipher] } : {}),
  });
}

function versionOf({ protocol }: RsnElement): 'WPA' | 'WPA2' {
  return protocol === 'WPA' ? 'WPA' : 'WPA2';
}

function lengthRule(offer: RsnElement, akms: readonly PersonalAkm[]): string {
  return akms.includes('SAE')
    ? `WPA3, whose passphrase has 1 to ${MAX_SAE_PASSPHRASE_LENGTH} characters`
    : `${versionOf(offer)}, whose passphrase has ${MIN_PASSPHRASE_LENGTH} to ${MAX_PASSPHRASE_LENGTH} characters, or 64 hex digits`;
}

function foreignKeyManagement(offer: RsnElement, wish: NetworkWish): IwkitError {
  const names = offer.akms.flatMap((selector) => akmName(selector) ?? []);
  const kind = names.some((name) => /802\.1X|FILS/.test(name))
    ? '802.1X (WPA-Enterprise)'
    : names.join(' or ') || 'a private kind of key management';
  return unsupported(wish, `uses ${kind}, which iwkit does not do`, 'Join it with wpa_supplicant or iwd.');
}

function unsupported({ ssid }: NetworkWish, predicate: string, hint?: string): IwkitError {
  return new IwkitError('unsupported-security', `${quotedSsid(ssid)} ${predicate}.`, { hint });
}

function passphraseRequired({ ssid }: NetworkWish, what: string): IwkitError {
  return new IwkitError('passphrase-required', `${quotedSsid(ssid)} needs ${what}.`);
}

function badLength({ ssid }: NetworkWish, rule: string): IwkitError {
  return new IwkitError(
    'invalid-passphrase',
    `The passphrase has the wrong length: ${quotedSsid(ssid)} uses ${rule}.`,
  );
}
