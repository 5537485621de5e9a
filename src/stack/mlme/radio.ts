import { IwkitError } from '../../common/errors.js';
import { addressBytes, type MacAddress } from '../../ieee80211/address.js';
import { buildManagementFrame, type ManagementFrame } from '../../ieee80211/management-frame.js';
import type { RegulatedChannel, RegulatoryDomain } from '../../regulatory/domain.js';
import { RADIO_OFF, type RadioCard, type RadioState } from '../radio-card.js';
import { DEFAULT_RADIO_SETTINGS, type RadioSettings } from '../radio-settings.js';
import { TxPacket } from '../tx/tx-packet.js';

/** Where the radio is when it does not scan, and what it does there. */
export type Home = Omit<RadioState, 'powerDbm' | 'shortRetryLimit' | 'longRetryLimit'> & {
  /** The access point's own limit on power. */
  readonly powerLimitDbm: number;
};

export interface SendOptions {
  /** Under WEP, as the answer to a shared-key challenge is. */
  readonly encrypt?: boolean;
}

const NO_HOME: Home = { ...RADIO_OFF, powerLimitDbm: Infinity };
/** Frames for the home channel that are kept while a scan has the radio. */
const MAX_DEFERRED = 64;

/** A network may start on the channel, and a probe be sent, without having heard anybody there. */
export function mayInitiate({ allowed, noIr, radar }: RegulatedChannel): boolean {
  return allowed && !noIr && !radar;
}

/** The card's radio under a country's rules. It cannot be tuned to a forbidden channel, nor above its power. */
export class Radio {
  settings = DEFAULT_RADIO_SETTINGS;
  home = NO_HOME;
  channels: readonly RegulatedChannel[];
  state = RADIO_OFF;

  private visitMhz: number | null = null;
  private deferred: (() => void)[] = [];

  constructor(
    readonly card: RadioCard,
    public domain: RegulatoryDomain,
    private readonly transmit: (frame: Buffer, options?: SendOptions) => void,
  ) {
    this.channels = card.channelsUnder(domain);
  }

  get isAway(): boolean {
    return this.visitMhz !== null && this.visitMhz !== this.home.frequencyMhz;
  }

  get homePowerDbm(): number {
    return this.powerAt(this.channelAt(this.home.frequencyMhz), this.home.powerLimitDbm);
  }

  channelAt(frequencyMhz: number | null): RegulatedChannel | undefined {
    return this.channels.find((channel) => channel.frequencyMhz === frequencyMhz);
  }

  /** The channel at `frequencyMhz`, or without one the first that will do. Throws if the rules forbid its use. */
  permit(frequencyMhz: number | undefined, use: 'listen' | 'initiate'): RegulatedChannel {
    const suits = (channel: RegulatedChannel): boolean =>
      use === 'listen' ? channel.allowed : mayInitiate(channel);
    const channel = frequencyMhz === undefined ? this.channels.find(suits) : this.channelAt(frequencyMhz);
    if (channel && suits(channel)) return channel;
    if (!channel && frequencyMhz !== undefined)
      throw new IwkitError('invalid-argument', `The card has no channel at ${frequencyMhz} MHz.`);
    const name = channel
      ? `channel ${channel.channel} (${channel.frequencyMhz} MHz)`
      : 'every channel of the card';
    const verb = channel?.allowed
      ? `let no network start ${channel.radar ? 'without radar detection ' : ''}on`
      : 'forbid';
    throw new IwkitError('channel-forbidden', `The rules of ${this.domain.country} ${verb} ${name}.`, {
      hint: 'See what they allow with `iwkit channels`.',
    });
  }

  configure(settings: RadioSettings): void {
    this.settings = settings;
    this.apply();
  }

  setDomain(domain: RegulatoryDomain): void {
    this.domain = domain;
    this.channels = this.card.channelsUnder(domain);
    this.apply();
  }

  settle(changes: Partial<Home>): void {
    this.home = { ...this.home, ...changes };
    this.apply();
  }

  leaveHome(): void {
    this.deferred = [];
    this.card.discardQueued();
    this.settle(NO_HOME);
  }

  /** Listens for beacons on a channel; null goes home again. */
  visit(frequencyMhz: number | null): void {
    this.visitMhz = frequencyMhz;
    this.apply();
    if (!this.isAway) for (const send of this.deferred.splice(0)) send();
  }

  /** Sends on the home channel, as soon as the radio is there. */
  send(frame: ManagementFrame, options?: SendOptions): void {
    if (!this.isAway) this.sendHere(frame, options);
    else if (this.deferred.length < MAX_DEFERRED) this.deferred.push(() => this.sendHere(frame, options));
  }

  /** Sends on the channel that the radio is on now. */
  sendHere(frame: ManagementFrame, options?: SendOptions): void {
    if (this.state.frequencyMhz !== null) this.transmit(buildManagementFrame(frame), options);
  }

  /** Sends a frame with no payload, whose header is the message, past the queues. */
  sendHeader(receiver: MacAddress, header: Buffer): void {
    if (this.isAway || this.state.frequencyMhz === null) return;
    const packet = new TxPacket([header], true, addressBytes(receiver), null, 0);
    packet.mpdus = [header];
    this.card.transmit([packet]);
  }

  private apply(): void {
    const { home, isAway, settings } = this;
    const channel = this.channelAt(this.visitMhz ?? home.frequencyMhz);
    this.state = {
      frequencyMhz: channel?.allowed ? channel.frequencyMhz : null,
      powerDbm: this.powerAt(channel, isAway ? Infinity : home.powerLimitDbm),
      bssid: home.bssid,
      hearsAllBeacons: home.hearsAllBeacons || this.visitMhz !== null,
      hearsProbes: home.hearsProbes && !isAway,
      monitors: home.monitors,
      holdsData: home.holdsData || isAway,
      edca: home.edca,
      shortRetryLimit: settings.shortRetryLimit,
      longRetryLimit: settings.longRetryLimit,
    };
    this.card.apply(this.state);
  }

  private powerAt(channel: RegulatedChannel | undefined, limitDbm: number): number {
    const wantedDbm = this.settings.txPowerDbm ?? Infinity;
    return Math.min(wantedDbm, this.card.maxPowerDbm, channel?.maxPowerDbm ?? Infinity, limitDbm);
  }
}
