import type { MacAddress } from '../ieee80211/address.js';
import type { Rate } from '../ieee80211/rates.js';
import { DEFAULT_EDCA, type EdcaParameters } from '../ieee80211/wmm-element.js';
import type { ChannelSurvey } from '../model/link.js';
import type { RegulatedChannel, RegulatoryDomain } from '../regulatory/domain.js';
import type { CardHardware } from './card-hardware.js';
import type { DataCard } from './data-card.js';
import type { DataPath } from './data-path.js';
import type { TxPacket } from './tx/tx-packet.js';

/** All that the stack asks of a radio at one moment. */
export interface RadioState {
  /** Null turns the radio off. */
  readonly frequencyMhz: number | null;
  readonly powerDbm: number;
  /** Group frames are wanted from this BSS. */
  readonly bssid: MacAddress | null;
  /** Other broadcasts that are wanted. A card may pass on more than is asked for. */
  readonly hearsAllBeacons: boolean;
  readonly hearsProbes: boolean;
  /** Pass on every frame, and acknowledge none. */
  readonly monitors: boolean;
  /** The radio is away from its BSS, or must keep quiet: data frames wait in their queues. */
  readonly holdsData: boolean;
  readonly edca: EdcaParameters;
  readonly shortRetryLimit: number;
  readonly longRetryLimit: number;
}

export const RADIO_OFF: RadioState = {
  frequencyMhz: null,
  powerDbm: 0,
  bssid: null,
  hearsAllBeacons: false,
  hearsProbes: false,
  monitors: false,
  holdsData: false,
  edca: DEFAULT_EDCA,
  shortRetryLimit: 1,
  longRetryLimit: 1,
};

/** How to send to one receiver. */
export interface TxPlan {
  /** `attempt` counts from 0. */
  rateFor(attempt: number): Rate;
  /** Tells rate control how one attempt went. */
  report(rate: Rate, acknowledged: boolean): void;
  /** How many frames of a TID may go out in one burst: 0 without a block-ack agreement. */
  blockAckWindow(tid: number): number;
}

export interface HeardFrame {
  /** With no radio header and no FCS. */
  readonly bytes: Buffer;
  readonly signalDbm: number | null;
  readonly noiseDbm: number | null;
  readonly rateMbps: number | null;
}

/** What a card sees of the stack that drives it. */
export interface CardHost {
  readonly data: DataPath;
  /** Takes what the card has heard on one channel. A card that does part of the receive chain names its `hardware`. */
  receive(frames: readonly HeardFrame[], frequencyMhz: number, hardware?: CardHardware): void;
  planFor(packet: TxPacket): TxPlan;
  /** The card is done with a packet that asked for an acknowledgement. */
  transmitted(packet: TxPacket, acknowledged: boolean, retries: number): void;
}

/** A card that a whole stack can run on: its data side, and a radio to tune. */
export interface RadioCard extends DataCard {
  readonly address: MacAddress;
  readonly maxPowerDbm: number;
  /** Whether it has the rates of 802.11n. */
  readonly ht: boolean;
  /** Whether it sends bursts, and answers them with block-acks. */
  readonly blockAck: boolean;
  /** The longest A-MSDU that it can send; 0 for none. */
  readonly maxAmsduLength: number;
  /** Whether it can answer an access point on a no-IR or radar channel. */
  readonly sendsOnPassiveChannels: boolean;
  /** How much longer than the air itself it may take to get a frame out and the answer in. */
  readonly latencyMs: number;

  /** Its channels, with what those rules, and any of its own, say of each. */
  channelsUnder(domain: RegulatoryDomain): RegulatedChannel[];
  /** Called once, before the radio is turned on. */
  open(host: CardHost): void;
  /** Management frames that were handed over before still go out as the radio was then. */
  apply(state: RadioState): void;
  /** Forgets the data frames that wait for a receiver, or without one, for any. */
  discardQueued(receiver?: MacAddress): void;
  survey(): ChannelSurvey[];
  /** Only a simulated card can know that nobody is on its channel. It then needs no beacons. */
  isAlone?(): boolean;
}
