import { BROADCAST_ADDRESS, addressBytes, type MacAddress } from '../../ieee80211/address.js';
import { ElementId, findElement, parseElements, type Element } from '../../ieee80211/elements.js';
import type { CipherName } from '../../ieee80211/suites.js';
import { mirrorTkipKey } from '../../stack/crypto/tkip.js';
import { KeyInfo, computeMic, hasValidMic, keyMessageOf, type EapolKey } from '../../stack/rsn/eapol-key.js';
import { findFtElement, unwrapFtGroupKey } from '../../stack/rsn/fast-transition.js';
import { readKeyData, type GroupKey } from '../../stack/rsn/key-data.js';
import type { HandshakeContext } from '../../stack/rsn/key-derivation.js';
import { KEY_LENGTHS, type KeySuite } from '../../stack/rsn/key-suite.js';
import { candidatesFor, choiceIn, type Candidate, type Choice } from './key-search.js';
import type { Keyring, TrafficKey } from './keyring.js';
import type { Network } from './networks.js';

/** Takes the keys that are found, each for one direction and as its transmitter holds it. */
export interface KeySink {
  installKey(transmitter: MacAddress, receiver: MacAddress, key: TrafficKey & { keyId: number }): void;
}

interface SolvedHandshake extends Candidate {
  readonly groupCipher: CipherName | undefined;
}

/** An access point may start over several times before the station answers, and may answer late. */
const KEPT_NONCES = 4;
const KEPT_PTKS = 2;

/** The transaction numbers under the MICs of an FT reassociation (IEEE 802.11-2020, 13.8.4 and 13.8.5). */
const FtTransaction = { request: 5, response: 6 } as const;
const FT_ELEMENT_COUNT_OFFSET = 1;
const FT_MIC_OFFSET = 4;
const FT_SIGNED_ELEMENTS = [
  ElementId.rsn,
  ElementId.mobilityDomain,
  ElementId.fastTransition,
  ElementId.rsnExtension,
];

/**
 * Follows the key exchanges between one authenticator and one station. A capture may lack any of their
 * frames, so there are no states: whatever has been seen is tried, and a MIC decides.
 * It keeps the bytes that it is given.
 */
export class Association {
  /** Both latest first. */
  private aNonces: Buffer[] = [];
  private solved: SolvedHandshake[] = [];
  private choice: Choice | null = null;
  /** The station's message with its nonce, and the access point's with the group key, until a key fits. */
  private answer: EapolKey | null = null;
  private keyMessage: EapolKey | null = null;

  constructor(
    private readonly authenticator: MacAddress,
    private readonly supplicant: MacAddress,
    private readonly network: Network,
    private readonly keyring: Keyring,
    private readonly keys: KeySink,
  ) {}

  onKeyMessage(message: EapolKey): void {
    const kind = keyMessageOf(message);
    if (kind === 'message-1' || kind === 'message-3') this.learnNonce(message.nonce);
    if (kind === 'message-3' || kind === 'group-1') this.keyMessage = message;
    if (kind === 'message-2') this.choice = choiceIn(parseElements(message.data)) ?? this.choice;
    // Some stations repeat their nonce in message 4, which then makes up for a message 2 that was missed.
    const hasNonce = message.nonce.some((byte) => byte !== 0);
    if (kind === 'message-2' || (kind === 'message-4' && hasNonce)) this.answer = message;
    this.solve();
  }

  /** The elements of a (re)association request or response. In a fast transition they are the handshake. */
  onAssociation(transaction: keyof typeof FtTransaction, elements: readonly Element[]): void {
    const choice = choiceIn(elements);
    if (transaction === 'request') this.choice = choice;
    const signedCount = findElement(elements, ElementId.fastTransition)?.body[FT_ELEMENT_COUNT_OFFSET];
    if (!choice || !signedCount) return;

    const signed = FT_SIGNED_ELEMENTS.slice(0, signedCount).flatMap((id) => findElement(elements, id) ?? []);
    const found = this.search(
      // An access point lists all that it offers, so the station's choice counts for more.
      { ...(this.choice ?? choice), elements },
      ({ micLength }) => {
        const element = findFtElement(elements, micLength);
        return element ? [this.contextOf(element.aNonce, element.sNonce)] : [];
      },
      (candidate) => this.hasValidFtMic(candidate, FtTransaction[transaction], signed),
      () => this.onAssociation(transaction, elements),
    );
    const wrapped = found && findFtElement(elements, found.suite.micLength)?.wrappedGroupKey;
    if (wrapped) this.installGroupKey(found, unwrapFtGroupKey(found.ptk.kek, wrapped));
  }

  private learnNonce(nonce: Buffer): void {
    this.aNonces = [nonce, ...this.aNonces.filter((known) => !known.equals(nonce))].slice(0, KEPT_NONCES);
  }

