import { Alarm } from '../../../common/clock.js';
import { parseAction } from '../../../ieee80211/action-frame.js';
import type { MacAddress } from '../../../ieee80211/address.js';
import { ReasonCode } from '../../../ieee80211/codes.js';
import type { ManagementBody, ManagementFrame } from '../../../ieee80211/management-frame.js';
import { COUNTERMEASURES_MS } from '../../link/countermeasures.js';
import type { DataPathEvent, ReceivedEapol } from '../../link/host.js';
import type { JoinFailure } from '../../rsn/failures.js';
import { KeyClient, type HandshakeOutcome } from '../key-client.js';
import { installKey, installWepKeys } from '../keys.js';
import type { Link } from '../links.js';
import type { MlmeContext } from '../machine.js';
import type { SendOptions } from '../radio.js';
import type { Connection } from '../roles.js';
import { Negotiation, type Agreement, type NegotiationOptions } from './negotiation.js';
import type { PskCache } from './psk-cache.js';
import { Supervision } from './supervision.js';

export type Ending =
  | { readonly is: 'failed'; readonly failure: JoinFailure }
  /** No join can succeed before `waitMs` is over. */
  | { readonly is: 'lost'; readonly connection: Connection; readonly waitMs: number };

export interface AssociationOptions extends NegotiationOptions {
  readonly psks: PskCache;
  /** Not called after `leave`. */
  readonly onEnd: (ending: Ending) => void;
}

type State =
  | { readonly is: 'negotiating'; readonly negotiation: Negotiation }
  | {
      readonly is: 'associated';
      readonly link: Link;
      readonly keys: KeyClient | null;
      /** Null until the port is open. */
      sinceMs: number | null;
    }
  | { readonly is: 'over' };

/** Lets the report of a second Michael failure get out before the link ends. */
const REPORT_WAIT_MS = 20;

/** One association with one access point, from the first Authentication frame to its end. */
export class Association {
  private state: State = { is: 'over' };
  private readonly supervision: Supervision;
  private readonly bssid: MacAddress;
  private readonly countermeasures: Alarm;
  private waitMs = 0;

  constructor(
    private readonly context: MlmeContext,
    private readonly options: AssociationOptions,
  ) {
    this.bssid = options.target.bss.bssid;
    this.countermeasures = new Alarm(context.clock);
    this.supervision = new Supervision(context, options.target, () =>
      this.quit(ReasonCode.inactivity, { cause: 'no-answer', step: 'association' }),
    );
  }

  get connection(): Connection | null {
    const { state, bssid } = this;
    if (state.is !== 'associated' || state.sinceMs === null) return null;
    const { ssid, security } = this.options.target;
    const { frequencyMhz } = this.supervision.channel;
    return { ssid, bssid, frequencyMhz, security: security.type, sinceMs: state.sinceMs };
  }

  start(): void {
    const { context, options, bssid } = this;
    const { channel, security } = options.target;
    context.scanner.hold(true);
    context.radio.settle({ frequencyMhz: channel.frequencyMhz, bssid });
    context.data.settings.bssid = bssid;
    this.supervision.start();
    if (security.type === 'WEP') installWepKeys(context, options.wep ?? { keys: [security.key], txIndex: 0 });
    const negotiation = new Negotiation(context, options, {
      send: (body, how) => this.send(body, how),
      onAgreed: (agreement) => this.onAgreed(agreement),
      onFailed: (failure) => this.quit(ReasonCode.leaving, failure),
    });
    this.state = { is: 'negotiating', negotiation };
    negotiation.start();
  }

  leave(): void {
    this.send({ type: 'deauthentication', reason: ReasonCode.leaving });
    this.close(ReasonCode.leaving);
  }

  onManagement(frame: ManagementFrame): void {
    const { state } = this;
    if (frame.source !== this.bssid || frame.bssid !== this.bssid) return;
    const negotiation =
      state.is === 'negotiating' && frame.destination === this.context.address ? state.negotiation : null;
    switch (frame.type) {
      case 'authentication':
        return negotiation?.onAuthentication(frame);
      case 'association-response':
        return negotiation?.onResponse(frame);
      case 'deauthentication':
      case 'disassociation':
        // Before we are authenticated, it can only be meant for an earlier association.
        if (state.is === 'associated' || negotiation?.isAuthenticated) this.onFarewell(frame.reason);
        return;
      case 'beacon':
      case 'probe-response':
        return this.supervision.onBeacon(frame);
      case 'action':
        if (state.is === 'associated') this.onAction(frame.body, state.link);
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
    this.waitMs = COUNTERMEASURES_MS;
    this.countermeasures.set(REPORT_WAIT_MS, () => this.quit(reason, { cause: 'deauthenticated', reason }));
  }

  onAbsence(away: boolean): void {
    this.supervision.onAbsence(away);
  }

  private onAgreed({ associationId, phy, pmk }: Agreement): void {
    const { context, bssid } = this;
    const { bss, ssid, security } = this.options.target;
    const rsn = 'terms' in security ? security : null;
    const managementProtection = Boolean(rsn?.terms.managementCipher);
    const link = context.links.add(bssid, { ...phy, managementProtection });
    link.peer.signal.record({ ...bss, nowMs: context.clock.nowMs() });
    const admission = rsn && { terms: rsn.terms, pmk: pmk ?? this.options.psks.get(rsn.passphrase, ssid) };
    const keys =
      admission && new KeyClient(context, bssid, admission, (outcome) => this.onHandshake(outcome));
    this.supervision.associationId = associationId;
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
    this.supervision.startWatching();
    context.scanner.hold(false);
    context.emit({ type: 'connected', bssid: this.bssid });
  }

  private onAction(body: Buffer, link: Link): void {
    const action = parseAction(body);
    if (action?.is === 'channel-switch') this.supervision.onChannelSwitch(action);
    else if (action) link.onAction(action);
  }

  private onFarewell(reason: number): void {
    const keys = this.state.is === 'associated' ? this.state.keys : null;
    this.end(reason, keys?.explainDeauthentication(reason) ?? { cause: 'deauthenticated', reason });
  }

  /** Even an access point that is not heard may hear us, and would otherwise keep our place. */
  private quit(reason: number, failure: JoinFailure): void {
    this.send({ type: 'deauthentication', reason });
    this.end(reason, failure);
  }

  /** `failure` is what it means for a join that was not yet through. */
  private end(reason: number, failure: JoinFailure): void {
    const { connection, waitMs } = this;
    this.close(reason);
    this.options.onEnd(connection ? { is: 'lost', connection, waitMs } : { is: 'failed', failure });
  }

  private close(reasonCode: number): void {
    const { emit, links, data, radio, scanner } = this.context;
    if (this.connection) emit({ type: 'disconnected', reasonCode });
    if (this.state.is === 'negotiating') this.state.negotiation.stop();
    if (this.state.is === 'associated') this.state.keys?.stop();
    this.state = { is: 'over' };
    this.countermeasures.clear();
    this.supervision.stop();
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
