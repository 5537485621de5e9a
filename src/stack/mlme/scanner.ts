import { Alarm, type Clock, type Timer } from '../../common/clock.js';
import { BROADCAST_ADDRESS } from '../../ieee80211/address.js';
import { ElementId, findElement, parseElements } from '../../ieee80211/elements.js';
import type { Beacon, ManagementFrame } from '../../ieee80211/management-frame.js';
import { isHiddenSsid } from '../../ieee80211/ssid.js';
import type { Bss } from '../../model/scan.js';
import type { RegulatedChannel } from '../../regulatory/domain.js';
import { phyOn, probeElements } from './phy.js';
import { mayInitiate, type Radio } from './radio.js';
import { ScanList, type Sighting } from './scan-list.js';

export interface ScanRequest {
  /** Asked for by name as well, which finds it even if it hides. */
  readonly ssid: Buffer | null;
  /** Without it, every channel that the country allows. */
  readonly frequencyMhz?: number | undefined;
  /** `cells` were heard during this scan. */
  readonly done: (cells: Bss[]) => void;
}

export interface ScannerHooks {
  onAbsence(away: boolean): void;
  onScanDone(): void;
}

interface Sweep {
  readonly requests: Set<ScanRequest>;
  readonly frequencyMhz: number | undefined;
  readonly remaining: number[];
  readonly startedMs: number;
  /** Its channel, while it listens on one where it must not speak first. */
  silentOn: RegulatedChannel | null;
}

/** Probes go out twice, since nobody acknowledges them. */
const PROBE_ROUNDS = 2;
const PROBE_WAIT_MS = 15;
/** A little more than the usual beacon interval. */
const PASSIVE_DWELL_MS = 110;
/** A radio with a link comes home after each channel for this long, so that traffic goes on. */
const HOME_DWELL_MS = 30;
/** A name that nobody has to hide. */
const ANY_SSID = Buffer.alloc(0);

/** Visits channels, actively where the country allows it and else passively, and keeps the scan list. */
export class Scanner {
  readonly list = new ScanList();
  /** When the last scan of all channels began. */
  lastFullScanMs = -Infinity;

  private readonly waiting = new Set<ScanRequest>();
  private sweep: Sweep | null = null;
  private isHeld = false;
  private readonly alarm: Alarm;

  constructor(
    private readonly radio: Radio,
    private readonly clock: Clock,
    private readonly hooks: ScannerHooks,
  ) {
    this.alarm = new Alarm(clock);
  }

  /** Runs after the scan that is under way, together with the others that have waited for it. */
  request(request: ScanRequest): Timer {
    this.waiting.add(request);
    this.startSoon();
    return { cancel: () => this.cancel(request) };
  }

  /** While a join needs the radio, a scan waits at home. */
  hold(isHeld: boolean): void {
    if (isHeld === this.isHeld) return;
    this.isHeld = isHeld;
    if (isHeld) this.interrupt();
    else this.startSoon();
  }

  /** Brings the radio home at once. The scan goes on in a moment, with the channel that it was on. */
  interrupt(): void {
    this.alarm.clear();
    this.goHome();
    this.startSoon();
  }

  hear(frame: ManagementFrame<Beacon>, sighting: Sighting): void {
    this.list.update(frame, sighting);
    const { sweep } = this;
    if (!sweep?.silentOn || sighting.frequencyMhz !== sweep.silentOn.frequencyMhz) return;
    // A beacon shows that the channel may be used, and a hidden network must be asked for its name.
    if (!isHiddenSsid(findElement(parseElements(frame.elements), ElementId.ssid)?.body ?? null)) return;
    if (namesOf(sweep).length > 0) this.probe(sweep, sweep.silentOn, PROBE_ROUNDS);
  }

  /** The cells that have been heard from then on. */
  heardSince(timeMs: number): Bss[] {
    const nowMs = this.clock.nowMs();
    return this.list.list(nowMs).filter(({ ageMs }) => (ageMs ?? 0) <= Math.ceil(nowMs - timeMs));
  }

