import type { MacAddress } from '../../../ieee80211/address.js';
import { StatusCode } from '../../../ieee80211/codes.js';
import { ElementId, buildElement, findElement, parseElements } from '../../../ieee80211/elements.js';
import {
  AuthAlgorithm,
  type Authentication,
  type ManagementFrame,
} from '../../../ieee80211/management-frame.js';
import type { AccessPolicy, SaeOutcome } from '../../rsn/access-policy.js';
import { sameSecret } from '../../rsn/primitives.js';
import { SaeResponder } from '../../rsn/sae/responder.js';
import type { MlmeContext } from '../machine.js';
import type { MasterRole } from '../roles.js';
import { AuthSequence, type AuthenticationMessage } from '../station/authentication.js';

export interface Authenticated {
  readonly sae: SaeOutcome | null;
}

type Entry = { readonly sinceMs: number } & (
  | { readonly is: 'challenged'; readonly challenge: Buffer }
  | ({ readonly is: 'authenticated'; readonly challenge?: Buffer } & Authenticated)
);

const CHALLENGE_LENGTH = 128;
/** Anybody can authenticate under any address, so these are few and short-lived. */
const MAX_ENTRIES = 1024;
const LIFETIME_MS = 30_000;
const NO_BODY = Buffer.alloc(0);

/** An access point's side of authentication (IEEE 802.11-2020, 11.3.4), and who has passed it lately. */
export class Authentications {
  /** Oldest first. */
  private readonly entries = new Map<MacAddress, Entry>();
  private readonly sae: SaeResponder | null;

  constructor(
    private readonly context: MlmeContext,
    private readonly role: MasterRole,
    policy: AccessPolicy | null,
  ) {
    const { address: bssid, random } = context;
    this.sae = policy?.saeMethods.length ? new SaeResponder({ bssid, policy, random }) : null;
  }

  of(station: MacAddress): Authenticated | undefined {
    const entry = this.entryOf(station);
    return entry?.is === 'authenticated' ? entry : undefined;
  }

  forget(station: MacAddress): void {
    this.entries.delete(station);
  }

  /** `wasEncrypted` matters to a shared key, whose only proof it is. */
  receive(frame: ManagementFrame<Authentication>, wasEncrypted: boolean): void {
    const { source: station, algorithm, sequence } = frame;
    const isSae = algorithm === AuthAlgorithm.sae;
    const reply = (status: number, body = NO_BODY as Buffer): void =>
      this.send(station, { algorithm, sequence: isSae ? sequence : sequence + 1, status, body });

    if (sequence > AuthSequence.challengeAnswer) return;
    if (this.role.denied?.includes(station)) return reply(StatusCode.deniedOtherReason);
    if (!this.offers(algorithm)) return reply(StatusCode.unsupportedAlgorithm);
    if (isSae) return this.onSae(frame);
    if (algorithm === AuthAlgorithm.sharedKey && sequence === AuthSequence.challengeAnswer)
      return reply(this.judgeAnswer(frame, wasEncrypted));
    if (sequence !== AuthSequence.request) return;
    const sinceMs = this.context.clock.nowMs();
    if (algorithm === AuthAlgorithm.open) {
      this.remember(station, { is: 'authenticated', sae: null, sinceMs });
      return reply(StatusCode.success);
    }
    const known = this.entryOf(station);
    const challenge =
      known?.is === 'challenged' ? known.challenge : this.context.random.bytes(CHALLENGE_LENGTH);
    this.remember(station, { is: 'challenged', challenge, sinceMs });
    reply(StatusCode.success, buildElement(ElementId.challengeText, challenge));
  }

  /** A station has answered its challenge under a key that is not ours. */
  onBadAnswer(station: MacAddress): void {
    if (this.entryOf(station)?.is !== 'challenged') return;
    this.forget(station);
    const status = StatusCode.challengeFailure;
    this.send(station, {
      algorithm: AuthAlgorithm.sharedKey,
      sequence: AuthSequence.verdict,
      status,
      body: NO_BODY,
    });
  }

  private offers(algorithm: number): boolean {
    const { security } = this.role;
    const wep = security.kind === 'wep' ? (security.authentication ?? 'either') : null;
    if (algorithm === AuthAlgorithm.open) return wep !== 'shared-key';
    if (algorithm === AuthAlgorithm.sharedKey) return wep !== null && wep !== 'open';
    return algorithm === AuthAlgorithm.sae && this.sae !== null;
  }

  /** The challenge outlives its answer, since the verdict may be lost and the answer come again. */
  private judgeAnswer({ source, body }: ManagementFrame<Authentication>, wasEncrypted: boolean): number {
    const challenge = this.entryOf(source)?.challenge;
    if (!challenge) return StatusCode.sequenceError;
    const answer = findElement(parseElements(body), ElementId.challengeText)?.body;
    if (!wasEncrypted || !answer || !sameSecret(answer, challenge)) return StatusCode.challengeFailure;
    this.remember(source, { is: 'authenticated', sae: null, challenge, sinceMs: this.context.clock.nowMs() });
    return StatusCode.success;
  }

  private onSae(frame: ManagementFrame<Authentication>): void {
    const sinceMs = this.context.clock.nowMs();
    for (const effect of this.sae?.receive(frame.source, frame, sinceMs) ?? []) {
      if (effect.type === 'send')
        this.send(frame.source, { algorithm: AuthAlgorithm.sae, ...effect.message });
      if (effect.type === 'accepted')
        this.remember(frame.source, { is: 'authenticated', sae: effect.outcome, sinceMs });
    }
  }

  private entryOf(station: MacAddress): Entry | undefined {
    const entry = this.entries.get(station);
    return entry && this.context.clock.nowMs() - entry.sinceMs < LIFETIME_MS ? entry : undefined;
  }

  private remember(station: MacAddress, entry: Entry): void {
    this.entries.delete(station);
    this.entries.set(station, entry);
    for (const oldest of this.entries.keys()) {
      if (this.entries.size <= MAX_ENTRIES && this.entryOf(oldest)) break;
      this.entries.delete(oldest);
    }
  }

  private send(destination: MacAddress, message: AuthenticationMessage): void {
    const { address, radio } = this.context;
    radio.send({ type: 'authentication', ...message, destination, source: address, bssid: address });
  }
}
