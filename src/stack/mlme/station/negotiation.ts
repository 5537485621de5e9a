import { Alarm } from '../../../common/clock.js';
import type { MacAddress } from '../../../ieee80211/address.js';
import { StatusCode } from '../../../ieee80211/codes.js';
import { parseElements, type Element } from '../../../ieee80211/elements.js';
import {
  AuthAlgorithm,
  type AssociationResponse,
  type Authentication,
  type ManagementBody,
} from '../../../ieee80211/management-frame.js';
import { findRateSet } from '../../../ieee80211/rates.js';
import { findComebackMs } from '../../../ieee80211/timeout-element.js';
import { findWmm } from '../../../ieee80211/wmm-element.js';
import type { JoinFailure } from '../../rsn/failures.js';
import type { MlmeContext } from '../machine.js';
import { allowsHt, commonPhy, phyOn, type CommonPhy, type Phy } from '../phy.js';
import type { SendOptions } from '../radio.js';
import type { WepKeys } from '../roles.js';
import { associationRequest } from './association-request.js';
import {
  AuthSequence,
  LegacyAuthentication,
  SaeAuthentication,
  type AuthenticationMethod,
} from './authentication.js';
import type { Target } from './target.js';

export interface Agreement {
  readonly associationId: number;
  readonly phy: CommonPhy;
  /** From SAE. */
  readonly pmk: Buffer | undefined;
}

export interface NegotiationOptions {
  readonly target: Target;
  readonly wep: WepKeys | undefined;
  /** The access point that is being roamed from. */
  readonly leftAp: MacAddress | undefined;
}

export interface NegotiationHooks {
  send(body: ManagementBody, options?: SendOptions): void;
  onAgreed(agreement: Agreement): void;
  onFailed(failure: JoinFailure): void;
}

type Step =
  | { readonly is: 'authenticating'; readonly method: AuthenticationMethod }
  | { readonly is: 'associating'; readonly pmk: Buffer | undefined; comebacks: number };

const MAX_TRIES = 4;
const ANSWER_WAIT_MS = 200;
/** A slow access point needs this long for its curve arithmetic. */
const SAE_ANSWER_WAIT_MS = 1000;
const MAX_COMEBACKS = 3;
const MAX_COMEBACK_MS = 5000;

/** Authentication and association with one access point, as questions that are repeated (IEEE 802.11-2020, 11.3). */
export class Negotiation {
  private step: Step;
  private readonly alarm: Alarm;
  private readonly advertised: readonly Element[];
  private readonly phy: Phy;

  constructor(
    private readonly context: MlmeContext,
    private readonly options: NegotiationOptions,
    private readonly hooks: NegotiationHooks,
  ) {
    const { bss, security, channel } = options.target;
    const cipher =
      'terms' in security ? security.terms.pairwiseCipher : security.type === 'WEP' ? 'WEP' : null;
    this.alarm = new Alarm(context.clock);
    this.advertised = parseElements(bss.elements);
    this.phy = phyOn(channel, context.radio.card, allowsHt(cipher) ? 'n' : 'e');
    this.step = { is: 'authenticating', method: this.authenticationMethod() };
  }

  get isAuthenticated(): boolean {
    return this.step.is !== 'authenticating';
  }

  start(): void {
    const slowestMbps = Math.min(...findRateSet(this.advertised).basicMbps);
    this.context.links.basicRate = this.phy.rates.find(({ mbps }) => mbps === slowestMbps) ?? null;
    this.ask();
  }

  stop(): void {
    this.alarm.clear();
  }

  onAuthentication(frame: Authentication): void {
    if (this.step.is !== 'authenticating') return;
    const outcome = this.step.method.receive(frame);
    if (outcome.is === 'failed') return this.hooks.onFailed(outcome.failure);
    if (outcome.is === 'accepted') this.step = { is: 'associating', pmk: outcome.pmk, comebacks: 0 };
    if (outcome.is !== 'ignored') this.ask();
  }

  onResponse({ status, associationId, elements: run }: AssociationResponse): void {
    const { step, hooks } = this;
    if (step.is !== 'associating') return;
    const elements = parseElements(run);
    const comebackMs = status === StatusCode.refusedTemporarily ? findComebackMs(elements) : null;
    if (comebackMs !== null && comebackMs <= MAX_COMEBACK_MS && step.comebacks++ < MAX_COMEBACKS)
      return this.alarm.set(comebackMs, () => this.ask());
    if (status !== StatusCode.success) return hooks.onFailed({ cause: 'refused', status });

    // Some access points leave out of the response what their beacons have.
    const phy = commonPhy(this.phy, [...elements, ...this.advertised]);
    if (phy.rates.length === 0)
      return hooks.onFailed({ cause: 'refused', status: StatusCode.basicRatesMismatch });
    const edca = findWmm(elements);
    if (edca) this.context.radio.settle({ edca });
    this.stop();
    hooks.onAgreed({ associationId, phy, pmk: step.pmk });
  }

  private authenticationMethod(): AuthenticationMethod {
    const { address, random } = this.context;
    const { target, wep } = this.options;
    const { bss, ssid, security } = target;
    if (security.type === 'WEP') return new LegacyAuthentication(wep?.authentication ?? 'either');
    if (security.type !== 'WPA3') return new LegacyAuthentication('open');
    const { passphrase, saeMethod: method } = security;
    return new SaeAuthentication({ ssid, passphrase, method, address, bssid: bss.bssid, random });
  }

  /** Sends the request of the present step, and again while there is no answer. */
  private ask(triesLeft = MAX_TRIES): void {
    const { step, hooks } = this;
    const { radio } = this.context;
    const method = step.is === 'authenticating' ? step.method : null;
    if (triesLeft === 0)
      return hooks.onFailed(method?.explainSilence() ?? { cause: 'no-answer', step: 'association' });
    if (method) {
      const message = method.nextMessage();
      const encrypt =
        message.algorithm === AuthAlgorithm.sharedKey && message.sequence === AuthSequence.challengeAnswer;
      hooks.send({ type: 'authentication', ...message }, { encrypt });
    } else {
      const { target, leftAp = null } = this.options;
      hooks.send({ ...associationRequest(target, this.advertised, this.phy, radio), currentAp: leftAp });
    }
    const waitMs = method instanceof SaeAuthentication ? SAE_ANSWER_WAIT_MS : ANSWER_WAIT_MS;
    this.alarm.set(waitMs + radio.card.latencyMs, () => this.ask(triesLeft - 1));
  }
}