  private solve(): void {
    const { answer, choice } = this;
    if (answer && choice && this.aNonces.length > 0) {
      const isRepeated = this.solved.some((handshake) => isSignedBy(handshake, answer));
      const contexts = this.aNonces.map((aNonce) => this.contextOf(aNonce, answer.nonce));
      const fits = (candidate: Candidate): boolean => isSignedBy(candidate, answer);
      const retry = (): void => this.solve();
      if (isRepeated || this.search(choice, () => contexts, fits, retry)) this.answer = null;
    }
    this.readKeyMessage();
  }

  private readKeyMessage(): void {
    const message = this.keyMessage;
    const handshake = message && this.solved.find((solved) => isSignedBy(solved, message));
    if (!handshake) return;
    this.keyMessage = null;
    const data = readKeyData(message, suiteOf(handshake, message), handshake.ptk.kek);
    this.installGroupKey(handshake, data?.groupKey ?? null);
  }

  private search(
    choice: Choice,
    contextsFor: (suite: KeySuite) => HandshakeContext[],
    fits: (candidate: Candidate) => boolean,
    retry: () => void,
  ): SolvedHandshake | null {
    let wasTried = false;
    for (const candidate of candidatesFor(this.keyring, this.network, choice, contextsFor)) {
      if (fits(candidate)) return this.accept(candidate, choice);
      wasTried = true;
    }
    this.network.traffic.keepUnsolved(this.supplicant, { akm: choice.akm, wasTried, retry });
    return null;
  }

  private accept(candidate: Candidate, choice: Choice): SolvedHandshake {
    const { traffic } = this.network;
    traffic.unsolved.delete(this.supplicant);
    const known = this.solved.find(({ ptk }) => ptk.kck.equals(candidate.ptk.kck));
    if (known) return known;

    const handshake = { ...candidate, groupCipher: choice.groupCipher };
    this.solved = [handshake, ...this.solved].slice(0, KEPT_PTKS);
    traffic.handshakes++;
    // Only message 3 would tell which of the two slots of Extended Key ID is meant.
    for (const keyId of choice.hasExtendedKeyId ? [0, 1] : [0]) {
      const key = { cipher: choice.pairwiseCipher!, bytes: candidate.ptk.tk, keyId };
      installBothWays(this.keys, this.authenticator, this.supplicant, key);
    }
    return handshake;
  }

  private installGroupKey({ groupCipher: cipher }: SolvedHandshake, key: GroupKey | null): void {
    if (!cipher || !key || key.bytes.length !== KEY_LENGTHS[cipher]) return;
    this.keys.installKey(this.authenticator, BROADCAST_ADDRESS, {
      cipher,
      bytes: key.bytes,
      keyId: key.index,
    });
  }

  private hasValidFtMic({ suite, ptk }: Candidate, transaction: number, signed: readonly Element[]): boolean {
    const unsigned = signed.map(({ id, bytes }) =>
      id === ElementId.fastTransition
        ? Buffer.from(bytes).fill(0, FT_MIC_OFFSET, FT_MIC_OFFSET + suite.micLength)
        : bytes,
    );
    const addresses = [this.supplicant, this.authenticator].map(addressBytes);
    const mic = computeMic(
      suite,
      ptk.kck,
      Buffer.concat([...addresses, Buffer.of(transaction), ...unsigned]),
    );
    return findFtElement(signed, suite.micLength)?.mic.equals(mic) ?? false;
  }

  private contextOf(aNonce: Buffer, sNonce: Buffer): HandshakeContext {
    return { authenticator: this.authenticator, supplicant: this.supplicant, aNonce, sNonce };
  }
}

/** `key` is as the authenticator holds it. */
export function installBothWays(
  keys: KeySink,
  authenticator: MacAddress,
  supplicant: MacAddress,
  key: TrafficKey & { keyId: number },
): void {
  keys.installKey(authenticator, supplicant, key);
  keys.installKey(
    supplicant,
    authenticator,
    key.cipher === 'TKIP' ? { ...key, bytes: mirrorTkipKey(key.bytes) } : key,
  );
}

function isSignedBy(candidate: Candidate, message: EapolKey): boolean {
  return hasValidMic(message, suiteOf(candidate, message), candidate.ptk.kck);
}

/** Real equipment does not always use the descriptor version that its suites call for, so the frame's counts. */
function suiteOf({ suite }: Candidate, { info }: EapolKey): KeySuite {
  switch (info & KeyInfo.descriptorVersion) {
    case 1:
      return { ...suite, descriptorVersion: 1, mic: 'md5' };
    case 2:
      return { ...suite, descriptorVersion: 2, mic: 'sha1' };
    case 3:
      return { ...suite, descriptorVersion: 3, mic: 'aes-cmac' };
    default:
      return suite;
  }
}
