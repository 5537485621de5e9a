import { standardChannels, type Channel } from '../../ieee80211/channel.js';
import type { RegulatedChannel } from '../../regulatory/domain.js';

/** What the count needs to know of a network. */
interface Occupant {
  readonly frequencyMhz: number | null;
  readonly centerMhz: number | null;
  readonly widthMhz: number;
  readonly signalDbm: number | null;
}

export interface ChannelCrowding extends Channel {
  /** Networks whose primary channel this is. */
  readonly networks: number;
  /** Networks on other channels that reach into this one. */
  readonly overlapping: number;
  /** The loudest of both kinds. */
  readonly strongestDbm: number | null;
  /** Of the channels of its band on which a network could start at once, this one hears least of the others. */
  readonly quietest: boolean;
}

const CHANNEL_WIDTH_MHZ = 20;
/** At 2.4 GHz only these keep clear of each other, and a network between them disturbs two. */
const SEPARATE_CHANNELS = [1, 6, 11];
/** Stands in for an unknown signal, so that such a network still counts. */
const FAINT_DBM = -90;

/**
 * How full each channel is, in every band in which a network was heard. `rules` are the radio's channels;
 * without them nothing says where a network may start, so the quietest is named only at 2.4 GHz.
 */
export function crowdingOf(
  networks: readonly Occupant[],
  rules: readonly RegulatedChannel[] | null,
): ChannelCrowding[] {
  const isOccupied = ({ frequencyMhz }: Channel): boolean =>
    networks.some((network) => network.frequencyMhz === frequencyMhz);
  const bands = new Set(
    standardChannels()
      .filter(isOccupied)
      .map(({ band }) => band),
  );
  const ruleOf = (channel: Channel): RegulatedChannel | undefined =>
    rules?.find(({ frequencyMhz }) => frequencyMhz === channel.frequencyMhz);
  const isOpen = (channel: Channel): boolean => {
    const rule = ruleOf(channel);
    const mayStart = rules ? rule?.allowed === true && !rule.noIr && !rule.radar : channel.band === '2.4';
    return mayStart && (channel.band !== '2.4' || SEPARATE_CHANNELS.includes(channel.channel));
  };

  const channels = standardChannels()
    .filter(
      (channel) => bands.has(channel.band) && (!rules || ruleOf(channel)?.allowed || isOccupied(channel)),
    )
    .map((channel) => ({ channel, ...heardOn(channel, networks) }));
  const byQuiet = channels
    .filter(({ channel }) => isOpen(channel))
    .sort((a, b) => a.milliwatts - b.milliwatts);
  return channels.map(({ channel, counts }) => ({
    ...channel,
    ...counts,
    quietest: byQuiet.find((candidate) => candidate.channel.band === channel.band)?.channel === channel,
  }));
}

function heardOn(
  { frequencyMhz }: Channel,
  networks: readonly Occupant[],
): { milliwatts: number; counts: Pick<ChannelCrowding, 'networks' | 'overlapping' | 'strongestDbm'> } {
  const heard = networks.filter(
    ({ centerMhz, widthMhz }) =>
      centerMhz !== null && Math.abs(centerMhz - frequencyMhz) < (widthMhz + CHANNEL_WIDTH_MHZ) / 2,
  );
  const own = heard.filter((network) => network.frequencyMhz === frequencyMhz).length;
  const signals = heard.flatMap(({ signalDbm }) => signalDbm ?? []);
  return {
    milliwatts: heard.reduce((sum, { signalDbm }) => sum + 10 ** ((signalDbm ?? FAINT_DBM) / 10), 0),
    counts: {
      networks: own,
      overlapping: heard.length - own,
      strongestDbm: signals.length > 0 ? signals.reduce((a, b) => Math.max(a, b)) : null,
    },
  };
}
