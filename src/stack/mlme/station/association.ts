import { Alarm } from '../../../common/clock.js';
import { parseAction } from '../../../ieee80211/action-frame.js';
import type { MacAddress } from '../../../ieee80211/address.js';
import { ReasonCode, StatusCode } from '../../../ieee80211/codes.js';
import { parseElements, type Element } from '../../../ieee80211/elements.js';
import {
  AuthAlgorithm,
  type AssociationResponse,
  type ManagementBody,
  type ManagementFrame,
} from '../../../ieee80211/management-frame.js';
import { buildNullFrame } from '../../../ieee80211/null-frame.js';
import { findRateSet } from '../../../ieee80211/rates.js';
import { findComebackMs } from '../../../ieee80211/timeout-element.js';
import { findWmm } from '../../../ieee80211/wmm-element.js';
import { COUNTERMEASURES_MS } from '../../link/countermeasures.js';
import type { DataPathEvent, ReceivedEapol } from '../../link/host.js';
import type { JoinFailure } from '../../rsn/failures.js';
import { KeyClient, type HandshakeOutcome } from '../key-client.js';
import { installKey, installWepKeys } from '../keys.js';
import type { Link } from '../links.js';
import type { MlmeContext } from '../machine.js';
import { allowsHt, commonPhy, phyOn, type Phy } from '../phy.js';
import type { SendOptions } from '../radio.js';
import type { Connection, WepKeys } from '../roles.js';
import { associationRequest } from './association-request.js';
import {
  AuthSequence,
  LegacyAuthentication,
  SaeAuthentication,
  type AuthenticationMethod,
  type AuthenticationStep,
} from './authentication.js';
import type { PskCache } from './psk-cache.js';
import { Supervision } from './supervision.js';
import type { Target } from './target.js';

export type Ending =
  | { readonly is: 'failed'; readonly failure: JoinFailure }
  | { readonly is: 'lost'; readonly connection: Connection; readonly waitMs?: number | undefined };

export interface AssociationOptions {
  readonly target: Target;
  readonly wep: WepKeys | undefined;
  /** The access point that is being roamed from. */
  readonly leftAp: MacAddress | undefined;
  readonly psks: PskCache;
  /** Not called after `leave`. */
  readonly onEnd: (ending: Ending) => void;
}

type State =
  | { readonly is: 'authenticating'; readonly method: AuthenticationMethod }
  | { readonly is: 'associating'; readonly pmk: Buffer | undefined; comebacks: number }
  /** `sinceMs` is null until the port is open. */
  | {
      readonly is: 'associated';
      readonly link: Link;
      readonly keys: KeyClient | null;
      sinceMs: number | null;
    }
  | { readonly is: 'over' };

const MAX_TRIES = 4;
const ANSWER_WAIT_MS = 200;
/** A slow access point needs this long for its curve arithmetic. */
const SAE_ANSWER_WAIT_MS = 1000;
const MAX_COMEBACKS = 3;
const MAX_COMEBACK_MS = 5000;
/** Lets the report of a second Michael failure get out before the link ends. */
const REPORT_WAIT_MS = 20;

/** One association with one access point, from the first Authentication frame to its end. */
export class Association {
  private state: State = { is: 'over' };
  private supervision: Supervision | undefined;
  private readonly alarm: Alarm;
  private readonly bssid: MacAddress;
  private readonly advertised: readonly Element[];
  private readonly phy: Phy;

  constructor(
    private readonly context: MlmeContext,
    private readonly options: AssociationOptions,
  ) {
    const { bss, security, channel } = options.target;
    const cipher =
      'terms' in security ? security.terms.pairwiseCipher : security.type === 'WEP' ? 'WEP' : null;
    this.alarm = new Alarm(context.clock);
    this.bssid = bss.bssid;
    this.advertised = parseElements(bss.elements);
    this.phy = phyOn(channel, context.radio.card, allowsHt(cipher) ? 'n' : 'e');
  }

  get connection(): Connection | null {
    const { state, bssid, supervision } = this;
    if (state.is !== 'associated' || state.sinceMs === null || !supervision) return null;
    const { ssid, security } = this.options.target;
    return {
      ssid,
      bssid,
      frequencyMhz: supervision.channel.frequencyMhz,
      security: security.type,
      sinceMs: state.sinceMs,
    };
  }

