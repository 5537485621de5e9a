import { IwkitError } from '../../common/errors.js';
import { bandOf, channelNumber, type Channel } from '../../ieee80211/channel.js';
import type { SuiteSelector } from '../../ieee80211/suites.js';
import { hasErrno } from '../../native/system.js';
import type { RegulatedChannel } from '../../regulatory/domain.js';
import { attr, type Attributes } from '../netlink/attributes.js';
import * as nl from './constants.generated.js';
import { getInterface, on, type InterfaceId } from './interface.js';
import type { Nl80211 } from './socket.js';

export interface BandRates {
  /** One of BAND_*. */
  readonly id: number;
  /** Those of 802.11a/b/g, in units of 100 kb/s. */
  readonly legacyRates: readonly number[];
  readonly hasHt: boolean;
  readonly hasVht: boolean;
}

/** The last of 802.11p, which lies on the border of the 6 GHz band. */
const LAST_VEHICLE_CHANNEL: Channel = { band: '5', channel: 185, frequencyMhz: 5925 };

export const THRESHOLD_OFF = 0xffff_ffff;

/** A radio, which may carry several interfaces. Each property is decoded from the parts when it is read. */
export class Wiphy {
  constructor(private readonly parts: readonly Attributes[]) {}

  get name(): string | null {
    return this.partWith(nl.ATTR_WIPHY_NAME)?.string(nl.ATTR_WIPHY_NAME) ?? null;
  }

  get shortRetries(): number | null {
    return this.read('u8', nl.ATTR_WIPHY_RETRY_SHORT);
  }

  get longRetries(): number | null {
    return this.read('u8', nl.ATTR_WIPHY_RETRY_LONG);
  }

  /** In bytes, like the next; null is off. */
  get rtsThreshold(): number | null {
    return this.threshold(nl.ATTR_WIPHY_RTS_THRESHOLD);
  }

  get fragmentThreshold(): number | null {
    return this.threshold(nl.ATTR_WIPHY_FRAG_THRESHOLD);
  }

  /** In the kernel's order, forbidden ones too. */
  get channels(): readonly RegulatedChannel[] {
    return bandsOf(this.parts).flatMap(([, band]) => band.list(nl.BAND_ATTR_FREQS).flatMap(parseChannel));
  }

  get bands(): readonly BandRates[] {
    const described = bandsOf(this.parts).filter(([, band]) => band.has(nl.BAND_ATTR_RATES));
    return described.map(([id, band]) => ({
      id,
      legacyRates: parseRates(band),
      hasHt: band.has(nl.BAND_ATTR_HT_CAPA),
      hasVht: band.has(nl.BAND_ATTR_VHT_CAPA),
    }));
  }

  get ciphers(): readonly SuiteSelector[] {
    return this.partWith(nl.ATTR_CIPHER_SUITES)?.u32s(nl.ATTR_CIPHER_SUITES) ?? [];
  }

  /** IFTYPE_* */
  get interfaceTypes(): readonly number[] {
    return this.partWith(nl.ATTR_SUPPORTED_IFTYPES)?.nested(nl.ATTR_SUPPORTED_IFTYPES).types() ?? [];
  }

  /** CMD_*: those that depend on the driver. */
  get commands(): readonly number[] {
    const commands = this.partWith(nl.ATTR_SUPPORTED_COMMANDS)?.nested(nl.ATTR_SUPPORTED_COMMANDS);
    return commands?.types().flatMap((position) => commands.u32(position) ?? []) ?? [];
  }

  get maxScanSsids(): number {
    return this.read('u8', nl.ATTR_MAX_NUM_SCAN_SSIDS) ?? 0;
  }

  /** FEATURE_* bits. */
  get features(): number {
    return this.read('u32', nl.ATTR_FEATURE_FLAGS) ?? 0;
  }

  /** Takes an EXT_FEATURE_*. */
  hasExtendedFeature(feature: number): boolean {
    const bitmap = this.partWith(nl.ATTR_EXT_FEATURES)?.bytes(nl.ATTR_EXT_FEATURES);
    return ((bitmap?.[feature >> 3] ?? 0) & (1 << (feature & 7))) !== 0;
  }

  private partWith(type: number): Attributes | undefined {
    return this.parts.find((part) => part.has(type));
  }

  private read(width: 'u8' | 'u32', type: number): number | null {
    return this.partWith(type)?.[width](type) ?? null;
  }

  private threshold(type: number): number | null {
    const bytes = this.read('u32', type);
    return bytes === THRESHOLD_OFF ? null : bytes;
  }
}

/** The radio behind an interface. Only a split dump tells all: it comes as a message per channel, and more. */
export function getWiphy(nl80211: Nl80211, id: InterfaceId): Wiphy {
  // By its number: asked by an interface that has gone, the kernel would dump every radio.
  const query = [
    attr.u32(nl.ATTR_WIPHY, getInterface(nl80211, id).wiphy),
    attr.flag(nl.ATTR_SPLIT_WIPHY_DUMP),
  ];
  const parts = nl80211.dump(nl.CMD_GET_WIPHY, query, `read the radio of ${id.name}`);
  if (parts.length === 0) throw new IwkitError('device-gone', `The radio of ${id.name} has gone.`);
  return new Wiphy(parts);
}

export type WiphyOutline = Pick<
  Wiphy,
  | 'name'
  | `${'short' | 'long'}Retries`
  | `${'rts' | 'fragment'}Threshold`
  | 'ciphers'
  | 'interfaceTypes'
  | 'maxScanSsids'
>;

/** All that `iwconfig` needs, from the single reply that the kernel still gives to programs older than split dumps. */
export function getWiphyOutline(nl80211: Nl80211, id: InterfaceId): WiphyOutline {
  try {
    return new Wiphy([nl80211.request(nl.CMD_GET_WIPHY, [on(id)], `read the radio of ${id.name}`)]);
  } catch (error) {
    // The radio has outgrown that reply.
    if (hasErrno(error, 'ENOBUFS', 'EMSGSIZE')) return getWiphy(nl80211, id);
    throw error;
  }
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
