import type { MacAddress } from '../../ieee80211/address.js';
import { describeNetwork, type NetworkDescription } from '../../ieee80211/describe-network.js';
import type { Bss } from '../../model/scan.js';
import type { ChannelCrowding } from './crowding.js';
import { nameReport, tuningReport, type TuningReport } from './link.js';

export interface NetworkReport extends Omit<NetworkDescription, 'ssid'>, TuningReport {
  readonly bssid: MacAddress;
  /** Empty if the network hides it. Bytes that are not printable UTF-8 read `\xHH`. */
  readonly ssid: string;
  /** The exact bytes of the name. */
  readonly ssidHex: string;
  readonly signalDbm: number | null;
  /** From a card that reports strength on a scale of its own. */
  readonly signalPercent: number | null;
  /** The interface is connected to this access point. */
  readonly joined: boolean;
  /** How long ago it was last heard. */
  readonly ageMs: number | null;
}

export interface ScanReport {
  /** Null with `--file`. */
  readonly interface: string | null;
  /** No scan was made, and these are the networks that the card remembers. */
  readonly cached: boolean;
  /** The strongest first. */
  readonly networks: readonly NetworkReport[];
  /** Only with `--chart`. */
  readonly crowding?: readonly ChannelCrowding[];
}

export function networkReports(cells: readonly Bss[]): NetworkReport[] {
  const strength = ({ signalDbm, signalPercent }: NetworkReport): number =>
    signalDbm ?? signalPercent ?? Number.MIN_SAFE_INTEGER;
  return cells.map(networkReport).sort((a, b) => strength(b) - strength(a) || (a.bssid < b.bssid ? -1 : 1));
}

function networkReport(cell: Bss): NetworkReport {
  const { ssid, hidden, ...description } = describeNetwork(cell);
  const name = nameReport(ssid);
  return {
    bssid: cell.bssid,
    ssid: hidden ? '' : (name.ssid ?? ''),
    ssidHex: name.ssidHex ?? '',
    hidden,
    signalDbm: cell.signalDbm,
    signalPercent: cell.signalPercent,
    ...tuningReport(cell.frequencyMhz),
    ...description,
    joined: cell.joined,
    ageMs: cell.ageMs,
  };
}