  start(): void {
    const { context, bssid } = this;
    const { target, wep } = this.options;
    const { basicMbps } = findRateSet(this.advertised);
    context.scanner.hold(true);
    context.radio.settle({ frequencyMhz: target.channel.frequencyMhz, bssid });
    context.data.settings.bssid = bssid;
    context.links.basicRate = this.phy.rates.find(({ mbps }) => mbps === Math.min(...basicMbps)) ?? null;
    this.supervision = new Supervision(context, target, () => this.onSilence());
    if (target.security.type === 'WEP')
      installWepKeys(context, wep ?? { keys: [target.security.key], txIndex: 0 });
    this.state = { is: 'authenticating', method: this.authenticationMethod() };
    this.ask();
  }

  leave(reason: number): void {
    this.send({ type: 'deauthentication', reason });
    this.close(reason);
  }

  onManagement(frame: ManagementFrame): void {
    const { state } = this;
    if (frame.source !== this.bssid || frame.bssid !== this.bssid) return;
    switch (frame.type) {
      case 'authentication':
        if (state.is === 'authenticating') this.onAuthentication(state.method.receive(frame));
        break;
      case 'association-response':
        if (state.is === 'associating') this.onResponse(frame, state);
        break;
      case 'deauthentication':
      case 'disassociation':
        // Before we are authenticated, it can only be meant for an earlier association.
        if (state.is !== 'authenticating') this.onFarewell(frame.reason);
        break;
      case 'beacon':
      case 'probe-response':
        this.supervision?.onBeacon(frame);
        break;
      case 'action':
        if (state.is === 'associated') this.onAction(frame.body, state.link);
        break;
    }
  }

  onEapol(message: ReceivedEapol): void {
    if (this.state.is === 'associated' && message.source === this.bssid) this.state.keys?.receive(message);
  }

  onDataEvent(event: DataPathEvent): void {
    if (this.state.is !== 'associated') return;
    const { link, keys } = this.state;
    if (event.type === 'unprotected-disconnect' && event.address === this.bssid)
      link.saQuery.start(() => this.onFarewell(event.reasonCode));
    if (event.type !== 'michael-failure') return;
    keys?.reportMichaelFailure(event.group ? 'group' : 'pairwise');
    if (!event.countermeasures) return;
    const reason = ReasonCode.michaelFailure;
    this.alarm.set(REPORT_WAIT_MS, () =>
      this.quit(reason, { cause: 'deauthenticated', reason }, COUNTERMEASURES_MS),
    );
  }

  /** The access point keeps our frames while it thinks that we doze. */
  onAbsence(dozing: boolean): void {
    const { bssid: receiver, context } = this;
    this.supervision?.onAbsence();
    if (this.state.is !== 'associated') return;
    const frame = buildNullFrame({
      receiver,
      transmitter: context.address,
      direction: 'toAccessPoint',
      dozing,
    });
    context.radio.sendHeader(receiver, frame);
  }

  private authenticationMethod(): AuthenticationMethod {
    const { address, random } = this.context;
    const { ssid, security } = this.options.target;
    if (security.type !== 'WPA3')
      return new LegacyAuthentication(
        security.type === 'WEP' ? (this.options.wep?.authentication ?? 'either') : 'open',
      );
    const { passphrase, saeMethod: method } = security;
    return new SaeAuthentication({ ssid, passphrase, method, address, bssid: this.bssid, random });
  }

  /** Sends the request of the present state, and again while there is no answer. */
  private ask(triesLeft = MAX_TRIES): void {
    const { state } = this;
    const { radio } = this.context;
    const method = state.is === 'authenticating' ? state.method : null;
    if (triesLeft === 0)
      return this.quit(
        ReasonCode.leaving,
        method?.explainSilence() ?? { cause: 'no-answer', step: 'association' },
      );
    const waitMs = method instanceof SaeAuthentication ? SAE_ANSWER_WAIT_MS : ANSWER_WAIT_MS;
    if (method) {
      const message = method.nextMessage();
      const encrypt =
        message.algorithm === AuthAlgorithm.sharedKey && message.sequence === AuthSequence.challengeAnswer;
      this.send({ type: 'authentication', ...message }, { encrypt });
    } else {
      const { target, leftAp = null } = this.options;
      this.send({ ...associationRequest(target, this.advertised, this.phy, radio), currentAp: leftAp });
    }
    this.alarm.set(waitMs + radio.card.latencyMs, () => this.ask(triesLeft - 1));
  }

