import { Alarm } from '../../common/clock.js';
import { IwkitError } from '../../common/errors.js';
import { BROADCAST_ADDRESS, type MacAddress } from '../../ieee80211/address.js';
import { ElementId, findElement, parseElements } from '../../ieee80211/elements.js';
import {
  TU_MS,
  type Beacon,
  type ManagementFrame,
  type ProbeRequest,
} from '../../ieee80211/management-frame.js';
import type { MlmeContext } from './machine.js';

export interface BeaconPlan {
  readonly bssid: MacAddress;
  readonly ssid: Buffer;
  readonly hidden: boolean;
  readonly intervalTu: number;
  /** What follows the SSID. It is asked again only after `refresh`. */
  readonly content: (type: Beacon['type']) => Pick<Beacon, 'capability' | 'elements'>;
  /** Runs at each beacon time, and calls `send` if there is to be a beacon. */
  readonly onTime?: (send: () => void) => void;
}

export const DEFAULT_BEACON_INTERVAL_TU = 100;
const NO_NAME = Buffer.alloc(0);
const INTERVAL_RANGE_TU = { min: 10, max: 10_000 } as const;

export function isUsableInterval(intervalTu: number): boolean {
  return (
    Number.isInteger(intervalTu) && intervalTu >= INTERVAL_RANGE_TU.min && intervalTu <= INTERVAL_RANGE_TU.max
  );
}

/** The voice and the clock of a BSS: beacons, probe responses, and the TSF timer (IEEE 802.11-2020, 11.1). */
export class Beaconer {
  private readonly alarm: Alarm;
  private readonly intervalMs: number;
  private contents: Partial<Record<Beacon['type'], ReturnType<BeaconPlan['content']>>> = {};
  /** The TSF timer, less our own clock. */
  private offsetUs: bigint;

  constructor(
    private readonly context: MlmeContext,
    private readonly plan: BeaconPlan,
  ) {
    if (!isUsableInterval(plan.intervalTu))
      throw new IwkitError(
        'invalid-argument',
        `A beacon interval is ${INTERVAL_RANGE_TU.min} to ${INTERVAL_RANGE_TU.max} TU.`,
      );
    this.alarm = new Alarm(context.clock);
    this.intervalMs = plan.intervalTu * TU_MS;
    // All networks of one process then beacon together, and wake it once.
    this.offsetUs = -microseconds(Math.floor(context.clock.nowMs() / this.intervalMs) * this.intervalMs);
  }

  get tsfUs(): bigint {
    return microseconds(this.context.clock.nowMs()) + this.offsetUs;
  }

  set tsfUs(tsfUs: bigint) {
    this.offsetUs += tsfUs - this.tsfUs;
  }

  start(): void {
    this.beacon(Math.floor(this.context.clock.nowMs() / this.intervalMs));
  }

  stop(): void {
    this.alarm.clear();
  }

  /** What the BSS advertises has changed. */
  refresh(): void {
    this.contents = {};
  }

  answer(probe: ManagementFrame<ProbeRequest>): void {
    const { bssid, ssid } = this.plan;
    if (this.context.radio.isAway || (probe.bssid !== BROADCAST_ADDRESS && probe.bssid !== bssid)) return;
    const asked = findElement(parseElements(probe.elements), ElementId.ssid)?.body;
    // A hidden network tells anybody that it is there, as its beacons do, and its name only who knows it.
    if (asked?.length === 0 || asked?.equals(ssid))
      this.send('probe-response', probe.source, asked.length > 0);
  }

  /** Counts beacons, so that a timer that fires a little early cannot send the same one twice. */
  private beacon(count: number): void {
    const nowMs = this.context.clock.nowMs();
    const next = Math.max(count, Math.floor(nowMs / this.intervalMs)) + 1;
    this.alarm.set(next * this.intervalMs - nowMs, () => this.beacon(next));
    if (this.plan.onTime) this.plan.onTime(this.sendBeacon);
    else this.sendBeacon();
  }

  private readonly sendBeacon = (): void => {
    const { isAway, card } = this.context.radio;
    if (!isAway && !card.isAlone?.()) this.send('beacon', BROADCAST_ADDRESS);
  };

  private send(type: Beacon['type'], destination: MacAddress, askedByName = false): void {
    const { bssid, ssid, hidden, intervalTu, content } = this.plan;
    const { capability, elements } = (this.contents[type] ??= content(type));
    const name = hidden && !askedByName ? NO_NAME : ssid;
    this.context.radio.send({
      type,
      destination,
      source: this.context.address,
      bssid,
      timestampUs: this.tsfUs,
      beaconIntervalTu: intervalTu,
      capability,
      elements: Buffer.concat([Buffer.of(ElementId.ssid, name.length), name, elements]),
    });
  }
}

function microseconds(timeMs: number): bigint {
  return BigInt(Math.round(timeMs * 1000));
}
