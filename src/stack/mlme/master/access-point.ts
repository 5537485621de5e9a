import { buildAction, parseAction } from '../../../ieee80211/action-frame.js';
import { BROADCAST_ADDRESS, isGroupAddress, type MacAddress } from '../../../ieee80211/address.js';
import { ReasonCode, StatusCode } from '../../../ieee80211/codes.js';
import type { ControlFrame } from '../../../ieee80211/control-frame.js';
import type {
  AssociationRequest,
  ManagementBody,
  ManagementFrame,
} from '../../../ieee80211/management-frame.js';
import { buildComeback } from '../../../ieee80211/timeout-element.js';
import { COUNTERMEASURES_MS } from '../../link/countermeasures.js';
import type { DataPathEvent, ReceivedEapol } from '../../link/host.js';
import { MAX_PEERS } from '../../link/peer-table.js';
import type { HeardFrame } from '../../radio-card.js';
import type { TxPacket } from '../../tx/tx-packet.js';
import { Beaconer, DEFAULT_BEACON_INTERVAL_TU } from '../beaconer.js';
import { KeyServer, type StationOutcome } from '../key-server.js';
import { installKey, installWepKeys, securityName } from '../keys.js';
import type { Machine, MlmeContext, Reception, RekeyKind } from '../machine.js';
import type { Connection, MasterRole } from '../roles.js';
import { SA_QUERY_MS } from '../sa-query.js';
import { judgeRequest } from './admission.js';
import { Advertisement } from './advertisement.js';
import { Authentications } from './authentications.js';
import { Members, type Member } from './members.js';
import { PowerSave } from './power-save.js';

/** A stranger's data is answered, but not frame for frame. */
const REBUKE_INTERVAL_MS = 20;
/** The SA Query has then surely ended. */
const COMEBACK_MARGIN_MS = 50;

/** Master mode: an access point with one network. */
export class AccessPoint implements Machine {
  private readonly advertisement: Advertisement;
  private readonly beaconer: Beaconer;
  private readonly authentications: Authentications;
  private readonly members: Members;
  private readonly powerSave: PowerSave;
  private readonly keys: KeyServer | null;
  private readonly sinceMs: number;
  private closedUntilMs = -Infinity;
  private rebukedMs = -Infinity;

  constructor(
    private readonly context: MlmeContext,
    private readonly role: MasterRole,
  ) {
    const { radio, address, clock } = context;
    const { ssid, security, hidden = false, beaconIntervalTu = DEFAULT_BEACON_INTERVAL_TU } = role;
    this.advertisement = new Advertisement(role, radio);
    const { policy } = this.advertisement;
    this.beaconer = new Beaconer(context, {
      bssid: address,
      ssid,
      hidden,
      intervalTu: beaconIntervalTu,
      content: (type) => ({
        capability: this.advertisement.capability,
        elements: this.advertisement.elements(type === 'beacon' ? this.powerSave.tim : null),
      }),
      onTime: (send) => this.onBeaconTime(send),
    });
    this.authentications = new Authentications(context, role, policy);
    this.members = new Members(context, (station, reason) => this.expel(station, reason));
    this.powerSave = new PowerSave(
      context,
      (station) => this.members.get(station)?.associationId,
      () => this.beaconer.refresh(),
    );
    this.keys =
      policy && 'passphrase' in security
        ? new KeyServer(context, policy, security, (outcome) => this.onHandshake(outcome))
        : null;
    this.sinceMs = clock.nowMs();
  }

  get connection(): Connection {
    const { role, sinceMs, context } = this;
    const { frequencyMhz } = this.advertisement.channel;
    return {
      ssid: role.ssid,
      bssid: context.address,
      frequencyMhz,
      security: securityName(role.security),
      sinceMs,
    };
  }

  start(): void {
    const { context, role } = this;
    const { bssid, frequencyMhz } = this.connection;
    context.radio.settle({ frequencyMhz, bssid, hearsProbes: true });
    context.data.settings.bssid = bssid;
    if (role.security.kind === 'wep') installWepKeys(context, role.security);
    this.keys?.start();
    this.beaconer.start();
    context.emit({ type: 'connected', bssid });
  }

  stop(): void {
    this.expelAll(ReasonCode.leaving);
    this.beaconer.stop();
    this.keys?.stop();
    this.context.emit({ type: 'disconnected', reasonCode: ReasonCode.leaving });
  }

  onManagement(frame: ManagementFrame, { wasEncrypted }: Reception): void {
    const { address } = this.context;
    const { source } = frame;
    if (isGroupAddress(source) || source === address) return;
    if (frame.type === 'probe-request') return this.beaconer.answer(frame);
    if (frame.destination !== address || frame.bssid !== address) return;
    switch (frame.type) {
      case 'authentication':
        return this.authentications.receive(frame, wasEncrypted);
      case 'association-request':
        return this.onAssociationRequest(frame);
      case 'deauthentication':
        this.authentications.forget(source);
        return this.dismiss(source);
      case 'disassociation':
        return this.dismiss(source);
      case 'action': {
        const action = parseAction(frame.body);
        if (action) this.members.get(source)?.link.onAction(action);
      }
    }
  }

  onControl(frame: ControlFrame): void {
    if (frame.type === 'ps-poll' && frame.receiver === this.context.address)
      this.powerSave.onPoll(frame.transmitter);
  }

  onEapol({ source, payload }: ReceivedEapol): void {
    this.keys?.receive(source, payload);
  }

