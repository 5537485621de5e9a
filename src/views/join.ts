import type { JoinResult } from '../model/link.js';
import { printable, style } from './style.js';

export interface JoinReport {
  readonly interface: string;
  /** As text; a byte that is not printable UTF-8 is written `\xHH`. */
  readonly ssid: string;
  readonly ssidHex: string;
  readonly bssid: string;
  readonly frequencyMhz: number;
  readonly channel: number | null;
  /** What the link uses, which on a mixed network is the strongest that the card can. */
  readonly security: JoinResult['security'];
}

export interface LeaveReport {
  readonly interface: string;
  /** The network that was left; null if the interface was on none. */
  readonly ssid: string | null;
  readonly ssidHex: string | null;
}

export function joinText(report: JoinReport): string {
  const { ssid, bssid, channel, frequencyMhz, security } = report;
  const place = channel === null ? `${frequencyMhz} MHz` : `channel ${channel}`;
  const safety = security === 'WPA2' || security === 'WPA3' ? style.green : style.yellow;
  return `${printable(report.interface)} joined "${style.bold(ssid)}" (${safety(security)}, ${place}, ${bssid}).`;
}

export function leaveText({ interface: name, ssid }: LeaveReport): string {
  return ssid === null
    ? `${printable(name)} was on no network.`
    : `${printable(name)} left "${style.bold(ssid)}".`;
}
