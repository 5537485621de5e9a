import type { LinkStatus } from '../../model/link.js';
import type { BackendName, WirelessDevice } from '../../model/wireless-device.js';
import { ifKnown, nameReport, reportEach, tuningReport, type NameReport, type TuningReport } from './link.js';

export interface InterfaceReport extends Omit<LinkStatus, 'ssid' | 'frequencyMhz'>, NameReport, TuningReport {
  readonly name: string;
  /** `soft` is iwkit's own stack, on simulated air or attached to a card. */
  readonly backend: BackendName;
  readonly signalDbm: number | null;
  /** From a card that reports strength on a scale of its own. */
  readonly signalPercent: number | null;
  readonly txBitRateMbps: number | null;
}

export interface StatusReport {
  readonly interfaces: readonly InterfaceReport[];
}

export async function statusReport(devices: readonly WirelessDevice[]): Promise<StatusReport> {
  return { interfaces: await reportEach(devices, interfaceReport) };
}

async function interfaceReport(device: WirelessDevice): Promise<InterfaceReport> {
  const status = await device.status();
  const statistics = status.connected ? await ifKnown(device.statistics()) : null;
  const { mode, up, blocked, connected, bssid, widthMhz, txPowerDbm, address, radio, driver, work } = status;
  return {
    name: device.name,
    backend: device.backend,
    mode,
    up,
    blocked,
    connected,
    ...nameReport(status.ssid),
    bssid,
    ...tuningReport(status.frequencyMhz),
    widthMhz,
    signalDbm: statistics?.signalDbm ?? null,
    signalPercent: statistics?.signalPercent ?? null,
    txBitRateMbps: statistics?.txBitRateMbps ?? null,
    txPowerDbm,
    address,
    radio,
    driver,
    work,
  };
}
