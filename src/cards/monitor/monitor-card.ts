import { LinkType } from '../../capture/file/link-type.js';
import { FrameFinder } from '../../capture/radio/frame-finder.js';
import type { RadioHeader } from '../../capture/radio/radio-header.js';
import { RadiotapTxFlag, buildRadiotap } from '../../capture/radio/radiotap.js';
import { isIwkitError, type IwkitError } from '../../common/errors.js';
import type { MacAddress } from '../../ieee80211/address.js';
import { SHORT_AMSDU_LENGTH } from '../../ieee80211/ht-elements.js';
import { HeaderOffset, MAX_MPDU_LENGTH, MIN_HEADER_LENGTH } from '../../ieee80211/mac-header.js';
import { HT_RATES, type Rate } from '../../ieee80211/rates.js';
import type { ChannelSurvey } from '../../model/link.js';
import { PacketBatch } from '../../native/packet-batch.js';
import type { PacketPort } from '../../native/packet-port.js';
import type { RegulatedChannel } from '../../regulatory/domain.js';
import { SOFT_MAC } from '../../stack/data-card.js';
import {
  RADIO_OFF,
  type CardHost,
  type HeardFrame,
  type RadioCard,
  type RadioState,
  type TxPlan,
} from '../../stack/radio-card.js';
import type { TxPacket } from '../../stack/tx/tx-packet.js';
import type { MonitorPair } from './monitor-pair.js';

export interface MonitorCardOptions {
  readonly address: MacAddress;
  readonly ht: boolean;
  readonly monitors: Pick<MonitorPair, 'mtu' | 'channels' | 'survey' | 'tune'>;
  /** Bound to the plain monitor. */
  readonly socket: Pick<PacketPort, 'listen' | 'write'>;
  /** The kernel has refused something. The stack is not told: to it, frames are lost. */
  readonly onError: (error: IwkitError) => void;
}

/** A packet whose fate the kernel has yet to report. */
interface InFlight {
  readonly packet: TxPacket;
  readonly plan: TxPlan;
  readonly rate: Rate;
}

/** Room for radiotap, the 802.11 header and the cipher's fields. */
const OVERHEAD_BYTES = 256;
/** The kernel lowers it to what the card and the country allow. */
const MAX_POWER_DBM = 30;
/** Frames cross the kernel, and wait for this process and for the other end's to be scheduled. */
const LATENCY_MS = 25;
const MAX_HELD = 512;
/** Some drivers never report. */
const MAX_IN_FLIGHT = 512;
const PROTECTION_FLAG = {
  none: 0,
  rts: RadiotapTxFlag.rts,
  'cts-to-self': RadiotapTxFlag.ctsToSelf,
} as const;

/** A real card in monitor mode, as a bare radio: it acknowledges and retries, and the stack does all else. */
export class MonitorCard implements RadioCard {
  readonly abilities = SOFT_MAC;
  readonly address: MacAddress;
  readonly maxPowerDbm = MAX_POWER_DBM;
  readonly ht: boolean;
  /** A block-ack is due within microseconds, and only the hardware could send it. */
  readonly blockAck = false;
  readonly maxAmsduLength: number;
  /** The kernel injects only where it would beacon. */
  readonly sendsOnPassiveChannels = false;
  readonly latencyMs = LATENCY_MS;

  private host: CardHost | undefined;
  private state = RADIO_OFF;
  private held: TxPacket[] = [];
  /** By the header of the packet's last frame; oldest first. */
  private readonly inFlight = new Map<string, InFlight>();
  private readonly finder = new FrameFinder(LinkType.radiotap);

  constructor(private readonly options: MonitorCardOptions) {
    this.address = options.address;
    this.ht = options.ht;
    this.maxAmsduLength =
      options.monitors.mtu >= SHORT_AMSDU_LENGTH + OVERHEAD_BYTES ? SHORT_AMSDU_LENGTH : 0;
  }

  /** The kernel has applied the rules, and the driver's own on top. */
  channelsUnder(): RegulatedChannel[] {
    return this.options.monitors.channels();
  }

  open(host: CardHost): void {
    const { socket, onError } = this.options;
    this.host = host;
    socket.listen(
      { onPackets: (batch) => this.onPackets(batch), onError },
      new PacketBatch(MAX_MPDU_LENGTH + OVERHEAD_BYTES),
    );
  }

  apply(state: RadioState): void {
    const { frequencyMhz, powerDbm, holdsData } = state;
    this.state = state;
    if (frequencyMhz === null) return;
    // On the wrong channel, it must not send.
    if (!this.attempt(() => this.options.monitors.tune(frequencyMhz, powerDbm))) this.state = RADIO_OFF;
    else if (!holdsData) this.transmit(this.held.splice(0));
  }

