import type { ChannelSurvey } from '../../model/link.js';
import type { WirelessDevice } from '../../model/wireless-device.js';
import { regulatedChannels } from '../../regulatory/channels.js';
import { findDomain, type CountryTable } from '../../regulatory/countries.js';
import type { RegulatedChannel } from '../../regulatory/domain.js';
import { busyPercentOf, ifKnown } from './link.js';

export interface ChannelReport extends RegulatedChannel {
  /** From the card's survey. */
  readonly noiseDbm: number | null;
  /** How much of the time the card found the channel busy. */
  readonly busyPercent: number | null;
  /** The radio is tuned to this channel. */
  readonly inUse: boolean;
}

export interface ChannelsReport {
  /** Whose rules apply; `00` is the world. Null if a legacy driver does not tell. */
  readonly country: string | null;
  /** Null with `--country`. */
  readonly interface: string | null;
  /** `radio`, `built-in`, or the path of a regulatory.db. */
  readonly source: string;
  /** YYYY-MM-DD: the release of the built-in table, or the day on which the file was last changed. */
  readonly date: string | null;
  readonly channels: readonly ChannelReport[];
}

export function countryChannelsReport(country: string, table: CountryTable): ChannelsReport {
  const domain = findDomain(country, table);
  const channels = regulatedChannels(domain).map((channel) => channelReport(channel, [], null));
  return { country: domain.country, interface: null, source: table.source, date: table.date, channels };
}

export async function radioChannelsReport(device: WirelessDevice): Promise<ChannelsReport> {
  const channels = await device.channels();
  const surveys = (await ifKnown(device.survey())) ?? [];
  const tunedMhz = (await ifKnown(device.status()))?.frequencyMhz ?? null;
  return {
    country: (await ifKnown(device.regulatoryDomain()))?.country ?? null,
    interface: device.name,
    source: 'radio',
    date: null,
    channels: channels
      .map((channel) => channelReport(channel, surveys, tunedMhz))
      .sort((a, b) => a.frequencyMhz - b.frequencyMhz),
  };
}

function channelReport(
  channel: RegulatedChannel,
  surveys: ChannelSurvey[],
  tunedMhz: number | null,
): ChannelReport {
  const survey = surveys.find(({ frequencyMhz }) => frequencyMhz === channel.frequencyMhz);
  return {
    ...channel,
    noiseDbm: survey?.noiseDbm ?? null,
    busyPercent: busyPercentOf(survey),
    inUse: channel.frequencyMhz === tunedMhz,
  };
}