  private onAuthentication(step: AuthenticationStep): void {
    if (step.is === 'failed') return this.end(null, step.failure);
    if (step.is === 'accepted') this.state = { is: 'associating', pmk: step.pmk, comebacks: 0 };
    if (step.is !== 'ignored') this.ask();
  }

  private onResponse(
    { status, elements: run }: AssociationResponse,
    state: State & { is: 'associating' },
  ): void {
    const elements = parseElements(run);
    const comebackMs = status === StatusCode.refusedTemporarily ? findComebackMs(elements) : null;
    if (comebackMs !== null && comebackMs <= MAX_COMEBACK_MS && state.comebacks++ < MAX_COMEBACKS)
      return this.alarm.set(comebackMs, () => this.ask());
    if (status !== StatusCode.success) return this.quit(ReasonCode.leaving, { cause: 'refused', status });

    // Some access points leave out of the response what their beacons have.
    const common = commonPhy(this.phy, [...elements, ...this.advertised]);
    if (common.rates.length === 0)
      return this.quit(ReasonCode.leaving, { cause: 'refused', status: StatusCode.basicRatesMismatch });
    const { context, bssid } = this;
    const { bss, ssid, security } = this.options.target;
    const rsn = 'terms' in security ? security : null;
    const managementProtection = Boolean(rsn?.terms.managementCipher);
    const link = context.links.add(bssid, { ...common, authorized: !rsn, managementProtection });
    link.peer.signal.record({ ...bss, nowMs: context.clock.nowMs() });
    const admission = rsn && {
      terms: rsn.terms,
      pmk: state.pmk ?? this.options.psks.get(rsn.passphrase, ssid),
    };
    const keys =
      admission && new KeyClient(context, bssid, admission, (outcome) => this.onHandshake(outcome));
    const edca = findWmm(elements);
    if (edca) context.radio.settle({ edca });
    this.alarm.clear();
    this.state = { is: 'associated', link, keys, sinceMs: null };
    if (!keys) this.openPort();
  }

  private onHandshake(outcome: HandshakeOutcome): void {
    if (outcome.type === 'authorize') this.openPort();
    else if (outcome.type === 'fail') this.quit(outcome.reasonCode, outcome.failure);
    else installKey(this.context, outcome.key, outcome.key.kind === 'pairwise' ? { peer: this.bssid } : {});
  }

  private openPort(): void {
    const { state, context } = this;
    if (state.is !== 'associated') return;
    state.link.peer.authorized = true;
    state.sinceMs = context.clock.nowMs();
    this.supervision?.startWatching();
    context.scanner.hold(false);
    context.emit({ type: 'connected', bssid: this.bssid });
  }

  private onAction(body: Buffer, link: Link): void {
    const action = parseAction(body);
    if (action?.is === 'channel-switch') this.supervision?.onChannelSwitch(action);
    else if (action) link.onAction(action);
  }

  private onFarewell(reason: number): void {
    const keys = this.state.is === 'associated' ? this.state.keys : null;
    this.end(reason, keys?.explainDeauthentication(reason) ?? { cause: 'deauthenticated', reason });
  }

  /** It may still hear us, and would otherwise keep our place. */
  private onSilence(): void {
    this.quit(ReasonCode.inactivity, { cause: 'no-answer', step: 'association' });
  }

  private quit(reason: number, failure: JoinFailure, waitMs?: number): void {
    this.send({ type: 'deauthentication', reason });
    this.end(reason, failure, waitMs);
  }

  /** `failure` is what it means for a join that was not yet through. */
  private end(reason: number | null, failure: JoinFailure, waitMs?: number): void {
    const { connection } = this;
    this.close(reason);
    this.options.onEnd(connection ? { is: 'lost', connection, waitMs } : { is: 'failed', failure });
  }

  private close(reasonCode: number | null): void {
    const { emit, links, data, radio, scanner } = this.context;
    if (this.connection) emit({ type: 'disconnected', reasonCode });
    if (this.state.is === 'associated') this.state.keys?.stop();
    this.state = { is: 'over' };
    this.alarm.clear();
    this.supervision?.stop();
    links.clear();
    data.reset();
    radio.leaveHome();
    scanner.hold(false);
  }

  private send(body: ManagementBody, options?: SendOptions): void {
    const { bssid, context } = this;
    // A goodbye cannot wait for a scan to come home.
    if (context.radio.isAway) context.scanner.interrupt();
    context.radio.send({ ...body, destination: bssid, source: context.address, bssid }, options);
  }
}
