import { IwkitError } from '../../../common/errors.js';
import { buildAction, parseAction } from '../../../ieee80211/action-frame.js';
import { BROADCAST_ADDRESS, isGroupAddress, type MacAddress } from '../../../ieee80211/address.js';
import { ReasonCode, StatusCode } from '../../../ieee80211/codes.js';
import type { ControlFrame } from '../../../ieee80211/control-frame.js';
import { ElementId, findElement, parseElements } from '../../../ieee80211/elements.js';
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
import type { AccessPolicy, Admission } from '../../rsn/access-policy.js';
import type { TxPacket } from '../../tx/tx-packet.js';
import { Beaconer, DEFAULT_BEACON_INTERVAL_TU } from '../beaconer.js';
import { KeyServer, type StationOutcome } from '../key-server.js';
import { installKey, installWepKeys, policyOf, securityName } from '../keys.js';
import type { Machine, MlmeContext, Reception, RekeyKind } from '../machine.js';
import { allowsHt, commonPhy, phyOn, type CommonPhy, type Phy } from '../phy.js';
import { mayInitiate } from '../radio.js';
import type { Connection, MasterRole, OfferedSecurity } from '../roles.js';
import { SA_QUERY_MS } from '../sa-query.js';
import { Advertisement } from './advertisement.js';
import { Authentications, type Authenticated } from './authentications.js';
import { Members } from './members.js';
import { PowerSave } from './power-save.js';

/** Beacons that announce a channel switch before it is made. */
const SWITCH_COUNT = 5;
/** A stranger's data is answered, but not frame for frame. */
const REBUKE_INTERVAL_MS = 20;
/** The SA Query has then surely ended. */
const COMEBACK_MARGIN_MS = 50;

/** Master mode: an access point with one network. */
export class AccessPoint implements Machine {
  private readonly policy: AccessPolicy | null;
  private readonly phy: Phy;
  private readonly advertisement: Advertisement;
  private readonly beaconer: Beaconer;
  private readonly authentications: Authentications;
  private readonly members: Members;
  private readonly powerSave: PowerSave;
  private readonly keys: KeyServer | null;
  private readonly sinceMs: number;
  private nextMhz: number | null = null;
  private closedUntilMs = -Infinity;
  private rebukedMs = -Infinity;

