/** Rates, WMM and HT: what one end offers, and what two ends then have in common. */
import type { Channel } from '../../ieee80211/channel.js';
import { ElementId, buildElement, type Element } from '../../ieee80211/elements.js';
import { SHORT_AMSDU_LENGTH, buildHtCapabilities, findHtCapabilities } from '../../ieee80211/ht-elements.js';
import {
  DSSS_RATES,
  HT_RATES,
  OFDM_RATES,
  buildRateSet,
  findRateSet,
  type Rate,
} from '../../ieee80211/rates.js';
import type { CipherName } from '../../ieee80211/suites.js';
import { findWmm } from '../../ieee80211/wmm-element.js';
import type { RadioCard } from '../radio-card.js';
import type { Generation } from './roles.js';

export interface Phy {
  /** Those of 802.11a, b and g. */
  readonly rates: readonly Rate[];
  /** The ones that every station of its kind has. */
  readonly basicRates: readonly Rate[];
  readonly wmm: boolean;
  readonly ht: boolean;
}

export interface CommonPhy {
  /** What rate control chooses from. Empty if the two cannot talk. */
  readonly rates: readonly Rate[];
  /** Those of 802.11a, b and g, any of which can be asked for by name. */
  readonly legacyRates: readonly Rate[];
  readonly qos: boolean;
  /** 0 without HT. */
  readonly maxAmsduLength: number;
}

const MANDATORY_OFDM_RATES = OFDM_RATES.filter(({ mbps }) => [6, 12, 24].includes(mbps));
/** Japan allows this channel for 802.11b alone. */
const DSSS_ONLY_CHANNEL = 14;

export function phyOn({ band, channel }: Channel, card: RadioCard, wanted: Generation = 'n'): Phy {
  const hasDsss = band === '2.4';
  const generation = hasDsss && channel === DSSS_ONLY_CHANNEL ? 'b' : wanted;
  return {
    rates: [...(hasDsss ? DSSS_RATES : []), ...(hasDsss && generation === 'b' ? [] : OFDM_RATES)],
    basicRates: hasDsss ? DSSS_RATES : MANDATORY_OFDM_RATES,
    wmm: generation === 'e' || generation === 'n',
    ht: generation === 'n' && card.ht,
  };
}

/** 802.11n forbids WEP and TKIP (IEEE 802.11-2020, 12.2.5). */
export function allowsHt(cipher: CipherName | 'WEP' | null): boolean {
  return cipher !== 'WEP' && cipher !== 'TKIP';
}

export function commonPhy(own: Phy, peerElements: readonly Element[]): CommonPhy {
  const { supportedMbps } = findRateSet(peerElements);
  const legacy = own.rates.filter(({ mbps }) => supportedMbps.includes(mbps));
  const qos = own.wmm && findWmm(peerElements) !== null;
  const ht = own.ht && qos ? findHtCapabilities(peerElements) : null;
  if (!ht?.rates.length) return { rates: legacy, legacyRates: legacy, qos, maxAmsduLength: 0 };
  // HT takes the place of OFDM; 802.11b's slowest rates still reach further.
  const farther = legacy.filter(
    ({ mbps, phy }) => phy === 'dsss' && ht.rates.every((rate) => mbps < rate.mbps),
  );
  return { rates: [...farther, ...ht.rates], legacyRates: legacy, qos, maxAmsduLength: SHORT_AMSDU_LENGTH };
}

/** The Supported Rates and Extended Supported Rates elements. Only a BSS marks its basic rates. */
export function rateElements({ rates, basicRates }: Phy, of: 'bss' | 'station'): [Buffer, Buffer] {
  return buildRateSet({
    supportedMbps: rates.map(({ mbps }) => mbps),
    basicMbps: of === 'bss' ? basicRates.map(({ mbps }) => mbps) : [],
    selectors: [],
  });
}

export const HT_CAPABILITIES = buildHtCapabilities({ rates: HT_RATES, maxAmsduLength: SHORT_AMSDU_LENGTH });

/** The body of a probe request. An empty name asks every network. */
export function probeElements(ssid: Buffer, phy: Phy): Buffer {
  return Buffer.concat([
    buildElement(ElementId.ssid, ssid),
    ...rateElements(phy, 'station'),
    ...(phy.ht ? [HT_CAPABILITIES] : []),
  ]);
}

/** Bits of the ERP element (9.4.2.11). */
export const ErpBit = { nonErpPresent: 0x01, useProtection: 0x02 } as const;
