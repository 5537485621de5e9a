import { Alarm } from '../../../common/clock.js';
import { findChannelSwitch, type ChannelSwitch } from '../../../ieee80211/action-frame.js';
import { channelFrequencyMhz } from '../../../ieee80211/channel.js';
import { countryPowerDbm, findCountry } from '../../../ieee80211/country-element.js';
import { ElementId, findElement, parseElements, type Element } from '../../../ieee80211/elements.js';
import { TU_MS, type Beacon } from '../../../ieee80211/management-frame.js';
import { buildNullFrame } from '../../../ieee80211/null-frame.js';
import { hasTrafficFor } from '../../../ieee80211/tim-element.js';
import { DEFAULT_EDCA, findWmm } from '../../../ieee80211/wmm-element.js';
import type { RegulatedChannel } from '../../../regulatory/domain.js';
import { DEFAULT_BEACON_INTERVAL_TU, isUsableInterval } from '../beaconer.js';
import type { MlmeContext } from '../machine.js';
import { ErpBit, phyOn, probeElements } from '../phy.js';
import type { Target } from './target.js';

/** After this many missed beacons, the access point is asked directly. */
const BEACONS_BEFORE_PROBING = 7;
const MAX_PROBES = 3;
const PROBE_WAIT_MS = 200;

/** Follows an access point through its beacons: that it is there, what it demands, and where it moves. */
export class Supervision {
  channel: RegulatedChannel;
  /** Null until we are associated. */
  associationId: number | null = null;

  private readonly watch: Alarm;
  private readonly switching: Alarm;
  private readonly intervalMs: number;
  private heardMs: number;
  /** Of the last beacon, unless the radio has been away since. */
  private beaconMs: number | null = null;
  private probes = 0;
  /** The last beacon said that frames are being kept for us. */
  private isPaged = false;
  private obeyed = Buffer.alloc(0);

  constructor(
    private readonly context: MlmeContext,
    private readonly target: Target,
    private readonly onLost: () => void,
  ) {
    const intervalTu = target.bss.beaconIntervalTu ?? 0;
    this.intervalMs = (isUsableInterval(intervalTu) ? intervalTu : DEFAULT_BEACON_INTERVAL_TU) * TU_MS;
    this.channel = target.channel;
    this.watch = new Alarm(context.clock);
    this.switching = new Alarm(context.clock);
    this.heardMs = context.clock.nowMs();
  }

  start(): void {
    this.obey(parseElements(this.target.bss.elements));
  }

  startWatching(): void {
    this.heardMs = this.context.clock.nowMs();
    this.check();
  }

  stop(): void {
    this.watch.clear();
    this.switching.clear();
  }

  /** The access point keeps our frames while it thinks that we doze. */
  onAbsence(away: boolean): void {
    this.beaconMs = null;
    this.tell(away);
  }

  onBeacon({ type, elements }: Beacon): void {
    this.heardMs = this.context.clock.nowMs();
    this.probes = 0;
    if (type !== 'beacon') return;
    this.countMissed();
    this.beaconMs = this.heardMs;
    const changed = elements.equals(this.obeyed) ? null : parseElements(elements);
    if (changed) {
      this.obeyed = Buffer.from(elements);
      this.isPaged = this.associationId !== null && hasTrafficFor(changed, this.associationId);
      this.obey(changed);
    }
    // We never doze at home, so the frame that said that we are back was lost.
    if (this.isPaged) this.tell(false);
    const announcement = changed && findChannelSwitch(changed);
    if (announcement) this.onChannelSwitch(announcement);
  }

  /** IEEE 802.11-2020, 11.8.8.2. */
  onChannelSwitch({ channel, count, quiet }: ChannelSwitch): void {
    const { radio } = this.context;
    const next = radio.channelAt(channelFrequencyMhz(channel, this.channel.band));
    if (!next?.allowed || next.band !== this.channel.band) return this.onLost();
    if (quiet) radio.settle({ holdsData: true });
    this.switching.set(count * this.intervalMs, () => {
      this.channel = next;
      this.obeyed = Buffer.alloc(0);
      radio.settle({ frequencyMhz: next.frequencyMhz, holdsData: false });
    });
  }

  private tell(dozing: boolean): void {
    const { address: transmitter, radio } = this.context;
    const { bssid: receiver } = this.target.bss;
    if (this.associationId !== null)
      radio.sendHeader(
        receiver,
        buildNullFrame({ receiver, transmitter, direction: 'toAccessPoint', dozing }),
      );
  }

  private obey(elements: readonly Element[]): void {
    const { radio, data } = this.context;
    const country = findCountry(elements);
    const allowedDbm =
      (country && countryPowerDbm(country, this.channel.channel)) ?? this.channel.maxPowerDbm;
    const constraintDb = findElement(elements, ElementId.powerConstraint)?.body[0] ?? 0;
    const erp = findElement(elements, ElementId.erp)?.body[0] ?? 0;
    data.settings.erpProtection = (erp & ErpBit.useProtection) !== 0;
    radio.settle({
      // A limit below a milliwatt is a mistake, and would only cut the link.
      powerLimitDbm: Math.max((allowedDbm ?? Infinity) - constraintDb, 0),
      edca: findWmm(elements) ?? DEFAULT_EDCA,
    });
  }

  private countMissed(): void {
    if (this.beaconMs === null) return;
    const intervals = Math.round((this.context.clock.nowMs() - this.beaconMs) / this.intervalMs);
    this.context.links.missedBeacons += Math.max(intervals - 1, 0);
  }

  private check(): void {
    const { clock, radio, address } = this.context;
    const leftMs = this.heardMs + BEACONS_BEFORE_PROBING * this.intervalMs - clock.nowMs();
    if (leftMs >= 1) return this.watch.set(leftMs, () => this.check());
    if (this.probes++ === MAX_PROBES) {
      this.countMissed();
      return this.onLost();
    }
    const { bssid } = this.target.bss;
    const elements = probeElements(this.target.ssid, phyOn(this.channel, radio.card));
    radio.send({ type: 'probe-request', destination: bssid, source: address, bssid, elements });
    this.watch.set(PROBE_WAIT_MS + radio.card.latencyMs, () => this.check());
  }
}
