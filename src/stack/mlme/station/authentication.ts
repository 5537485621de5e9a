/** The station's side of open, shared-key and SAE authentication (IEEE 802.11-2020, 12.3.3 and 12.4). */
import { StatusCode } from '../../../ieee80211/codes.js';
import { ElementId, findElement, parseElements } from '../../../ieee80211/elements.js';
import { AuthAlgorithm, type Authentication } from '../../../ieee80211/management-frame.js';
import type { JoinFailure } from '../../rsn/failures.js';
import { SaeStation, type SaeStationOptions } from '../../rsn/sae/station.js';
import type { WepKeys } from '../roles.js';

export type AuthenticationMessage = Omit<Authentication, 'type'>;

export type AuthenticationStep =
  | { readonly is: 'ignored' }
  /** Send `nextMessage` now. */
  | { readonly is: 'advanced' }
  | { readonly is: 'accepted'; readonly pmk?: Buffer }
  | { readonly is: 'failed'; readonly failure: JoinFailure };

/** It has no timer: the association repeats `nextMessage` until it is answered, or gives up. */
export interface AuthenticationMethod {
  nextMessage(): AuthenticationMessage;
  receive(message: AuthenticationMessage): AuthenticationStep;
  explainSilence(): JoinFailure;
}

export const AuthSequence = { request: 1, response: 2, challengeAnswer: 3, verdict: 4 } as const;

const NO_BODY = Buffer.alloc(0);

export class LegacyAuthentication implements AuthenticationMethod {
  private algorithm: number;
  private challenge: Buffer | null = null;

  /** With `either`, shared-key follows if the access point refuses open. */
  constructor(private readonly kind: NonNullable<WepKeys['authentication']> | 'either') {
    this.algorithm = kind === 'shared-key' ? AuthAlgorithm.sharedKey : AuthAlgorithm.open;
  }

  nextMessage(): AuthenticationMessage {
    const sequence = this.challenge ? AuthSequence.challengeAnswer : AuthSequence.request;
    return {
      algorithm: this.algorithm,
      sequence,
      status: StatusCode.success,
      body: this.challenge ?? NO_BODY,
    };
  }

  receive({ algorithm, sequence, status, body }: AuthenticationMessage): AuthenticationStep {
    const expected = this.challenge ? AuthSequence.verdict : AuthSequence.response;
    if (algorithm !== this.algorithm || sequence !== expected) return { is: 'ignored' };
    const isOpen = algorithm === AuthAlgorithm.open;
    if (status === StatusCode.unsupportedAlgorithm && isOpen && this.kind === 'either') {
      this.algorithm = AuthAlgorithm.sharedKey;
      return { is: 'advanced' };
    }
    if (status === StatusCode.challengeFailure && this.challenge)
      return { is: 'failed', failure: { cause: 'wrong-passphrase' } };
    if (status !== StatusCode.success) return { is: 'failed', failure: { cause: 'refused', status } };
    if (isOpen || this.challenge) return { is: 'accepted' };

    const challenge = findElement(parseElements(body), ElementId.challengeText);
    if (!challenge) return { is: 'ignored' };
    this.challenge = Buffer.from(challenge.bytes);
    return { is: 'advanced' };
  }

  /** An answer under the wrong key fails its integrity check, and most access points never see it. */
  explainSilence(): JoinFailure {
    return this.challenge ? { cause: 'wrong-passphrase' } : { cause: 'no-answer', step: 'authentication' };
  }
}

export class SaeAuthentication implements AuthenticationMethod {
  private readonly sae: SaeStation;

  constructor(options: SaeStationOptions) {
    this.sae = new SaeStation(options);
  }

  nextMessage(): AuthenticationMessage {
    return { algorithm: AuthAlgorithm.sae, ...this.sae.nextMessage() };
  }

  receive(message: AuthenticationMessage): AuthenticationStep {
    if (message.algorithm !== AuthAlgorithm.sae) return { is: 'ignored' };
    const effect = this.sae.receive(message);
    switch (effect.type) {
      case 'send':
        return { is: 'advanced' };
      case 'accepted':
        return { is: 'accepted', pmk: effect.pmk };
      case 'discard':
        return { is: 'ignored' };
      case 'fail':
        return { is: 'failed', failure: effect.failure };
    }
  }

  explainSilence(): JoinFailure {
    return this.sae.explainSilence();
  }
}
