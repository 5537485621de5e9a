import { ElementId, buildElement, findElement, type Element } from './elements.js';

/** A run of adjacent channels, and the most power that may be used on them. */
export interface Subband {
  readonly firstChannel: number;
  readonly channelCount: number;
  readonly maxPowerDbm: number;
}

/** The Country element of 802.11d (IEEE 802.11-2020, 9.4.2.8). */
export interface CountryElement {
  /** Two letters or digits, in upper case. */
  readonly country: string;
  readonly environment: 'any' | 'indoor' | 'outdoor';
  readonly subbands: readonly Subband[];
}

const ENVIRONMENT_LETTER = { any: ' ', indoor: 'I', outdoor: 'O' } as const;
const COUNTRY_STRING_LENGTH = 3;
const TRIPLET_LENGTH = 3;
/** From here on, a triplet's first byte opens an operating class and is no channel. */
const FIRST_OPERATING_EXTENSION = 201;
const LAST_2GHZ_CHANNEL = 14;

export function findCountry(elements: readonly Element[]): CountryElement | null {
  const body = findElement(elements, ElementId.country)?.body;
  if (!body || body.length < COUNTRY_STRING_LENGTH) return null;
  const country = body.toString('latin1', 0, 2);
  if (!/^[a-z0-9]{2}$/i.test(country)) return null;
  const subbands: Subband[] = [];
  for (let offset = COUNTRY_STRING_LENGTH; offset + TRIPLET_LENGTH <= body.length; offset += TRIPLET_LENGTH) {
    const firstChannel = body[offset]!;
    if (firstChannel >= FIRST_OPERATING_EXTENSION) continue;
    subbands.push({ firstChannel, channelCount: body[offset + 1]!, maxPowerDbm: body.readInt8(offset + 2) });
  }
  const letter = body.toString('latin1', 2, COUNTRY_STRING_LENGTH);
  const environment = (['indoor', 'outdoor'] as const).find((name) => ENVIRONMENT_LETTER[name] === letter);
  return { country: country.toUpperCase(), environment: environment ?? 'any', subbands };
}

export function buildCountry({ country, environment, subbands }: CountryElement): Buffer {
  const body = [
    ...Buffer.from(country + ENVIRONMENT_LETTER[environment], 'latin1'),
    ...subbands.flatMap(({ firstChannel, channelCount, maxPowerDbm }) => [
      firstChannel,
      channelCount,
      maxPowerDbm,
    ]),
  ];
  // The element's length must be even.
  return buildElement(ElementId.country, body, body.length % 2 === 0 ? [] : [0]);
}

/** The subbands that cover `channels`, which are of one band and in rising order. */
export function subbandsOf(channels: readonly { channel: number; maxPowerDbm: number }[]): Subband[] {
  const subbands: Subband[] = [];
  for (const { channel, maxPowerDbm } of channels) {
    const last = subbands.at(-1);
    if (last?.maxPowerDbm === maxPowerDbm && indexIn(last, channel) === last.channelCount)
      subbands[subbands.length - 1] = { ...last, channelCount: last.channelCount + 1 };
    else subbands.push({ firstChannel: channel, channelCount: 1, maxPowerDbm });
  }
  return subbands;
}

/** What the element allows on a channel; null if it does not list it. */
export function countryPowerDbm({ subbands }: CountryElement, channel: number): number | null {
  const covering = subbands.find((subband) => {
    const index = indexIn(subband, channel);
    return Number.isInteger(index) && index >= 0 && index < subband.channelCount;
  });
  return covering?.maxPowerDbm ?? null;
}

/** Adjacent channels are one number apart at 2.4 GHz, and four elsewhere. */
function indexIn({ firstChannel }: Subband, channel: number): number {
  return (channel - firstChannel) / (firstChannel <= LAST_2GHZ_CHANNEL ? 1 : 4);
}
