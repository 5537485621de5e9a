import { standardChannels, type Channel } from '../ieee80211/channel.js';
import type { RegulatedChannel, RegulatoryDomain, RegulatoryRule } from './domain.js';

const CHANNEL_WIDTH_MHZ = 20;

/** What a domain says of each channel; by default, of all 20 MHz channels of the 2.4, 5 and 6 GHz bands. */
export function regulatedChannels(
  domain: RegulatoryDomain,
  channels: readonly Channel[] = standardChannels(),
): RegulatedChannel[] {
  return channels.map((channel) => regulateChannel(domain, channel));
}

/** As in Linux, a channel that straddles two adjoining rules is allowed under the stricter of their terms. */
export function regulateChannel(
  domain: RegulatoryDomain,
  { band, channel, frequencyMhz }: Channel,
): RegulatedChannel {
  const rules = rulesCovering(
    domain,
    frequencyMhz - CHANNEL_WIDTH_MHZ / 2,
    frequencyMhz + CHANNEL_WIDTH_MHZ / 2,
  );
  const allowed = rules.length > 0;
  return {
    band,
    channel,
    frequencyMhz,
    allowed,
    // Radios set their power in whole dBm, and must not round up.
    maxPowerDbm: allowed ? Math.floor(Math.min(...rules.map((rule) => rule.maxPowerDbm))) : null,
    radar: rules.some((rule) => rule.radar),
    noIr: rules.some((rule) => rule.noIr),
  };
}

/** The one rule that holds the range, or else the two that hold it together; otherwise none. */
function rulesCovering({ rules }: RegulatoryDomain, lowMhz: number, highMhz: number): RegulatoryRule[] {
  const whole = rules.find((rule) => rule.startMhz <= lowMhz && highMhz <= rule.endMhz);
  if (whole) return [whole];
  const lower = rules.find((rule) => rule.startMhz <= lowMhz && lowMhz < rule.endMhz);
  const upper = rules.find((rule) => rule.startMhz === lower?.endMhz && highMhz <= rule.endMhz);
  return lower && upper ? [lower, upper] : [];
}
