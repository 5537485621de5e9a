import { IwkitError } from '../../common/errors.js';
import { bandOf, channelNumber, type Channel } from '../../ieee80211/channel.js';
import type { SuiteSelector } from '../../ieee80211/suites.js';
import type { RegulatedChannel } from '../../regulatory/domain.js';
import { attr, type Attributes } from '../netlink/attributes.js';
import * as nl from './constants.generated.js';
import { getInterface, type InterfaceId } from './interface.js';
import type { Nl80211 } from './socket.js';

export interface BandRates {
  /** One of BAND_*. */
  readonly id: number;
  /** Those of 802.11a/b/g, in units of 100 kb/s. */
  readonly legacyRates: readonly number[];
  readonly hasHt: boolean;
  readonly hasVht: boolean;
}

/** A radio, which may carry several interfaces. */
export interface Wiphy {
  readonly name: string | null;
  readonly shortRetries: number | null;
  readonly longRetries: number | null;
  /** In bytes, like the next; null is off. */
  readonly rtsThreshold: number | null;
  readonly fragmentThreshold: number | null;
  /** In the kernel's order, forbidden ones too. */
  readonly channels: readonly RegulatedChannel[];
  readonly bands: readonly BandRates[];
  readonly ciphers: readonly SuiteSelector[];
  /** IFTYPE_* */
  readonly interfaceTypes: readonly number[];
  /** CMD_*: those that depend on the driver. */
  readonly commands: readonly number[];
  readonly maxScanSsids: number;
  /** FEATURE_* bits. */
  readonly features: number;
  /** Takes an EXT_FEATURE_*. */
  hasExtendedFeature(feature: number): boolean;
  /** The part of the dump that holds an attribute, for what is not decoded here. */
  partWith(type: number): Attributes | undefined;
}

/** The last of 802.11p, which lies on the border of the 6 GHz band. */
const LAST_VEHICLE_CHANNEL: Channel = { band: '5', channel: 185, frequencyMhz: 5925 };

export const THRESHOLD_OFF = 0xffff_ffff;

/** The radio behind an interface. Only a split dump tells all: it comes as a message per channel, and more. */
export function getWiphy(nl80211: Nl80211, id: InterfaceId): Wiphy {
  // By its number: asked by an interface that has gone, the kernel would dump every radio.
  const query = [
    attr.u32(nl.ATTR_WIPHY, getInterface(nl80211, id).wiphy),
    attr.flag(nl.ATTR_SPLIT_WIPHY_DUMP),
  ];
  const parts = nl80211.dump(nl.CMD_GET_WIPHY, query, `read the radio of ${id.name}`);
  if (parts.length === 0) throw new IwkitError('device-gone', `The radio of ${id.name} has gone.`);
  return parseWiphy(parts);
}

function parseWiphy(parts: readonly Attributes[]): Wiphy {
  const partWith = (type: number): Attributes | undefined => parts.find((part) => part.has(type));
  const u8 = (type: number): number | null => partWith(type)?.u8(type) ?? null;
  const u32 = (type: number): number | null => partWith(type)?.u32(type) ?? null;
  const threshold = (type: number): number | null => (u32(type) === THRESHOLD_OFF ? null : u32(type));
  const commands = partWith(nl.ATTR_SUPPORTED_COMMANDS)?.nested(nl.ATTR_SUPPORTED_COMMANDS);
  const extendedFeatures = partWith(nl.ATTR_EXT_FEATURES)?.bytes(nl.ATTR_EXT_FEATURES);
  return {
    name: partWith(nl.ATTR_WIPHY_NAME)?.string(nl.ATTR_WIPHY_NAME) ?? null,
    shortRetries: u8(nl.ATTR_WIPHY_RETRY_SHORT),
    longRetries: u8(nl.ATTR_WIPHY_RETRY_LONG),
    rtsThreshold: threshold(nl.ATTR_WIPHY_RTS_THRESHOLD),
    fragmentThreshold: threshold(nl.ATTR_WIPHY_FRAG_THRESHOLD),
    // Most commands want neither, and a three-band radio has a hundred channels.
    get channels() {
      return bandsOf(parts).flatMap(([, band]) => band.list(nl.BAND_ATTR_FREQS).flatMap(parseChannel));
    },
    get bands() {
      const described = bandsOf(parts).filter(([, band]) => band.has(nl.BAND_ATTR_RATES));
      return described.map(([id, band]) => ({
        id,
        legacyRates: parseRates(band),
        hasHt: band.has(nl.BAND_ATTR_HT_CAPA),
        hasVht: band.has(nl.BAND_ATTR_VHT_CAPA),
      }));
    },
    ciphers: partWith(nl.ATTR_CIPHER_SUITES)?.u32s(nl.ATTR_CIPHER_SUITES) ?? [],
    interfaceTypes: partWith(nl.ATTR_SUPPORTED_IFTYPES)?.nested(nl.ATTR_SUPPORTED_IFTYPES).types() ?? [],
    commands: commands?.types().flatMap((position) => commands.u32(position) ?? []) ?? [],
    maxScanSsids: u8(nl.ATTR_MAX_NUM_SCAN_SSIDS) ?? 0,
    features: u32(nl.ATTR_FEATURE_FLAGS) ?? 0,
    hasExtendedFeature: (feature) => ((extendedFeatures?.[feature >> 3] ?? 0) & (1 << (feature & 7))) !== 0,
    partWith,
  };
}

/** Each piece of each band, with the band's number. */
function bandsOf(parts: readonly Attributes[]): [number, Attributes][] {
  return parts.flatMap((part) => {
    const bands = part.nested(nl.ATTR_WIPHY_BANDS);
    return bands.types().map((id): [number, Attributes] => [id, bands.nested(id)]);
  });
}

function parseRates(band: Attributes): number[] {
  return band.list(nl.BAND_ATTR_RATES).flatMap((rate) => rate.u32(nl.BITRATE_ATTR_RATE) ?? []);
}

function placeOf(frequencyMhz: number): Channel {
  if (frequencyMhz === LAST_VEHICLE_CHANNEL.frequencyMhz) return LAST_VEHICLE_CHANNEL;
  return { band: bandOf(frequencyMhz), channel: channelNumber(frequencyMhz) ?? 0, frequencyMhz };
}

function parseChannel(attributes: Attributes): RegulatedChannel[] {
  const wholeMhz = attributes.u32(nl.FREQUENCY_ATTR_FREQ);
  if (wholeMhz === null) return [];
  const frequencyMhz = wholeMhz + (attributes.u32(nl.FREQUENCY_ATTR_OFFSET) ?? 0) / 1000;
  const allowed = !attributes.has(nl.FREQUENCY_ATTR_DISABLED);
  const powerMbm = attributes.s32(nl.FREQUENCY_ATTR_MAX_TX_POWER);
  const channel = {
    ...placeOf(frequencyMhz),
    allowed,
    maxPowerDbm: allowed && powerMbm !== null ? powerMbm / 100 : null,
    radar: allowed && attributes.has(nl.FREQUENCY_ATTR_RADAR),
    noIr: allowed && attributes.has(nl.FREQUENCY_ATTR_NO_IR),
  };
  return [channel];
}
