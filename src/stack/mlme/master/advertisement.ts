import { IwkitError } from '../../../common/errors.js';
import { buildChannelSwitch, type ChannelSwitch } from '../../../ieee80211/action-frame.js';
import { buildCountry, subbandsOf } from '../../../ieee80211/country-element.js';
import { ElementId, buildElement, findElement, parseElements } from '../../../ieee80211/elements.js';
import { buildHtOperation } from '../../../ieee80211/ht-elements.js';
import { CapabilityBit } from '../../../ieee80211/management-frame.js';
import type { Rate } from '../../../ieee80211/rates.js';
import { DEFAULT_EDCA, buildWmmParameters } from '../../../ieee80211/wmm-element.js';
import type { RegulatedChannel } from '../../../regulatory/domain.js';
import type { AccessPolicy } from '../../rsn/access-policy.js';
import { policyOf } from '../keys.js';
import { ErpBit, HT_CAPABILITIES, allowsHt, phyOn, rateElements, type CommonPhy, type Phy } from '../phy.js';
import { mayInitiate, type Radio } from '../radio.js';
import type { MasterRole, OfferedSecurity } from '../roles.js';
import type { Offer } from './admission.js';

/** Beacons that announce a channel switch before it is made. */
const SWITCH_COUNT = 5;

/** What an access point says of itself: its offer, its channel, and where it is about to move. */
export class Advertisement implements Offer {
  readonly ssid: Buffer;
  readonly phy: Phy;
  readonly policy: AccessPolicy | null;
  channel: RegulatedChannel;
  /** An 802.11b station has joined, which cannot hear OFDM. */
  hasLegacyStation = false;

  private move: (ChannelSwitch & { readonly frequencyMhz: number }) | null = null;

  /** Throws if the channel or the security cannot be. */
  constructor(
    private readonly role: MasterRole,
    private readonly radio: Radio,
  ) {
    this.ssid = role.ssid;
    this.channel = radio.permit(role.frequencyMhz, 'initiate');
    const phy = phyOn(this.channel, radio.card, role.generation);
    this.phy = { ...phy, ht: phy.ht && suitsHt(role.security) };
    this.policy = policyOf(role.ssid, role.security);
  }

  get capability(): number {
    return (
      CapabilityBit.ess |
      (this.role.security.kind === 'open' ? 0 : CapabilityBit.privacy) |
      (this.managesSpectrum ? CapabilityBit.spectrumManagement : 0) |
      (this.isErp && !this.hasLegacyStation ? CapabilityBit.shortSlotTime : 0)
    );
  }

  /** What follows the SSID, in the order of IEEE 802.11-2020, table 9-32. Only beacons have a `tim`. */
  elements(tim: Buffer | null): Buffer {
    const { role, phy, channel, move } = this;
    const [rates, extendedRates] = rateElements(phy, 'bss');
    const security = this.policy ? parseElements(this.policy.elements) : [];
    const erp = this.hasLegacyStation ? ErpBit.nonErpPresent | ErpBit.useProtection : 0;
    return concat(
      rates,
      channel.band === '2.4' && buildElement(ElementId.dsssParameters, [channel.channel]),
      tim,
      this.country(),
      this.managesSpectrum && buildElement(ElementId.powerConstraint, [role.powerConstraintDb ?? 0]),
      move && buildChannelSwitch(move),
      this.isErp && buildElement(ElementId.erp, [erp]),
      extendedRates,
      findElement(security, ElementId.rsn)?.bytes,
      phy.ht && HT_CAPABILITIES,
      phy.ht && buildHtOperation(channel.channel),
      findElement(security, ElementId.rsnExtension)?.bytes,
      findElement(security, ElementId.vendor)?.bytes,
      phy.wmm && buildWmmParameters(DEFAULT_EDCA),
    );
  }

  /** For an association response: beyond the rates, only what the station has too. */
  responseElements(common: CommonPhy | null): Buffer {
    const ht = common !== null && common.maxAmsduLength > 0;
    return concat(
      ...rateElements(this.phy, 'bss'),
      ht && HT_CAPABILITIES,
      ht && buildHtOperation(this.channel.channel),
      common?.qos && buildWmmParameters(DEFAULT_EDCA),
    );
  }

  noteStations(rateSets: readonly (readonly Rate[])[]): void {
    this.hasLegacyStation = this.isErp && rateSets.some((rates) => !hasOfdm(rates));
  }

  /** IEEE 802.11-2020, 11.8.8.2. */
  announceSwitch(frequencyMhz: number): ChannelSwitch {
    const { radio, role } = this;
    const next = radio.permit(frequencyMhz, 'initiate');
    if (phyOn(next, radio.card, role.generation).rates.length !== this.phy.rates.length)
      throw new IwkitError(
        'invalid-argument',
        'A network can only switch to a channel with the same rates, in its own band.',
      );
    this.move = { frequencyMhz, channel: next.channel, count: SWITCH_COUNT + 1, quiet: false };
    return this.move;
  }

  /** Call it before each beacon. Returns whether the elements, and perhaps the channel, have changed. */
  countDown(): boolean {
    const { move } = this;
    if (!move) return false;
    this.move = move.count > 1 ? { ...move, count: move.count - 1 } : null;
    // The country may have changed since the announcement.
    const next = this.move ? undefined : this.radio.channelAt(move.frequencyMhz);
    if (next && mayInitiate(next)) this.channel = next;
    return true;
  }

  /** 802.11g: OFDM in the band of 802.11b. */
  private get isErp(): boolean {
    return this.channel.band === '2.4' && hasOfdm(this.phy.rates);
  }

  private get managesSpectrum(): boolean {
    return this.role.powerConstraintDb !== undefined || this.channel.band === '5';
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

function hasOfdm(rates: readonly Rate[]): boolean {
  return rates.some(({ phy }) => phy !== 'dsss');
}

function suitsHt(security: OfferedSecurity): boolean {
  if (security.kind === 'open' || security.kind === 'wep') return security.kind === 'open';
  return security.pairwiseCiphers?.some(allowsHt) ?? security.kind !== 'wpa';
}

function concat(...parts: (Buffer | false | null | undefined)[]): Buffer {
  return Buffer.concat(parts.flatMap((part) => (part ? [part] : [])));
}
