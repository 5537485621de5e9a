import type { Random } from '../../../common/random.js';
import type { MacAddress } from '../../../ieee80211/address.js';
import { StatusCode } from '../../../ieee80211/codes.js';
import type { JoinFailure } from '../failures.js';
import type { SaeMethod } from '../terms.js';
import { agree, buildConfirm, commit, isValidConfirm, type Agreement, type Commitment } from './exchange.js';
import {
  COMMIT_STATUS,
  Sequence,
  buildCommit,
  parseCommit,
  parseTokenRequest,
  type SaeDiscard,
  type SaeMessage,
} from './messages.js';
import { passwordElement, type SaeSecret } from './password-element.js';

export interface SaeStationOptions extends SaeSecret {
  readonly address: MacAddress;
  readonly bssid: MacAddress;
  readonly method: SaeMethod;
  readonly random: Pick<Random, 'bytes'>;
}

export type SaeStationEffect =
  | { readonly type: 'send'; readonly message: SaeMessage }
  | { readonly type: 'accepted'; readonly pmk: Buffer; readonly pmkid: Buffer }
  | { readonly type: 'discard'; readonly reason: SaeDiscard }
  | { readonly type: 'fail'; readonly failure: JoinFailure };

const MAX_TOKEN_REQUESTS = 5;

/**
 * The station's side of SAE (IEEE 802.11-2020, 12.4.8), for one authentication. It has no timer:
 * whoever sends authentication frames already repeats them, and gives up in time.
 */
export class SaeStation {
  private readonly commitment: Commitment;
  private token: Buffer | undefined;
  private tokenRequests = 0;
  private agreement: Agreement | null = null;
  private confirmsSent = 0;
  private sawInvalidCommit = false;

  constructor(private readonly options: SaeStationOptions) {
    const { method, address, bssid, random } = options;
    this.commitment = commit(passwordElement(method, options, [address, bssid], random), random);
  }

  /** What to send first, and again whenever the access point has not answered. */
  nextMessage(): SaeMessage {
    return this.agreement
      ? buildConfirm(this.agreement, ++this.confirmsSent)
      : buildCommit(this.options.method, this.commitment.values, this.token);
  }

  receive(message: SaeMessage): SaeStationEffect {
    if (message.sequence !== (this.agreement ? Sequence.confirm : Sequence.commit))
      return { type: 'discard', reason: 'unexpected-message' };
    return this.agreement ? this.onConfirm(message, this.agreement) : this.onCommit(message);
  }

  /** What it means that no valid answer has come. Many access points meet a wrong confirm with silence. */
  explainSilence(): JoinFailure {
    if (this.agreement) return { cause: 'wrong-passphrase' };
    return this.sawInvalidCommit
      ? { cause: 'bad-sae-commit' }
      : { cause: 'no-answer', step: 'authentication' };
  }

  private onCommit({ status, body }: SaeMessage): SaeStationEffect {
    const { method } = this.options;
    if (status === StatusCode.antiCloggingTokenRequired && this.tokenRequests < MAX_TOKEN_REQUESTS)
      return this.onTokenRequest(body);
    if (status !== COMMIT_STATUS[method]) {
      const isOtherMethod = Object.values(COMMIT_STATUS).includes(status);
      return isOtherMethod
        ? this.ignoreCommit('unexpected-message')
        : { type: 'fail', failure: { cause: 'refused', status } };
    }
    const peer = parseCommit(method, body);
    const agreement = typeof peer === 'string' ? peer : agree(this.commitment, peer);
    if (typeof agreement === 'string') return this.ignoreCommit(agreement);
    this.agreement = agreement;
    return { type: 'send', message: this.nextMessage() };
  }

  /** It may be a forgery, and the true one still to come. */
  private ignoreCommit(reason: SaeDiscard): SaeStationEffect {
    this.sawInvalidCommit = true;
    return { type: 'discard', reason };
  }

  private onTokenRequest(body: Buffer): SaeStationEffect {
    const token = parseTokenRequest(this.options.method, body);
    if (!token) return { type: 'discard', reason: 'malformed' };
    this.token = token;
    this.tokenRequests++;
    return { type: 'send', message: this.nextMessage() };
  }

  private onConfirm({ status, body }: SaeMessage, agreement: Agreement): SaeStationEffect {
    if (status === StatusCode.success && isValidConfirm(agreement, body))
      return { type: 'accepted', pmk: agreement.pmk, pmkid: agreement.pmkid };
    const mismatch: number[] = [StatusCode.success, StatusCode.unspecified, StatusCode.challengeFailure];
    return {
      type: 'fail',
      failure: mismatch.includes(status) ? { cause: 'wrong-passphrase' } : { cause: 'refused', status },
    };
  }
}
