import type { Clock } from '../../common/clock.js';
import { buildAction, type Action } from '../../ieee80211/action-frame.js';
import type { MacAddress } from '../../ieee80211/address.js';
import { bandOf } from '../../ieee80211/channel.js';
import { DSSS_RATES, OFDM_RATES, type Rate } from '../../ieee80211/rates.js';
import type { TxPacket } from '../tx/tx-packet.js';
import type { DataPath } from '../data-path.js';
import type { Peer } from '../link/peer.js';
import type { TxPlan } from '../radio-card.js';
import { BlockAckSessions } from './block-ack.js';
import type { CommonPhy } from './phy.js';
import type { Radio } from './radio.js';
import { RateControl } from './rate-control.js';
import { SaQuery } from './sa-query.js';

export interface LinkTerms extends CommonPhy {
  readonly managementProtection: boolean;
}

interface LinkContext {
  readonly radio: Radio;
  readonly data: DataPath;
  readonly clock: Clock;
}

/** What the MLME keeps for one peer, in any role: its rates, its block-ack agreements, its SA Query. */
export class Link implements TxPlan {
  readonly peer: Peer;
  readonly saQuery: SaQuery;
  /** Set by each acknowledgement, for whoever wants to know that the peer is still there. */
  hasAcknowledged = false;

  private rateControl: RateControl;
  private readonly blockAck: BlockAckSessions;

  constructor(
    readonly address: MacAddress,
    public terms: LinkTerms,
    private readonly context: LinkContext,
  ) {
    const { radio, data, clock } = context;
    const { qos, managementProtection } = terms;
    const maxAmsduLength = Math.min(terms.maxAmsduLength, radio.card.maxAmsduLength);
    const send = (action: Action): void => this.sendAction(action);
    this.peer = data.addPeer(address, {
      associated: true,
      qos,
      managementProtection,
      maxAmsduLength,
    });
    this.rateControl = this.newRateControl();
    this.saQuery = new SaQuery(clock, send);
    const isPossible = radio.card.blockAck && terms.rates.some(({ phy }) => phy === 'ht');
    this.blockAck = new BlockAckSessions({ peer: this.peer, data, clock, isPossible, send });
  }

  /** Its management frames are protected, and the keys for that are in place. */
  get isProtected(): boolean {
    return this.terms.managementProtection && this.peer.authorized;
  }

  get rateMbps(): number {
    return this.rateControl.current.mbps;
  }

  rateFor(attempt: number): Rate {
    return this.rateControl.rateFor(attempt);
  }

  report(rate: Rate, acknowledged: boolean): void {
    this.rateControl.report(rate, acknowledged);
  }

  blockAckWindow(tid: number): number {
    return this.blockAck.windowOf(tid);
  }

  onTransmitted(packet: TxPacket, acknowledged: boolean): void {
    if (!acknowledged) return;
    this.hasAcknowledged = true;
    if (!packet.management && this.mayAggregate) this.blockAck.onTransmitted(packet);
  }

  onAction(action: Action): void {
    if ('tid' in action) this.blockAck.receive(action);
    else if ('transaction' in action && this.isProtected) this.saQuery.receive(action);
  }

  learnRates({ rates, legacyRates }: CommonPhy): void {
    this.terms = { ...this.terms, rates, legacyRates };
    this.rateControl = this.newRateControl();
  }

  onSettingsChanged(): void {
    this.rateControl = this.newRateControl();
    if (!this.mayAggregate) this.blockAck.stopSending();
  }

  close(): void {
    this.saQuery.cancel();
    this.context.radio.card.discardQueued(this.address);
    this.context.data.removePeer(this.address);
  }

  /** Frames under an agreement cannot be fragmented, and only HT can send them in bursts. */
  private get mayAggregate(): boolean {
    const { fragmentThreshold } = this.context.radio.settings;
    return this.peer.authorized && fragmentThreshold === null && this.rateControl.current.phy === 'ht';
  }

  private newRateControl(): RateControl {
    const { bitRateMbps, bitRateFixed } = this.context.radio.settings;
    const rates = this.terms.rates.toSorted((one, other) => one.mbps - other.mbps);
    const allowed = rates.filter(({ mbps }, index) => index === 0 || mbps <= (bitRateMbps ?? Infinity));
    if (bitRateMbps === null || !bitRateFixed) return new RateControl(allowed);
    const exact = this.terms.legacyRates.find(({ mbps }) => mbps === bitRateMbps);
    return new RateControl(exact ? [exact] : allowed.slice(-1));
  }

  private sendAction(action: Action): void {
    const { radio } = this.context;
    const { bssid } = radio.home;
    if (bssid === null) return;
    radio.send({
      type: 'action',
      destination: this.address,
      source: radio.card.address,
      bssid,
      body: buildAction(action),
    });
  }
}

/** The links of a stack, and what became of the frames on them. */
export class Links {
  retries = 0;
  failures = 0;
  missedBeacons = 0;
  /** The slowest rate that all of the BSS understands; null is that of the band. */
  basicRate: Rate | null = null;

  private readonly links = new Map<MacAddress, Link>();
  /** For frames that must reach everybody, or must not be lost. */
  private readonly cautious = new Map<Rate, TxPlan>();

  constructor(private readonly context: LinkContext) {}

  get(address: MacAddress): Link | undefined {
    return this.links.get(address);
  }

  all(): Link[] {
    return [...this.links.values()];
  }

  /** Takes the place of an earlier link to that address, keys and all. */
  add(address: MacAddress, terms: LinkTerms): Link {
    this.remove(address);
    const link = new Link(address, terms, this.context);
    this.links.set(address, link);
    return link;
  }

  remove(address: MacAddress): void {
    this.links.get(address)?.close();
    this.links.delete(address);
  }

  clear(): void {
    for (const address of this.links.keys()) this.remove(address);
    this.basicRate = null;
  }

  planFor(packet: TxPacket): TxPlan {
    const link = packet.management ? undefined : this.links.get(packet.receiver);
    if (link) return link;
    const { isAway, state } = this.context.radio;
    const [slowest] = bandOf(state.frequencyMhz ?? 0) === '2.4' ? DSSS_RATES : OFDM_RATES;
    const rate = (isAway ? null : this.basicRate) ?? slowest!;
    let plan = this.cautious.get(rate);
    if (!plan)
      this.cautious.set(
        rate,
        (plan = { rateFor: () => rate, report: () => undefined, blockAckWindow: () => 0 }),
      );
    return plan;
  }

  onTransmitted(packet: TxPacket, acknowledged: boolean, retries: number): void {
    const link = this.links.get(packet.receiver);
    if (!link) return;
    this.retries += retries;
    if (!acknowledged) {
      this.failures++;
      this.context.data.txDrops.count('retry-limit');
    }
    link.onTransmitted(packet, acknowledged);
  }
}