  transmit(packets: readonly TxPacket[]): void {
    const { host, state } = this;
    if (!host) return;
    const injected: Buffer[] = [];
    for (const packet of packets) {
      if (state.frequencyMhz === null) host.data.txDrops.count('channel-forbidden');
      else if (packet.management || !state.holdsData)
        injected.push(...this.encode(packet, host.planFor(packet)));
      else if (this.held.length < MAX_HELD) this.held.push(packet);
      else host.data.txDrops.count('queue-full');
    }
    if (injected.length === 0) return;
    this.attempt(() => {
      const lost = injected.length - this.options.socket.write(injected);
      if (lost > 0) host.data.txDrops.count('queue-full', lost);
    });
  }

  discardQueued(receiver?: MacAddress): void {
    this.held = this.held.filter((packet) => receiver !== undefined && packet.receiver !== receiver);
  }

  survey(): ChannelSurvey[] {
    return this.options.monitors.survey();
  }

  private encode(packet: TxPacket, plan: TxPlan): Buffer[] {
    const rate = plan.rateFor(0);
    const limit = packet.protection === 'rts' ? this.state.longRetryLimit : this.state.shortRetryLimit;
    const flags = RadiotapTxFlag.keepSequence | RadiotapTxFlag.keepOrder | PROTECTION_FLAG[packet.protection];
    const radiotap = buildRadiotap({
      rateKbps: rate.mcs === null ? rate.mbps * 1000 : null,
      mcs: rate.mcs,
      txFlags: flags | (packet.toGroup ? RadiotapTxFlag.noAck : 0),
      retries: packet.toGroup ? 0 : Math.max(limit - 1, 0),
    });
    const last = packet.mpdus.at(-1);
    if (last && !packet.toGroup) this.inFlight.set(identityOf(last), { packet, plan, rate });
    const [oldest] = this.inFlight.keys();
    if (oldest !== undefined && this.inFlight.size > MAX_IN_FLIGHT) this.inFlight.delete(oldest);
    return packet.mpdus.map((mpdu) => Buffer.concat([radiotap, mpdu]));
  }

  /** Frames may have waited in the socket while the radio moved on, so each is taken with its own channel. */
  private onPackets(batch: PacketBatch): void {
    const { finder } = this;
    const heard = new Map<number, HeardFrame[]>();
    for (let index = 0; index < batch.count; index++) {
      const start = batch.offset(index);
      const missing = batch.wireLength(index) - batch.length(index);
      if (
        batch.isOutgoing(index) ||
        finder.find(batch.bytes, start, start + batch.length(index), missing) !== 'whole'
      )
        continue;
      const { header } = finder;
      const bytes = batch.bytes.subarray(finder.start, finder.end);
      const frequencyMhz = header.frequencyMhz ?? this.state.frequencyMhz;
      if (header.txFlags !== null) this.onReport(bytes, header);
      else if (frequencyMhz !== null) {
        const frame = {
          bytes,
          signalDbm: header.signalDbm,
          noiseDbm: header.noiseDbm,
          rateMbps: rateMbpsOf(header),
        };
        if (!heard.get(frequencyMhz)?.push(frame)) heard.set(frequencyMhz, [frame]);
      }
    }
    for (const [frequencyMhz, frames] of heard) this.host?.receive(frames, frequencyMhz);
  }

  /** The kernel hands each injected frame back to the monitor, with how it went. */
  private onReport(frame: Buffer, { txFlags, retries }: RadioHeader): void {
    const identity = identityOf(frame);
    const sent = this.inFlight.get(identity);
    if (!sent) return;
    this.inFlight.delete(identity);
    const acknowledged = !((txFlags ?? 0) & RadiotapTxFlag.failed);
    for (let retry = 0; retry < (retries ?? 0); retry++) sent.plan.report(sent.rate, false);
    sent.plan.report(sent.rate, acknowledged);
    this.host?.transmitted(sent.packet, acknowledged, retries ?? 0);
  }

  private attempt(call: () => void): boolean {
    try {
      call();
      return true;
    } catch (error) {
      if (!isIwkitError(error)) throw error;
      this.options.onError(error);
      return false;
    }
  }
}

/** The addresses and the sequence number, which no driver changes. */
function identityOf(frame: Buffer): string {
  return frame.toString('latin1', HeaderOffset.receiver, MIN_HEADER_LENGTH);
}

function rateMbpsOf({ rateKbps, mcs }: RadioHeader): number | null {
  if (rateKbps !== null) return rateKbps / 1000;
  return mcs === null ? null : (HT_RATES[mcs]?.mbps ?? null);
}
