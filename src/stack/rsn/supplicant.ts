import type { Random } from '../../common/random.js';
import type { MacAddress } from '../../ieee80211/address.js';
import { ReasonCode } from '../../ieee80211/codes.js';
import { mirrorTkipKey } from '../crypto/tkip.js';
import {
  KeyInfo,
  NONCE_LENGTH,
  buildEapolKey,
  hasValidMic,
  keyMessageOf,
  parseEapolKey,
  type EapolKey,
  type NewEapolKey,
} from './eapol-key.js';
import { discard, type HandshakeEffect } from './effects.js';
import type { JoinFailure } from './failures.js';
import { readKeyData, type GroupKey, type KeyData } from './key-data.js';
import { derivePtk, type Ptk } from './key-derivation.js';
import { KEY_LENGTHS, type KeySuite } from './key-suite.js';
import { sameSecret } from './primitives.js';
import { repeatsElements, suiteOf, type RsnTerms, type TemporalKey } from './terms.js';

export interface SupplicantOptions {
  readonly address: MacAddress;
  readonly bssid: MacAddress;
  readonly terms: RsnTerms;
  readonly pmk: Buffer;
  readonly random: Pick<Random, 'bytes'>;
}

/** From the association to an open port. Access points give up sooner, after four tries a second apart. */
const HANDSHAKE_TIMEOUT_MS = 8000;
/** Some access points ignore frames of any later version of IEEE 802.1X. */
const EAPOL_VERSION = 1;
const MANAGEMENT_KEY_INDEXES = [4, 5];

/** A PTK that the access point has proved to have. */
interface Session {
  readonly ptk: Ptk;
  /** Another came before it, so its handshake runs under encryption. */
  readonly isRekey: boolean;
}

/** The station's side of the 4-way and group handshakes (IEEE 802.11-2020, 12.7.6 and 12.7.7), for one association. */
export class Supplicant {
  /** When to call `tick`. */
  deadlineMs: number | null;

  private readonly suite: KeySuite;
  /** Ours in the handshake under way. It is used up by the first valid message 3, so no PTK comes about twice. */
  private sNonce: Buffer | null = null;
  private session: Session | null = null;
  private isAuthorized = false;
  /** The highest that came with a valid MIC. */
  private replayCounter = -1n;
  private requestCounter = 0n;
  private readonly groupKeys = new Map<number, Buffer>();

  constructor(
    private readonly options: SupplicantOptions,
    nowMs: number,
  ) {
    this.suite = suiteOf(options.terms);
    this.deadlineMs = nowMs + HANDSHAKE_TIMEOUT_MS;
  }

  /** `frame` starts at the EAPOL header, and came from the access point. Nothing of it is kept. */
  receive(frame: Buffer): HandshakeEffect[] {
    const key = parseEapolKey(frame, this.suite.micLength);
    if (typeof key === 'string') return discard(key);
    const version = key.info & KeyInfo.descriptorVersion;
    if (key.protocol !== this.options.terms.protocol || version !== this.suite.descriptorVersion)
      return discard('wrong-descriptor');
    if (key.replayCounter <= this.replayCounter) return discard('replay');
    switch (keyMessageOf(key)) {
      case 'message-1':
        return this.onMessage1(key);
      case 'message-3':
        return this.onMessage3(key);
      case 'group-1':
        return this.onGroupMessage(key);
      default:
        return discard('unexpected-message');
    }
  }

  tick(nowMs: number): HandshakeEffect[] {
    if (this.deadlineMs === null || nowMs < this.deadlineMs) return [];
    const failure: JoinFailure = this.isIgnored
      ? { cause: 'wrong-passphrase' }
      : { cause: 'no-answer', step: 'handshake' };
    return this.fail(failure, ReasonCode.fourWayTimeout);
  }

  /** What it means that the access point has ended the association for this reason. */
  explainDeauthentication(reason: number): JoinFailure {
    // There is no code for a wrong passphrase: these are the ones that access points use for it.
    const { unspecified, invalidAuthentication, michaelFailure, fourWayTimeout, ieee8021xFailed } =
      ReasonCode;
    const usual: number[] = [
      unspecified,
      invalidAuthentication,
      michaelFailure,
      fourWayTimeout,
      ieee8021xFailed,
    ];
    return this.isIgnored && usual.includes(reason)
      ? { cause: 'wrong-passphrase' }
      : { cause: 'deauthenticated', reason };
  }

  /** Tells the access point of a frame whose Michael check failed (12.5.2.4.3). */
  reportMichaelFailure(kind: 'pairwise' | 'group'): HandshakeEffect[] {
    if (!this.session) return [];
    const info =
      KeyInfo.request | KeyInfo.error | KeyInfo.secure | (kind === 'pairwise' ? KeyInfo.pairwise : 0);
    return [this.send({ info, replayCounter: ++this.requestCounter }, this.session.ptk, true)];
  }

  /** Message 2 got no answer, which is all that a wrong PSK shows. After SAE the PMK is known to be right. */
  private get isIgnored(): boolean {
    return this.sNonce !== null && !this.session && this.options.terms.akm !== 'SAE';
  }

  /** Anybody can forge this message, so it leaves no trace but our own nonce. */
  private onMessage1(key: EapolKey): HandshakeEffect[] {
    const { terms, random } = this.options;
    this.sNonce ??= random.bytes(NONCE_LENGTH);
    const isRekey = this.session !== null;
    const info = KeyInfo.pairwise | (isRekey && terms.protocol === 'RSN' ? KeyInfo.secure : 0);
    const fields = { ...echo(key), info, nonce: this.sNonce, data: terms.stationElements };
    return [this.send(fields, this.derive(key.nonce, this.sNonce), isRekey)];
  }

