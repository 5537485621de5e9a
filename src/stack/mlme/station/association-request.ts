import { ElementId, buildElement, type Element } from '../../../ieee80211/elements.js';
import { subbandsOf } from '../../../ieee80211/country-element.js';
import { CapabilityBit, type AssociationRequest } from '../../../ieee80211/management-frame.js';
import { buildWmmInformation } from '../../../ieee80211/wmm-element.js';
import { HT_CAPABILITIES, commonPhy, rateElements, type Phy } from '../phy.js';
import type { Radio } from '../radio.js';
import type { Target } from './target.js';

/** In beacon intervals. It only matters to a station that sleeps. */
const LISTEN_INTERVAL = 10;
const MIN_POWER_DBM = 0;

/** Offers no more than the access point has, which some take amiss (IEEE 802.11-2020, 9.3.3.5). */
export function associationRequest(
  { bss, ssid, security, channel }: Target,
  advertised: readonly Element[],
  phy: Phy,
  radio: Radio,
): Omit<AssociationRequest, 'currentAp'> {
  const { legacyRates, qos, maxAmsduLength } = commonPhy(phy, advertised);
  const spectrum = bss.capability & CapabilityBit.spectrumManagement;
  const terms = 'terms' in security ? security.terms : null;
  const elements = [
    buildElement(ElementId.ssid, ssid),
    ...rateElements({ ...phy, rates: legacyRates.length > 0 ? legacyRates : phy.rates }, 'station'),
    ...(spectrum ? spectrumElements(radio, channel.band) : []),
    ...(terms?.protocol === 'RSN' ? [terms.stationElements] : []),
    ...(maxAmsduLength > 0 ? [HT_CAPABILITIES] : []),
    ...(terms?.protocol === 'WPA' ? [terms.stationElements] : []),
    ...(qos ? [buildWmmInformation()] : []),
  ];
  return {
    type: 'association-request',
    capability:
      CapabilityBit.ess |
      spectrum |
      (security.type === 'open' ? 0 : CapabilityBit.privacy) |
      (channel.band === '2.4' ? CapabilityBit.shortSlotTime : 0),
    listenInterval: LISTEN_INTERVAL,
    elements: Buffer.concat(elements),
  };
}

/** What 802.11h asks of a station: its range of power, and its channels (9.4.2.14 and 9.4.2.17). */
function spectrumElements({ card, channels }: Radio, band: Target['channel']['band']): Buffer[] {
  const usable = channels.filter((channel) => channel.allowed && channel.band === band);
  const runs = subbandsOf(usable.map(({ channel }) => ({ channel, maxPowerDbm: card.maxPowerDbm })));
  return [
    buildElement(ElementId.powerCapability, [MIN_POWER_DBM, card.maxPowerDbm]),
    buildElement(
      ElementId.supportedChannels,
      runs.flatMap(({ firstChannel, channelCount }) => [firstChannel, channelCount]),
    ),
  ];
}
