import { Alarm } from '../../../common/clock.js';
import { isGroupAddress, type MacAddress } from '../../../ieee80211/address.js';
import { ReasonCode, StatusCode } from '../../../ieee80211/codes.js';
import { parseElements } from '../../../ieee80211/elements.js';
import {
  AuthAlgorithm,
  type ManagementBody,
  type ManagementFrame,
} from '../../../ieee80211/management-frame.js';
import type { ReceivedEapol } from '../../link/host.js';
import type { AccessPolicy } from '../../rsn/access-policy.js';
import type { MlmeContext, RekeyKind } from '../machine.js';
import { commonPhy, type CommonPhy, type Phy } from '../phy.js';
import type { OfferedSecurity } from '../roles.js';
import { AuthSequence } from '../station/authentication.js';
import { PeerKeys } from './peer-keys.js';

const MAX_NEIGHBOURS = 256;
const ROLL_CALL_MS = 15_000;
const SILENCE_MS = 60_000;

/** The other members of an ad-hoc cell. There is no association: a member is whoever is heard in it. */
export class Neighbours {
  private readonly keys: PeerKeys | null;
  /** When each was last heard. */
  private readonly heardMs = new Map<MacAddress, number>();
  /** Those whose rates are guessed, because their data came before their beacon. */
  private readonly unintroduced = new Set<MacAddress>();
  private readonly alarm: Alarm;

  constructor(
    private readonly context: MlmeContext,
    private readonly bssid: MacAddress,
    private readonly phy: Phy,
    policy: AccessPolicy | null,
    security: OfferedSecurity,
  ) {
    this.alarm = new Alarm(context.clock);
    this.keys =
      policy && 'passphrase' in security
        ? new PeerKeys(context, policy, security, {
            onAuthorized: (peer) => this.authorize(peer),
            onFailed: (peer, reason) => this.part(peer, reason),
          })
        : null;
  }

  get isEmpty(): boolean {
    return this.heardMs.size === 0;
  }

  start(): void {
    this.keys?.start();
    this.rollCall();
  }

  stop(): void {
    for (const peer of this.heardMs.keys()) this.part(peer, ReasonCode.leaving);
    this.keys?.stop();
    this.alarm.clear();
  }

  /** A frame of this cell. */
  onManagement(frame: ManagementFrame): void {
    const { source: peer } = frame;
    if (frame.type === 'beacon' || frame.type === 'probe-response')
      return this.onBeacon(peer, frame.elements);
    if (frame.destination !== this.context.address) return;
    if (frame.type === 'deauthentication') return this.remove(peer);
    if (frame.type !== 'authentication' || frame.algorithm !== AuthAlgorithm.open) return;
    if (frame.sequence === AuthSequence.request) {
      // That is how a member says that it has just come, and has no keys.
      if (this.keys) this.remove(peer);
      this.onStranger(peer);
      this.greet(peer, AuthSequence.response);
    }
    this.keys?.onAnswer(peer);
  }

  onStranger(peer: MacAddress): void {
    const { basicRates } = this.phy;
    if (this.add(peer, { rates: basicRates, legacyRates: basicRates, qos: false, maxAmsduLength: 0 }))
      this.unintroduced.add(peer);
  }

  onEapol(message: ReceivedEapol): void {
    this.keys?.receive(message);
  }

  rekey(kind: RekeyKind): boolean {
    this.keys?.rekey(kind);
    return this.keys !== null;
  }

  private onBeacon(peer: MacAddress, elements: Buffer): void {
    if (!this.heardMs.has(peer) || this.unintroduced.delete(peer)) {
      const common = commonPhy(this.phy, parseElements(elements));
      if (common.rates.length === 0) return;
      if (!this.add(peer, common)) this.context.links.get(peer)?.learnRates(common);
    }
    if (this.heardMs.has(peer)) this.heardMs.set(peer, this.context.clock.nowMs());
    if (this.keys?.awaitsAnswer(peer)) this.greet(peer, AuthSequence.request);
  }

  /** Returns whether the peer is new, and there was room for it. */
  private add(peer: MacAddress, common: CommonPhy): boolean {
    const { context, heardMs } = this;
    if (
      heardMs.has(peer) ||
      heardMs.size >= MAX_NEIGHBOURS ||
      isGroupAddress(peer) ||
      peer === context.address
    )
      return false;
    heardMs.set(peer, context.clock.nowMs());
    context.links.add(peer, { ...common, managementProtection: false });
    if (this.keys) this.keys.add(peer);
    else this.authorize(peer);
    return true;
  }

  private authorize(address: MacAddress): void {
    const peer = this.context.links.get(address)?.peer;
    if (peer) peer.authorized = true;
    this.context.emit({ type: 'station-joined', address });
  }

  private part(peer: MacAddress, reason: number): void {
    this.send(peer, { type: 'deauthentication', reason });
    this.remove(peer);
  }

  private remove(address: MacAddress): void {
    const { links, emit } = this.context;
    if (links.get(address)?.peer.authorized) emit({ type: 'station-left', address });
    links.remove(address);
    this.heardMs.delete(address);
    this.unintroduced.delete(address);
    this.keys?.remove(address);
  }

  private rollCall(): void {
    const { clock, links } = this.context;
    this.alarm.set(ROLL_CALL_MS, () => this.rollCall());
    for (const [peer, beaconMs] of this.heardMs) {
      const lastMs = Math.max(beaconMs, links.get(peer)?.peer.signal.lastHeardMs ?? beaconMs);
      if (clock.nowMs() - lastMs >= SILENCE_MS) this.remove(peer);
    }
  }

  private greet(peer: MacAddress, sequence: number): void {
    const status = StatusCode.success;
    this.send(peer, {
      type: 'authentication',
      algorithm: AuthAlgorithm.open,
      sequence,
      status,
      body: Buffer.alloc(0),
    });
  }

  private send(destination: MacAddress, body: ManagementBody): void {
    this.context.radio.send({ ...body, destination, source: this.context.address, bssid: this.bssid });
  }
}