  private cancel(request: ScanRequest): void {
    this.waiting.delete(request);
    if (!this.sweep?.requests.delete(request) || this.sweep.requests.size > 0) return;
    this.sweep = null;
    this.interrupt();
  }

  private startSoon(): void {
    if (this.isHeld || this.alarm.isSet || (!this.sweep && this.waiting.size === 0)) return;
    // What a link has just handed to the card, such as the end of a handshake, gets out first.
    this.alarm.set(this.radio.home.bssid === null ? 0 : HOME_DWELL_MS, () => {
      this.sweep ??= this.begin();
      if (this.sweep) this.visitNext(this.sweep);
    });
  }

  private begin(): Sweep | null {
    const [first] = this.waiting;
    if (!first) return null;
    const { frequencyMhz } = first;
    const requests = new Set([...this.waiting].filter((request) => request.frequencyMhz === frequencyMhz));
    for (const request of requests) this.waiting.delete(request);
    const remaining =
      frequencyMhz === undefined ? this.radio.channels.map((each) => each.frequencyMhz) : [frequencyMhz];
    return { requests, frequencyMhz, remaining, startedMs: this.clock.nowMs(), silentOn: null };
  }

  private visitNext(sweep: Sweep): void {
    const { radio } = this;
    while (sweep.remaining.length > 0 && !radio.channelAt(sweep.remaining[0]!)?.allowed)
      sweep.remaining.shift();
    const channel = radio.channelAt(sweep.remaining[0] ?? null);
    if (!channel) return this.finish(sweep);
    if (!radio.isAway && channel.frequencyMhz !== radio.home.frequencyMhz) this.hooks.onAbsence(true);
    radio.visit(channel.frequencyMhz);
    if (mayInitiate(channel)) return this.probe(sweep, channel, PROBE_ROUNDS);
    sweep.silentOn = channel;
    this.alarm.set(PASSIVE_DWELL_MS + radio.card.latencyMs, () => this.leaveChannel(sweep));
  }

  private probe(sweep: Sweep, channel: RegulatedChannel, rounds: number): void {
    const { card } = this.radio;
    sweep.silentOn = null;
    for (const ssid of [...namesOf(sweep), ANY_SSID])
      this.radio.sendHere({
        type: 'probe-request',
        destination: BROADCAST_ADDRESS,
        source: card.address,
        bssid: BROADCAST_ADDRESS,
        elements: probeElements(ssid, phyOn(channel, card)),
      });
    this.alarm.set(PROBE_WAIT_MS + card.latencyMs, () =>
      rounds > 1 ? this.probe(sweep, channel, rounds - 1) : this.leaveChannel(sweep),
    );
  }

  private leaveChannel(sweep: Sweep): void {
    sweep.remaining.shift();
    sweep.silentOn = null;
    if (this.radio.home.bssid === null) return this.visitNext(sweep);
    this.goHome();
    this.alarm.set(HOME_DWELL_MS, () => this.visitNext(sweep));
  }

  private goHome(): void {
    const wasAway = this.radio.isAway;
    if (this.sweep) this.sweep.silentOn = null;
    this.radio.visit(null);
    if (wasAway) this.hooks.onAbsence(false);
  }

  private finish(sweep: Sweep): void {
    this.sweep = null;
    this.goHome();
    if (sweep.frequencyMhz === undefined) this.lastFullScanMs = sweep.startedMs;
    const cells = this.heardSince(sweep.startedMs);
    for (const { done } of sweep.requests) done(cells);
    this.hooks.onScanDone();
    this.startSoon();
  }
}

function namesOf({ requests }: Sweep): Buffer[] {
  const names = [...requests].flatMap(({ ssid }) => (ssid?.length ? [ssid] : []));
  return names.filter((name, index) => names.findIndex((other) => other.equals(name)) === index);
}