  private onMessage3(key: EapolKey): HandshakeEffect[] {
    const { terms } = this.options;
    if (!this.sNonce && !this.session) return discard('unexpected-message');
    const proposed = this.sNonce && {
      ptk: this.derive(key.nonce, this.sNonce),
      isRekey: this.session !== null,
    };
    const session = [proposed, this.session].find(
      (each) => each && hasValidMic(key, this.suite, each.ptk.kck),
    );
    if (!session) return discard('bad-mic');
    this.replayCounter = key.replayCounter;

    const data = readKeyData(key, this.suite, session.ptk.kek);
    if (!data) return discard('bad-key-data');
    if (!repeatsElements(terms, 'accessPoint', data.elements))
      return this.fail({ cause: 'element-mismatch' }, ReasonCode.elementMismatch);
    const info = KeyInfo.pairwise | (key.info & KeyInfo.secure);
    const reply = this.send({ ...echo(key), info }, session.ptk, session.isRekey);
    // Message 4 was lost. Installing the keys again would reset their packet numbers.
    if (session === this.session) return [reply];

    // WPA sends the group key in a handshake of its own.
    const rest = terms.protocol === 'RSN' ? this.acceptGroupKeys(data) : [];
    if (!rest) return this.fail({ cause: 'bad-group-key' }, ReasonCode.invalidGroupCipher);
    this.session = session;
    this.sNonce = null;
    return [
      reply,
      install('pairwise', terms.pairwiseCipher, { index: 0, bytes: session.ptk.tk, counter: 0 }),
      ...rest,
    ];
  }

  private onGroupMessage(key: EapolKey): HandshakeEffect[] {
    if (!this.session) return discard('unexpected-message');
    const { ptk } = this.session;
    if (!hasValidMic(key, this.suite, ptk.kck)) return discard('bad-mic');
    this.replayCounter = key.replayCounter;
    const data = readKeyData(key, this.suite, ptk.kek);
    if (!data) return discard('bad-key-data');
    const effects = this.acceptGroupKeys(data);
    if (!effects) return this.fail({ cause: 'bad-group-key' }, ReasonCode.invalidGroupCipher);
    // The access point switches to the new key on our reply, so that comes last.
    return [
      ...effects,
      this.send({ ...echo(key), info: KeyInfo.secure | (key.info & KeyInfo.keyIndex) }, ptk, true),
    ];
  }

  /** Installs those that are new, and opens the port. Null if the GTK is missing or does not fit its cipher. */
  private acceptGroupKeys({ groupKey, managementKey }: KeyData): HandshakeEffect[] | null {
    const { groupCipher, managementCipher } = this.options.terms;
    if (!groupKey || groupKey.bytes.length !== KEY_LENGTHS[groupCipher]) return null;
    const effects = this.installOnce('group', groupCipher, groupKey);
    // Some access points garble the IGTK. The link still works, and refuses group-addressed management frames.
    if (
      managementCipher &&
      managementKey &&
      managementKey.bytes.length === KEY_LENGTHS[managementCipher] &&
      MANAGEMENT_KEY_INDEXES.includes(managementKey.index)
    )
      effects.push(...this.installOnce('management', managementCipher, managementKey));
    if (!this.isAuthorized) effects.push({ type: 'authorize' });
    this.isAuthorized = true;
    this.deadlineMs = null;
    return effects;
  }

  private installOnce(
    kind: TemporalKey['kind'],
    cipher: TemporalKey['cipher'],
    key: GroupKey,
  ): HandshakeEffect[] {
    const installed = this.groupKeys.get(key.index);
    if (installed && sameSecret(installed, key.bytes)) return [];
    this.groupKeys.set(key.index, key.bytes);
    return [install(kind, cipher, key)];
  }

  private derive(aNonce: Buffer, sNonce: Buffer): Ptk {
    const { pmk, bssid, address } = this.options;
    return derivePtk(this.suite, pmk, { authenticator: bssid, supplicant: address, aNonce, sNonce });
  }

  private send(
    fields: Omit<NewEapolKey, 'protocol' | 'eapolVersion'>,
    { kck }: Ptk,
    protect: boolean,
  ): HandshakeEffect {
    const header = { protocol: this.options.terms.protocol, eapolVersion: EAPOL_VERSION };
    return { type: 'send', frame: buildEapolKey({ ...header, ...fields }, this.suite, kck), protect };
  }

  private fail(failure: JoinFailure, reasonCode: number): HandshakeEffect[] {
    this.deadlineMs = null;
    return [{ type: 'fail', failure, reasonCode }];
  }
}

/** The fields that a reply repeats. */
function echo({
  protocol,
  replayCounter,
  keyLength,
}: EapolKey): Pick<EapolKey, 'replayCounter' | 'keyLength'> {
  return { replayCounter, keyLength: protocol === 'WPA' ? keyLength : 0 };
}

function install(kind: TemporalKey['kind'], cipher: TemporalKey['cipher'], key: GroupKey): HandshakeEffect {
  const bytes = cipher === 'TKIP' ? mirrorTkipKey(key.bytes) : key.bytes;
  return { type: 'install-key', key: { kind, cipher, index: key.index, bytes, receiveCounter: key.counter } };
}
