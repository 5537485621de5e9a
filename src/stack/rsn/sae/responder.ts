import type { Random } from '../../../common/random.js';
import { addressBytes, type MacAddress } from '../../../ieee80211/address.js';
import { StatusCode } from '../../../ieee80211/codes.js';
import type { SaeOutcome } from '../access-policy.js';
import { hmac, sameSecret } from '../primitives.js';
import type { SaeMethod } from '../terms.js';
import { GROUP } from './curve.js';
import { agree, buildConfirm, checkValues, commit, isValidConfirm, type Agreement } from './exchange.js';
import {
  COMMIT_STATUS,
  GROUP_LENGTH,
  Sequence,
  TOKEN_LENGTH,
  buildCommit,
  buildTokenRequest,
  parseCommit,
  type Commit,
  type SaeDiscard,
  type SaeMessage,
} from './messages.js';
import { passwordElement, type SaeSecret } from './password-element.js';

export interface SaeResponderOptions {
  readonly bssid: MacAddress;
  readonly policy: SaeSecret & { readonly saeMethods: readonly SaeMethod[] };
  readonly random: Pick<Random, 'bytes'>;
  /** With this many exchanges unfinished, a station must first show that it hears us. 5 by default. */
  readonly antiCloggingThreshold?: number | undefined;
}

export type SaeResponderEffect =
  | { readonly type: 'send'; readonly message: SaeMessage }
  /** The station is authenticated. `AccessPolicy.admit` wants the outcome. */
  | { readonly type: 'accepted'; readonly outcome: SaeOutcome }
  | { readonly type: 'discard'; readonly reason: SaeDiscard };

const ANTI_CLOGGING_THRESHOLD = 5;
const MAX_EXCHANGES = 256;
const EXCHANGE_LIFETIME_MS = 10_000;
/** A token is good in the period in which it was made, and in the next. */
const TOKEN_PERIOD_MS = 30_000;
/** Send-Confirm of a peer that has accepted (12.4.8.6.5). */
const FINAL_CONFIRM = 0xffff;

interface Exchange {
  readonly method: SaeMethod;
  readonly agreement: Agreement;
  readonly expiresAtMs: number;
  isAccepted: boolean;
}

/** The access point's side of SAE (IEEE 802.11-2020, 12.4.8), for a whole BSS. It only ever answers, so it has no timer. */
export class SaeResponder {
  private readonly exchanges = new Map<MacAddress, Exchange>();
  private readonly tokenKey: Buffer;

  constructor(private readonly options: SaeResponderOptions) {
    this.tokenKey = options.random.bytes(TOKEN_LENGTH);
  }

  receive(station: MacAddress, message: SaeMessage, nowMs: number): SaeResponderEffect[] {
    for (const [address, { expiresAtMs }] of this.exchanges)
      if (expiresAtMs <= nowMs) this.exchanges.delete(address);
    if (message.sequence === Sequence.commit) return this.onCommit(station, message, nowMs);
    const exchange = this.exchanges.get(station);
    if (message.sequence !== Sequence.confirm || message.status !== StatusCode.success || !exchange)
      return [ignore('unexpected-message')];
    return this.onConfirm(exchange, message.body);
  }

  private onCommit(station: MacAddress, { status, body }: SaeMessage, nowMs: number): SaeResponderEffect[] {
    if (!Object.values(COMMIT_STATUS).includes(status)) return [ignore('unexpected-message')];
    const method = this.options.policy.saeMethods.find((each) => COMMIT_STATUS[each] === status);
    if (!method) return [refuse(StatusCode.unspecified)];
    const peer = parseCommit(method, body);
    if (peer === 'malformed') return [ignore(peer)];
    if (peer === 'unsupported-group')
      return [ignore(peer), refuse(StatusCode.unsupportedGroup, Buffer.from(body.subarray(0, GROUP_LENGTH)))];
    if (peer.hasPasswordIdentifier) return [refuse(StatusCode.unknownPasswordIdentifier)];

    const known = this.exchanges.get(station);
    if (known?.agreement.ownValues.equals(peer.values)) return [ignore('reflection')];
    if (known?.agreement.peerValues.equals(peer.values))
      return [
        known.isAccepted
          ? ignore('unexpected-message')
          : send(buildCommit(known.method, known.agreement.ownValues)),
      ];
    return this.demandToken(station, method, peer, nowMs) ?? this.open(station, method, peer, nowMs);
  }

