import { buildChannelSwitch, type ChannelSwitch } from '../../../ieee80211/action-frame.js';
import { buildCountry, subbandsOf } from '../../../ieee80211/country-element.js';
import { ElementId, buildElement, parseElements } from '../../../ieee80211/elements.js';
import { buildHtOperation } from '../../../ieee80211/ht-elements.js';
import { CapabilityBit, type Beacon } from '../../../ieee80211/management-frame.js';
import { DEFAULT_EDCA, buildWmmParameters } from '../../../ieee80211/wmm-element.js';
import type { RegulatedChannel } from '../../../regulatory/domain.js';
import type { AccessPolicy } from '../../rsn/access-policy.js';
import { ErpBit, HT_CAPABILITIES, rateElements, type Phy } from '../phy.js';
import type { Radio } from '../radio.js';
import type { MasterRole } from '../roles.js';

/** What an access point says of itself, in the order of IEEE 802.11-2020, table 9-32. */
export class Advertisement {
  /** An 802.11b station has joined, which cannot hear OFDM. */
  hasLegacyStation = false;
  channelSwitch: ChannelSwitch | null = null;

  constructor(
    private readonly role: MasterRole,
    private readonly phy: Phy,
    private readonly policy: AccessPolicy | null,
    private readonly radio: Radio,
    public channel: RegulatedChannel,
  ) {}

  get capability(): number {
    const { role, channel } = this;
    return (
      CapabilityBit.ess |
      (role.security.kind === 'open' ? 0 : CapabilityBit.privacy) |
      (this.managesSpectrum ? CapabilityBit.spectrumManagement : 0) |
      (channel.band === '2.4' && this.hasOfdm && !this.hasLegacyStation ? CapabilityBit.shortSlotTime : 0)
    );
  }

  /** `trafficMap` is the TIM element, which only beacons have. */
  elements(type: Beacon['type'], trafficMap: Buffer): Buffer {
    const { role, phy, channel, channelSwitch } = this;
    const isBeacon = type === 'beacon';
    const [rates, extendedRates] = rateElements(phy, 'bss');
    const erp = this.hasLegacyStation ? ErpBit.nonErpPresent | ErpBit.useProtection : 0;
    return concat(
      buildElement(ElementId.ssid, isBeacon && role.hidden ? [] : role.ssid),
      rates,
      channel.band === '2.4' && buildElement(ElementId.dsssParameters, [channel.channel]),
      isBeacon && trafficMap,
      this.country(),
      this.managesSpectrum && buildElement(ElementId.powerConstraint, [role.powerConstraintDb ?? 0]),
      channelSwitch && buildChannelSwitch(channelSwitch),
      channel.band === '2.4' && this.hasOfdm && buildElement(ElementId.erp, [erp]),
      extendedRates,
      this.security(ElementId.rsn),
      phy.ht && HT_CAPABILITIES,
      phy.ht && buildHtOperation(channel.channel),
      this.security(ElementId.rsnExtension),
      this.security(ElementId.vendor),
      phy.wmm && buildWmmParameters(DEFAULT_EDCA),
    );
  }

  /** For an association response: only what the station has too. */
  responseElements({ qos, ht }: { readonly qos: boolean; readonly ht: boolean }): Buffer {
    return concat(
      ...rateElements(this.phy, 'bss'),
      ht && HT_CAPABILITIES,
      ht && buildHtOperation(this.channel.channel),
      qos && buildWmmParameters(DEFAULT_EDCA),
    );
  }

  private get hasOfdm(): boolean {
    return this.phy.rates.some(({ phy }) => phy === 'ofdm');
  }

  private get managesSpectrum(): boolean {
    return this.role.powerConstraintDb !== undefined || this.channel.band === '5';
  }

  private security(id: number): Buffer | undefined {
    return this.policy
      ? parseElements(this.policy.elements).find((element) => element.id === id)?.bytes
      : undefined;
  }

  /** The world domain, and the kernel's blends of two, are no countries. */
  private country(): Buffer | null {
    const { country } = this.radio.domain;
    if (!/^[A-Z]{2}$/.test(country)) return null;
    const channels = this.radio.channels.flatMap(({ band, channel, maxPowerDbm }) =>
      band === this.channel.band && maxPowerDbm !== null ? [{ channel, maxPowerDbm }] : [],
    );
    return buildCountry({ country, environment: 'any', subbands: subbandsOf(channels) });
  }
}

function concat(...parts: (Buffer | false | null | undefined)[]): Buffer {
  return Buffer.concat(parts.flatMap((part) => (part ? [part] : [])));
}
