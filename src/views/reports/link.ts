/** The parts that several reports share. */
import { isIwkitError } from '../../common/errors.js';
import { bandOf, channelNumber, type Band } from '../../ieee80211/channel.js';
import { ssidText } from '../../ieee80211/ssid.js';
import type { ChannelSurvey } from '../../model/link.js';
import type { WirelessDevice } from '../../model/wireless-device.js';

export interface NameReport {
  /** The network's name. Bytes that are not printable UTF-8 read `\xHH`. */
  readonly ssid: string | null;
  /** The exact bytes of the name. */
  readonly ssidHex: string | null;
}

export interface TuningReport {
  readonly frequencyMhz: number | null;
  /** In GHz. */
  readonly band: Band | null;
  readonly channel: number | null;
}

export function nameReport(ssid: Buffer | null): NameReport {
  return { ssid: ssid && ssidText(ssid), ssidHex: ssid && ssid.toString('hex') };
}

export function tuningReport(frequencyMhz: number | null): TuningReport {
  if (frequencyMhz === null) return { frequencyMhz, band: null, channel: null };
  return { frequencyMhz, band: bandOf(frequencyMhz), channel: channelNumber(frequencyMhz) };
}

export function busyPercentOf(survey: Pick<ChannelSurvey, 'activeMs' | 'busyMs'> | undefined): number | null {
  if (!survey?.activeMs || survey.busyMs === null) return null;
  return Math.min(Math.round((100 * survey.busyMs) / survey.activeMs), 100);
}

/** The answer to a query that a report can do without; null if the card cannot or will not give it. */
export async function ifKnown<Answer>(query: Promise<Answer>): Promise<Answer | null> {
  try {
    return await query;
  } catch (error) {
    if (isIwkitError(error) && !isIwkitError(error, 'device-gone', 'no-such-device', 'service-failed'))
      return null;
    throw error;
  }
}

/** A report per interface. One of several that vanishes meanwhile is left out. */
export async function reportEach<Report>(
  devices: readonly WirelessDevice[],
  reportOf: (device: WirelessDevice) => Promise<Report>,
): Promise<Report[]> {
  const reports: Report[] = [];
  for (const device of devices) {
    try {
      reports.push(await reportOf(device));
    } catch (error) {
      if (devices.length === 1 || !isIwkitError(error, 'device-gone')) throw error;
    }
  }
  return reports;
}