  onDataEvent(event: DataPathEvent): void {
    if (event.type === 'bad-challenge') this.authentications.onBadAnswer(event.address);
    if (event.type === 'unknown-sender') this.rebuke(event.address);
    if (event.type === 'michael-failure' && event.countermeasures) this.startCountermeasures();
  }

  onHeard(frames: readonly HeardFrame[]): void {
    this.powerSave.onHeard(frames);
  }

  onRulesChanged(): void {
    this.beaconer.refresh();
  }

  gate(packets: readonly TxPacket[]): readonly TxPacket[] {
    return this.powerSave.gate(packets);
  }

  rekey(kind: RekeyKind): boolean {
    this.keys?.rekey(kind);
    return this.keys !== null;
  }

  switchChannel(frequencyMhz: number): void {
    const announcement = this.advertisement.announceSwitch(frequencyMhz);
    this.send(BROADCAST_ADDRESS, {
      type: 'action',
      body: buildAction({ is: 'channel-switch', ...announcement }),
    });
  }

  private onBeaconTime(send: () => void): void {
    if (this.advertisement.countDown()) {
      this.context.radio.settle({ frequencyMhz: this.advertisement.channel.frequencyMhz });
      this.beaconer.refresh();
    }
    send();
    this.powerSave.afterBeacon();
  }

  private onAssociationRequest(request: ManagementFrame<AssociationRequest>): void {
    const { advertisement, members } = this;
    const { source: station } = request;
    const member = members.get(station);
    // Anybody can forge this request, so it must not end a protected link that is alive (11.3.5.3).
    if (member?.link.isProtected) {
      this.respond(
        request,
        StatusCode.refusedTemporarily,
        null,
        buildComeback(SA_QUERY_MS + COMEBACK_MARGIN_MS),
      );
      return member.link.saQuery.start(() => this.dismiss(station));
    }
    const authenticated = this.authentications.of(station) ?? (member && { sae: null });
    if (!authenticated)
      return this.send(station, { type: 'deauthentication', reason: ReasonCode.notAuthenticated });
    const verdict = this.obstacleTo(station) ?? judgeRequest(request, advertisement, authenticated.sae);
    if (typeof verdict === 'number') return this.respond(request, verdict, null);

    this.dismiss(station);
    const newcomer = members.add(station, verdict.terms);
    this.updateProtection();
    this.respond(request, StatusCode.success, newcomer);
    if (verdict.admission) this.keys?.add(station, verdict.admission);
    else members.authorize(station);
  }

  /** The status code with which any request of that station is refused now. */
  private obstacleTo(station: MacAddress): number | null {
    const { context, role, members } = this;
    if (context.clock.nowMs() < this.closedUntilMs) return StatusCode.deniedOtherReason;
    const isFull = members.size >= Math.min(role.maxStations ?? MAX_PEERS, MAX_PEERS);
    return isFull && !members.get(station) ? StatusCode.noMoreStations : null;
  }

  private respond(
    request: ManagementFrame<AssociationRequest>,
    status: number,
    member: Member | null,
    ...more: Buffer[]
  ): void {
    this.send(request.source, {
      type: 'association-response',
      reassociation: request.currentAp !== null,
      capability: this.advertisement.capability,
      status,
      associationId: member?.associationId ?? 0,
      elements: Buffer.concat([this.advertisement.responseElements(member?.link.terms ?? null), ...more]),
    });
  }

  private onHandshake(outcome: StationOutcome): void {
    const { context } = this;
    switch (outcome.type) {
      case 'install-key':
        return installKey(context, outcome.key, { peer: outcome.station });
      case 'authorize':
        return this.members.authorize(outcome.station);
      case 'fail':
        return this.expel(outcome.station, outcome.reasonCode);
      case 'michael-report':
        if (context.data.reportMichaelFailure(context.clock.nowMs())) this.startCountermeasures();
    }
  }

  /** IEEE 802.11-2020, 12.5.2.4.2. */
  private startCountermeasures(): void {
    this.closedUntilMs = this.context.clock.nowMs() + COUNTERMEASURES_MS;
    this.expelAll(ReasonCode.michaelFailure);
    this.keys?.rekey('group');
  }

  /** A station that thinks it is associated, after we have restarted say, learns better this way. */
  private rebuke(station: MacAddress): void {
    const nowMs = this.context.clock.nowMs();
    if (nowMs - this.rebukedMs < REBUKE_INTERVAL_MS || isGroupAddress(station)) return;
    this.rebukedMs = nowMs;
    this.send(station, { type: 'deauthentication', reason: ReasonCode.notAssociated });
  }

  private expelAll(reason: number): void {
    for (const { link } of this.members.all()) this.expel(link.address, reason);
  }

  private expel(station: MacAddress, reason: number): void {
    this.send(station, { type: 'deauthentication', reason });
    this.authentications.forget(station);
    this.dismiss(station);
  }

  private dismiss(station: MacAddress): void {
    if (!this.members.get(station)) return;
    this.members.remove(station);
    this.powerSave.forget(station);
    this.keys?.remove(station);
    this.updateProtection();
  }

  private updateProtection(): void {
    this.advertisement.noteStations(this.members.all().map(({ link }) => link.terms.rates));
    this.context.data.settings.erpProtection = this.advertisement.hasLegacyStation;
    this.beaconer.refresh();
  }

  private send(destination: MacAddress, body: ManagementBody): void {
    const { address, radio } = this.context;
    radio.send({ ...body, destination, source: address, bssid: address });
  }
}
