import { ElementId, findElement, type Element } from '../../ieee80211/elements.js';
import { RsnCapability, findRsnElement } from '../../ieee80211/rsn-element.js';
import { akmName, cipherName, type AkmName, type CipherName } from '../../ieee80211/suites.js';
import { deriveFtPtk, findFtElement } from '../../stack/rsn/fast-transition.js';
import { derivePtk, type HandshakeContext, type Ptk } from '../../stack/rsn/key-derivation.js';
import { PMK_LENGTH, keySuite, type KeySuite } from '../../stack/rsn/key-suite.js';
import type { Keyring } from './keyring.js';
import type { Network } from './networks.js';

/** What a station has picked from the network's offer. A suite that has no name here is undefined. */
export interface Choice {
  readonly akm: AkmName | undefined;
  readonly pairwiseCipher: CipherName | undefined;
  readonly groupCipher: CipherName | undefined;
  readonly hasExtendedKeyId: boolean;
  /** Those that it came with, which name FT's key holders. */
  readonly elements: readonly Element[];
}

/** A PTK that one of the user's keys leads to. Only a MIC can tell whether it is the right one. */
export interface Candidate {
  readonly suite: KeySuite;
  readonly ptk: Ptk;
}

const MSK_LENGTH = 64;
const SHA384_LENGTH = 48;
const MOBILITY_DOMAIN_ID_LENGTH = 2;

export function choiceIn(elements: readonly Element[]): Choice | null {
  const element = findRsnElement(elements, 'RSN') ?? findRsnElement(elements, 'WPA');
  if (!element) return null;
  return {
    akm: akmName(element.akms[0] ?? 0),
    pairwiseCipher: cipherName(element.pairwiseCiphers[0] ?? 0),
    groupCipher: cipherName(element.groupCipher),
    hasExtendedKeyId: (element.capabilities & RsnCapability.extendedKeyId) !== 0,
    elements,
  };
}

export function takesPassphrase(akm: AkmName): boolean {
  return akm.includes('PSK');
}

/**
 * The PTKs that a handshake would have under each of the user's keys that suits it. `contextsFor` gives
 * the nonces to try; FT frames have theirs behind a MIC whose length only the suite tells.
 */
export function* candidatesFor(
  keyring: Keyring,
  network: Network,
  { akm, pairwiseCipher, elements }: Choice,
  contextsFor: (suite: KeySuite) => HandshakeContext[],
): Generator<Candidate> {
  if (!akm || !pairwiseCipher) return;
  const ssids = keyring.ssids.length > 0 ? keyring.ssids : network.names;
  for (const pmk of masterKeys(keyring, akm, ssids)) {
    const suite = keySuite(akm, pairwiseCipher, pmk.length);
    if (!suite) continue;
    for (const context of contextsFor(suite)) {
      if (suite.fastTransition) yield* ftCandidates(suite, pmk, ssids, elements, context);
      else yield { suite, ptk: derivePtk(suite, pmk, context) };
    }
  }
}

function* masterKeys(keyring: Keyring, akm: AkmName, ssids: readonly Buffer[]): Generator<Buffer> {
  if (takesPassphrase(akm) && keyring.hasPassphrase) for (const ssid of ssids) yield* keyring.psks(ssid);
  for (const pmk of keyring.pmks)
    yield akm.includes('802.1X') && pmk.length === MSK_LENGTH ? partOfMsk(akm, pmk) : pmk;
}

/** IEEE 802.11-2020, 12.7.1.3 and 12.7.1.6.3. */
function partOfMsk(akm: AkmName, msk: Buffer): Buffer {
  if (akm === 'FT-802.1X') return msk.subarray(PMK_LENGTH);
  return msk.subarray(0, /SHA384|192/.test(akm) ? SHA384_LENGTH : PMK_LENGTH);
}

function* ftCandidates(
  suite: KeySuite,
  pmk: Buffer,
  ssids: readonly Buffer[],
  elements: readonly Element[],
  context: HandshakeContext,
): Generator<Candidate> {
  const { r0KeyHolder, r1KeyHolder } = findFtElement(elements, suite.micLength) ?? {};
  const domain = findElement(elements, ElementId.mobilityDomain)?.body;
  if (!r0KeyHolder || !r1KeyHolder || !domain) return;
  const mobilityDomain = domain.subarray(0, MOBILITY_DOMAIN_ID_LENGTH);
  for (const ssid of ssids)
    yield {
      suite,
      ptk: deriveFtPtk(suite, pmk, { ssid, mobilityDomain, r0KeyHolder, r1KeyHolder }, context),
    };
}