  constructor(
    private readonly context: MlmeContext,
    private readonly role: MasterRole,
  ) {
    const { radio, address, clock } = context;
    const { ssid, security, hidden = false, beaconIntervalTu = DEFAULT_BEACON_INTERVAL_TU } = role;
    const channel = radio.permit(role.frequencyMhz, 'initiate');
    const phy = phyOn(channel, radio.card, role.generation);
    this.phy = { ...phy, ht: phy.ht && suitsHt(security) };
    this.policy = policyOf(ssid, security);
    this.advertisement = new Advertisement(role, this.phy, this.policy, radio, channel);
    this.beaconer = new Beaconer(context, {
      bssid: address,
      ssid,
      hidden,
      intervalTu: beaconIntervalTu,
      content: (type) => ({
        capability: this.advertisement.capability,
        elements: this.advertisement.elements(type, this.powerSave.trafficMap),
      }),
      onTime: (send) => this.onBeaconTime(send),
    });
    this.authentications = new Authentications(context, role, this.policy);
    this.members = new Members(context, (station, reason) => this.expel(station, reason));
    this.powerSave = new PowerSave(
      context,
      (station) => this.members.get(station)?.associationId,
      () => this.beaconer.refresh(),
    );
    this.keys =
      this.policy && 'passphrase' in security
        ? new KeyServer(context, this.policy, security, (outcome) => this.onHandshake(outcome))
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

  /** IEEE 802.11-2020, 11.8.8.2. */
  switchChannel(frequencyMhz: number): void {
    const { advertisement, context } = this;
    const next = context.radio.permit(frequencyMhz, 'initiate');
    const { rates } = phyOn(next, context.radio.card, this.role.generation);
    if (rates.length !== this.phy.rates.length)
      throw new IwkitError(
        'invalid-argument',
        'A network can only switch to a channel with the same rates, in its own band.',
      );
    this.nextMhz = frequencyMhz;
    advertisement.channelSwitch = { channel: next.channel, count: SWITCH_COUNT + 1, quiet: false };
    this.send(BROADCAST_ADDRESS, {
      type: 'action',
      body: buildAction({ is: 'channel-switch', ...advertisement.channelSwitch }),
    });
  }

  private onBeaconTime(send: () => void): void {
    const { advertisement, context } = this;
    const { channelSwitch } = advertisement;
    if (channelSwitch) {
      advertisement.channelSwitch =
        channelSwitch.count > 1 ? { ...channelSwitch, count: channelSwitch.count - 1 } : null;
      const next = advertisement.channelSwitch ? undefined : context.radio.channelAt(this.nextMhz);
      if (next && mayInitiate(next)) {
        advertisement.channel = next;
        context.radio.settle({ frequencyMhz: next.frequencyMhz });
      }
      this.beaconer.refresh();
    }
    send();
    this.powerSave.afterBeacon();
  }

  private onAssociationRequest(request: ManagementFrame<AssociationRequest>): void {
    const { source: station } = request;
    const member = this.members.get(station);
    const answer = (status: number, associationId: number, elements: Buffer): void => {
      const { capability } = this.advertisement;
      const reassociation = request.currentAp !== null;
      this.send(station, {
        type: 'association-response',
        reassociation,
        capability,
        status,
        associationId,
        elements,
      });
    };
    const refuse = (status: number, ...more: Buffer[]): void =>
      answer(
        status,
        0,
        Buffer.concat([this.advertisement.responseElements({ qos: false, ht: false }), ...more]),
      );

    // Anybody can forge this request, so it must not end a protected link that is alive (11.3.5.3).
    if (member?.link.isProtected) {
      refuse(StatusCode.refusedTemporarily, buildComeback(SA_QUERY_MS + COMEBACK_MARGIN_MS));
      return member.link.saQuery.start(() => this.dismiss(station));
    }
    const authenticated = this.authentications.of(station) ?? (member && { sae: null });
    if (!authenticated)
      return this.send(station, { type: 'deauthentication', reason: ReasonCode.notAuthenticated });
    const verdict = this.judge(request, authenticated);
    if (typeof verdict === 'number') return refuse(verdict);

    const { common, admission } = verdict;
    const managementProtection = Boolean(admission?.terms.managementCipher);
    this.dismiss(station);
    const { associationId } = this.members.add(station, {
      ...common,
      authorized: false,
      managementProtection,
    });
    this.updateProtection();
    answer(
      StatusCode.success,
      associationId,
      this.advertisement.responseElements({ qos: common.qos, ht: common.maxAmsduLength > 0 }),
    );
    if (admission) this.keys?.add(station, admission);
    else this.members.authorize(station);
  }

  /** A number is the status code with which to refuse. */
  private judge(
    { source, elements: run }: ManagementFrame<AssociationRequest>,
    { sae }: Authenticated,
  ): { readonly common: CommonPhy; readonly admission: Admission | null } | number {
    const { role, members } = this;
    const elements = parseElements(run);
    const isFull = members.size >= Math.min(role.maxStations ?? MAX_PEERS, MAX_PEERS) && !members.get(source);
    if (!findElement(elements, ElementId.ssid)?.body.equals(role.ssid)) return StatusCode.unspecified;
    if (this.context.clock.nowMs() < this.closedUntilMs) return StatusCode.deniedOtherReason;
    if (isFull) return StatusCode.noMoreStations;
    const admission = this.policy?.admit(elements, sae) ?? null;
    if (typeof admission === 'number') return admission;
    const ht = this.phy.ht && allowsHt(admission?.terms.pairwiseCipher ?? null);
    const common = commonPhy({ ...this.phy, ht }, elements);
    const hasBasicRates = this.phy.basicRates.every((rate) => common.legacyRates.includes(rate));
    return hasBasicRates ? { common, admission } : StatusCode.basicRatesMismatch;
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
    const lacksOfdm = ({ phy }: Phy['rates'][number]): boolean => phy === 'dsss';
    const hasLegacyStation =
      !this.phy.rates.every(lacksOfdm) &&
      this.members.all().some(({ link }) => link.terms.rates.every(lacksOfdm));
    this.advertisement.hasLegacyStation = this.context.data.settings.erpProtection = hasLegacyStation;
    this.beaconer.refresh();
  }

  private send(destination: MacAddress, body: ManagementBody): void {
    const { address, radio } = this.context;
    radio.send({ ...body, destination, source: address, bssid: address });
  }
}

function suitsHt(security: OfferedSecurity): boolean {
  if (security.kind === 'open' || security.kind === 'wep') return security.kind === 'open';
  return security.pairwiseCiphers?.some(allowsHt) ?? security.kind !== 'wpa';
}