  /** Keeps a flood of commits under forged addresses from costing us the curve arithmetic (12.4.6). */
  private demandToken(
    station: MacAddress,
    method: SaeMethod,
    { token }: Commit,
    nowMs: number,
  ): SaeResponderEffect[] | null {
    const period = Math.floor(nowMs / TOKEN_PERIOD_MS);
    const tokenOf = (age: number): Buffer =>
      hmac('sha256', this.tokenKey, addressBytes(station), Buffer.from(`${period - age}`));
    if (token)
      return sameSecret(token, tokenOf(0)) || sameSecret(token, tokenOf(1)) ? null : [ignore('bad-token')];
    const unfinished = [...this.exchanges.values()].filter(({ isAccepted }) => !isAccepted).length;
    const { antiCloggingThreshold = ANTI_CLOGGING_THRESHOLD } = this.options;
    return unfinished < antiCloggingThreshold ? null : [send(buildTokenRequest(method, tokenOf(0)))];
  }

  private open(station: MacAddress, method: SaeMethod, peer: Commit, nowMs: number): SaeResponderEffect[] {
    const { bssid, policy, random } = this.options;
    const invalid = (reason: SaeDiscard): SaeResponderEffect[] => [
      ignore(reason),
      refuse(StatusCode.unspecified),
    ];
    const checked = checkValues(peer.values);
    if (typeof checked === 'string') return invalid(checked);
    if (namesOurGroup(peer.rejectedGroups)) return invalid('group-downgrade');
    if (this.exchanges.size >= MAX_EXCHANGES && !this.exchanges.has(station))
      return [refuse(StatusCode.noMoreStations)];

    const agreement = agree(commit(passwordElement(method, policy, [bssid, station], random), random), peer);
    if (typeof agreement === 'string') return invalid(agreement);
    this.exchanges.set(station, {
      method,
      agreement,
      expiresAtMs: nowMs + EXCHANGE_LIFETIME_MS,
      isAccepted: false,
    });
    return [send(buildCommit(method, agreement.ownValues))];
  }

  private onConfirm(exchange: Exchange, body: Buffer): SaeResponderEffect[] {
    const { agreement, method, isAccepted } = exchange;
    if (!isValidConfirm(agreement, body)) {
      const refusal = {
        sequence: Sequence.confirm,
        status: StatusCode.challengeFailure,
        body: Buffer.alloc(0),
      };
      return isAccepted ? [ignore('bad-confirm')] : [ignore('bad-confirm'), send(refusal)];
    }
    // Our confirm was lost.
    if (isAccepted) return [send(buildConfirm(agreement, FINAL_CONFIRM))];
    exchange.isAccepted = true;
    return [send(buildConfirm(agreement, 1)), { type: 'accepted', outcome: { pmk: agreement.pmk, method } }];
  }
}

/** We never reject the one group that we have: a station that says so was told it by somebody else. */
function namesOurGroup(groups: Buffer = Buffer.alloc(0)): boolean {
  for (let offset = 0; offset + GROUP_LENGTH <= groups.length; offset += GROUP_LENGTH)
    if (groups.readUInt16LE(offset) === GROUP) return true;
  return false;
}

function send(message: SaeMessage): SaeResponderEffect {
  return { type: 'send', message };
}

function refuse(status: number, body: Buffer = Buffer.alloc(0)): SaeResponderEffect {
  return send({ sequence: Sequence.commit, status, body });
}

function ignore(reason: SaeDiscard): SaeResponderEffect {
  return { type: 'discard', reason };
}
