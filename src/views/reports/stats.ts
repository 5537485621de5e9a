import type { MacAddress } from '../../ieee80211/address.js';
import type { LinkStatistics } from '../../model/link.js';
import type { WirelessDevice } from '../../model/wireless-device.js';
import {
  busyPercentOf,
  ifKnown,
  nameReport,
  tuningReport,
  type NameReport,
  type TuningReport,
} from './link.js';

export interface StatsReport extends NameReport, TuningReport, Omit<LinkStatistics, 'discards' | 'legacy'> {
  readonly interface: string;
  /** When the sample was taken, in ISO 8601. */
  readonly time: string;
  readonly connected: boolean;
  readonly bssid: MacAddress | null;
  /** Signal less noise. */
  readonly snrDb: number | null;
  /** `channelBusyMs` as a share of `channelActiveMs`. */
  readonly busyPercent: number | null;
  /** How long the card has listened to the channel, and for how much of that it found it busy. */
  readonly channelActiveMs: number | null;
  readonly channelBusyMs: number | null;
  readonly txPowerDbm: number | null;
}

export async function statsReport(device: WirelessDevice): Promise<StatsReport> {
  const status = await device.status();
  const figures = await ifKnown(device.statistics());
  const survey = (await ifKnown(device.survey()))?.find(
    ({ frequencyMhz }) => frequencyMhz === status.frequencyMhz,
  );
  const signalDbm = figures?.signalDbm ?? null;
  const noiseDbm = figures?.noiseDbm ?? survey?.noiseDbm ?? null;
  return {
    interface: device.name,
    time: new Date().toISOString(),
    connected: status.connected,
    ...nameReport(status.ssid),
    bssid: status.bssid,
    ...tuningReport(status.frequencyMhz),
    signalDbm,
    signalPercent: figures?.signalPercent ?? null,
    noiseDbm,
    snrDb: signalDbm === null || noiseDbm === null ? null : signalDbm - noiseDbm,
    busyPercent: busyPercentOf(survey),
    channelActiveMs: survey?.activeMs ?? null,
    channelBusyMs: survey?.busyMs ?? null,
    txPowerDbm: status.txPowerDbm,
    rxBitRateMbps: figures?.rxBitRateMbps ?? null,
    txBitRateMbps: figures?.txBitRateMbps ?? null,
    connectedSeconds: figures?.connectedSeconds ?? null,
    rxPackets: figures?.rxPackets ?? null,
    rxBytes: figures?.rxBytes ?? null,
    txPackets: figures?.txPackets ?? null,
    txBytes: figures?.txBytes ?? null,
    txRetries: figures?.txRetries ?? null,
    txFailed: figures?.txFailed ?? null,
    missedBeacons: figures?.missedBeacons ?? null,
    rxDrops: figures?.rxDrops ?? {},
    txDrops: figures?.txDrops ?? {},
  };
}
