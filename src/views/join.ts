import type { JoinResult } from '../model/link.js';
import { channelPhrase } from './phrases.js';
import type { NameReport, TuningReport } from './reports/link.js';
import { printable, style } from './style.js';

export interface JoinReport extends NameReport, TuningReport {
  readonly interface: string;
  readonly bssid: string;
  /** What the link uses, which on a mixed network is the strongest that the card can. */
  readonly security: JoinResult['security'];
}

/** The name is that of the network that was left, and null if the interface was on none. */
export interface LeaveReport extends NameReport {
  readonly interface: string;
}

export function joinText(report: JoinReport): string {
  const { ssid, bssid, security } = report;
  const safety = security === 'WPA2' || security === 'WPA3' ? style.green : style.yellow;
  const details = `${safety(security)}, channel ${channelPhrase(report) ?? 'unknown'}, access point ${bssid}`;
  return `${printable(report.interface)} joined "${style.bold(ssid)}": ${details}`;
}

export function leaveText({ interface: name, ssid }: LeaveReport): string {
  return ssid === null
    ? `${printable(name)} was on no network`
    : `${printable(name)} left "${style.bold(ssid)}"`;
}
