import { ElementId, buildElement, type Element } from './elements.js';

/** One way to modulate a frame on a 20 MHz channel. Rates are compared by identity. */
export interface Rate {
  readonly mbps: number;
  /** 802.11b, 802.11a and g, or 802.11n. */
  readonly phy: 'dsss' | 'ofdm' | 'ht';
  readonly mcs: number | null;
}

const legacy = (phy: Rate['phy'], speeds: number[]): Rate[] =>
  speeds.map((mbps) => ({ mbps, phy, mcs: null }));

export const DSSS_RATES: readonly Rate[] = legacy('dsss', [1, 2, 5.5, 11]);
export const OFDM_RATES: readonly Rate[] = legacy('ofdm', [6, 9, 12, 18, 24, 36, 48, 54]);
/** MCS 0 to 7: one stream, long guard interval (IEEE 802.11-2020, table 19-27). */
export const HT_RATES: readonly Rate[] = [6.5, 13, 19.5, 26, 39, 52, 58.5, 65].map((mbps, mcs) => ({
  mbps,
  phy: 'ht',
  mcs,
}));

/** The Supported Rates and Extended Supported Rates elements together (9.4.2.3). */
export interface RateSet {
  readonly supportedMbps: readonly number[];
  /** What every member of the BSS must be able to receive. */
  readonly basicMbps: readonly number[];
  /** Features that members must have, which are listed among the rates. */
  readonly selectors: readonly number[];
}

/** The values from here on are BSS membership selectors (table 9-78). */
const LOWEST_SELECTOR = 121;
const BASIC = 0x80;
const UNITS_PER_MBPS = 2;
const RATES_IN_FIRST_ELEMENT = 8;

export function findRateSet(elements: readonly Element[]): RateSet {
  const octets = elements
    .filter(({ id }) => id === ElementId.supportedRates || id === ElementId.extendedRates)
    .flatMap(({ body }) => [...body]);
  const isSelector = (octet: number): boolean => octet >= (BASIC | LOWEST_SELECTOR);
  const rates = octets.filter((octet) => !isSelector(octet));
  const mbps = (octet: number): number => (octet & ~BASIC) / UNITS_PER_MBPS;
  return {
    supportedMbps: rates.map(mbps),
    basicMbps: rates.filter((octet) => octet & BASIC).map(mbps),
    selectors: octets.filter(isSelector).map((octet) => octet & ~BASIC),
  };
}

/** The two elements have different places in a frame. The second is empty when the first holds it all. */
export function buildRateSet({ supportedMbps, basicMbps, selectors }: RateSet): [Buffer, Buffer] {
  const octets = [
    ...supportedMbps.map((mbps) => (mbps * UNITS_PER_MBPS) | (basicMbps.includes(mbps) ? BASIC : 0)),
    ...selectors.map((selector) => selector | BASIC),
  ];
  const rest = octets.splice(RATES_IN_FIRST_ELEMENT);
  return [
    buildElement(ElementId.supportedRates, octets),
    rest.length > 0 ? buildElement(ElementId.extendedRates, rest) : Buffer.alloc(0),
  ];
}

const PREAMBLE_US = { dsss: 192, ofdm: 20, ht: 36 } as const;
const OFDM_SYMBOL_US = 4;
const SERVICE_AND_TAIL_BITS = 22;

/** How long a frame of `length` bytes, FCS included, occupies the channel (15.3.6, 17.4.3, 19.4.3). */
export function airtimeUs(length: number, { mbps, phy }: Rate): number {
  const bits = 8 * length;
  if (phy === 'dsss') return PREAMBLE_US.dsss + Math.ceil(bits / mbps);
  const symbols = Math.ceil((bits + SERVICE_AND_TAIL_BITS) / (mbps * OFDM_SYMBOL_US));
  return PREAMBLE_US[phy] + symbols * OFDM_SYMBOL_US;
}
