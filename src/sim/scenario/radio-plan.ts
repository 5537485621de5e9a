import type { IwkitError } from '../../common/errors.js';
import { readAddress, type MacAddress } from '../../ieee80211/address.js';
import { bandOf, channelFrequencyMhz, standardChannels } from '../../ieee80211/channel.js';
import { MAX_SSID_LENGTH, unescapeSsid } from '../../ieee80211/ssid.js';
import { regulateChannel } from '../../regulatory/channels.js';
import type { RegulatoryDomain } from '../../regulatory/domain.js';
import { NO_WISHES, startsNetworks, type Wishes } from '../../soft/wishes.js';
import type { RadioSettings } from '../../stack/radio-settings.js';
import type { KeyPath } from './plan.js';
import type { RadioSpec } from './scenario.js';
import type { AccessPointEntry, StationEntry } from './schema.js';
import { planSecurity } from './security-plan.js';
import { quoted } from './values.js';

/** One copy of an entry in one of the scenario's two lists of radios. */
export type Entry = {
  readonly path: KeyPath;
  /** Its place among the radios of its list, and among the copies of its entry. */
  readonly serial: number;
  readonly copy: number;
} & (
  | { readonly list: 'stations'; readonly values: StationEntry }
  | { readonly list: 'accessPoints'; readonly values: AccessPointEntry }
);

export interface RadioPlan {
  /** Null for an access point that is no interface. */
  readonly name: string | null;
  readonly address: MacAddress;
  readonly card: NonNullable<RadioSpec['card']>;
  readonly signalDbm: number | undefined;
  readonly noiseDbm: number | undefined;
  readonly lossPercent: number | undefined;
  readonly powered: boolean;
  readonly settings: Partial<RadioSettings>;
  readonly wishes: Wishes;
}

/** Makes the error for a fault at one key of the entry. */
export type Fault = (key: string, cause: string, hint?: string) => IwkitError;

/** What the kernel allows, less what a shell or an option parser would trip over. */
const INTERFACE_NAME = /^\w[\w.-]{0,14}$/;
/** Locally administered, and then "iw". */
const ADDRESS_PREFIX = [0x02, 0x69, 0x77];
const DEFAULT_SIGNAL_DBM = -50;
const CHANNELS = new Map(standardChannels().map((channel) => [channel.frequencyMhz, channel]));

export function planRadio(entry: Entry, domain: RegulatoryDomain, fault: Fault): RadioPlan {
  const { values } = entry;
  const mode = entry.list === 'accessPoints' ? 'master' : (entry.values.mode ?? 'managed');
  const numbered = (text: string): string => text.replaceAll('{n}', String(entry.copy));
  const name = values.name === undefined ? null : numbered(values.name);
  if (name !== null && !INTERFACE_NAME.test(name))
    throw fault('name', `An interface name is 1 to 15 letters, digits, dots and dashes, not ${quoted(name)}`);

  const ssid = values.ssid === undefined ? null : unescapeSsid(numbered(values.ssid));
  if (ssid !== null && (ssid.length === 0 || ssid.length > MAX_SSID_LENGTH))
    throw fault('ssid', `An SSID has 1 to ${MAX_SSID_LENGTH} bytes, and this one has ${ssid.length}`);
  if (ssid !== null && mode === 'monitor') throw fault('ssid', 'A station in monitor mode joins no network');

  const frequencyMhz = planFrequency(values.channel, mode, domain, fault);
  return {
    name,
    address: values.address ?? defaultAddress(entry),
    card: values.card ?? 'softmac',
    signalDbm: values.signalDbm ?? (startsNetworks(mode) ? DEFAULT_SIGNAL_DBM : undefined),
    noiseDbm: values.noiseDbm,
    lossPercent: values.lossPercent,
    powered: values.powered ?? true,
    settings: {
      fragmentThreshold: values.fragmentThreshold === undefined ? null : values.fragmentThreshold & ~1,
      rtsThreshold: values.rtsThreshold ?? null,
    },
    wishes: {
      ...NO_WISHES,
      mode,
      ssid,
      frequencyMhz,
      ...planSecurity(values, mode, fault),
      network: entry.list === 'accessPoints' ? planNetwork(entry.values, fault) : {},
    },
  };
}

function defaultAddress({ list, serial }: Entry): MacAddress {
  const number = serial + 1;
  return readAddress(
    Buffer.of(...ADDRESS_PREFIX, list === 'stations' ? 0x00 : 0xa0, number >> 8, number & 0xff),
  );
}

function planFrequency(
  number: number | undefined,
  mode: Wishes['mode'],
  domain: RegulatoryDomain,
  fault: Fault,
): number | null {
  if (number === undefined) return null;
  const channel = CHANNELS.get(channelFrequencyMhz(number));
  if (channel === undefined) throw fault('channel', `There is no channel ${number} at 2.4 or 5 GHz`);
  const { allowed, noIr, radar } = regulateChannel(domain, channel);
  const hint = `\`iwkit channels --country ${domain.country}\` shows what is allowed.`;
  if (!allowed) throw fault('channel', `Channel ${number} is forbidden in ${domain.country}`, hint);
  if ((noIr || radar) && startsNetworks(mode)) {
    const reason = radar ? 'it is shared with radar' : 'radios may only answer there';
    throw fault('channel', `No network may start on channel ${number} in ${domain.country}: ${reason}`, hint);
  }
  return channel.frequencyMhz;
}

function planNetwork(values: AccessPointEntry, fault: Fault): Wishes['network'] {
  const { hidden, generation, beaconIntervalTu, maxStations, powerConstraintDb, channel = 1 } = values;
  if (generation === 'b' && bandOf(channelFrequencyMhz(channel)) !== '2.4')
    throw fault('generation', '802.11b exists only at 2.4 GHz');
  return { hidden, generation, beaconIntervalTu, maxStations, powerConstraintDb };
}
