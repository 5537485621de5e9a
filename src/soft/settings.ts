/** The settings of Wireless Extensions, as a soft interface reads and writes them. */
import { IwkitError } from '../common/errors.js';
import { BROADCAST_ADDRESS, ZERO_ADDRESS, isGroupAddress } from '../ieee80211/address.js';
import { channelFrequencyMhz } from '../ieee80211/channel.js';
import { DSSS_RATES, HT_RATES, OFDM_RATES } from '../ieee80211/rates.js';
import { MAX_SSID_LENGTH } from '../ieee80211/ssid.js';
import type { Mode, SettingName, SettingSelector, Settings, Threshold } from '../model/settings.js';
import type { WirelessStack } from '../stack/wireless-stack.js';
import type { Steering } from './steering.js';
import { readKey, wishForKey } from './wep-slots.js';
import { startsNetworks, type Wishes } from './wishes.js';

export interface Controls {
  readonly name: string;
  readonly stack: WirelessStack;
  readonly steering: Steering;
}

interface Setting<Value> {
  get(controls: Controls, selector: SettingSelector): Value;
  set?(controls: Controls, value: Value): void;
}

const SOFT_MODES = ['ad-hoc', 'managed', 'master', 'monitor'] as const satisfies Wishes['mode'][];

const MIN_FRAGMENT_BYTES = 256;
const MAX_THRESHOLD_BYTES = 65_535;
const MAX_RETRIES = 255;
const BITS_PER_MEGABIT = 1e6;

const SETTINGS: { readonly [Name in SettingName]?: Setting<Settings[Name]> } = {
  protocol: { get: () => 'IEEE 802.11' },

  essid: {
    get({ stack, steering }) {
      const ssid = stack.connection?.ssid ?? steering.wishes.ssid;
      return { enabled: ssid !== null, ssid: ssid ?? Buffer.alloc(0) };
    },
    set({ steering }, { enabled, ssid }) {
      if (ssid.length > MAX_SSID_LENGTH)
        throw invalid(`A network name has at most ${MAX_SSID_LENGTH} bytes.`);
      steering.wish({ ssid: enabled && ssid.length > 0 ? Buffer.from(ssid) : null });
    },
  },

  mode: {
    get: ({ steering }) => steering.wishes.mode,
    set({ stack, steering }, mode) {
      if (!isSoftMode(mode)) throw invalid(`The modes of a soft interface are ${SOFT_MODES.join(', ')}.`);
      if (mode === steering.wishes.mode) return;
      // A station that turns master must not begin to offer the network that it was a guest of.
      steering.wish(stack.connection ? { mode, ssid: null, bssid: null } : { mode });
    },
  },

  frequency: {
    get({ name, stack, steering: { wishes } }) {
      const tuned = wishes.mode === 'monitor' ? stack.frequencyMhz : stack.connection?.frequencyMhz;
      const frequencyMhz = tuned ?? wishes.frequencyMhz;
      if (frequencyMhz === null) throw new IwkitError('not-connected', `${name} is on no channel.`);
      return { frequencyMhz, fixed: false };
    },
    set(controls, { frequencyMhz, channel }) {
      const wanted = frequencyMhz ?? (channel ? channelFrequencyMhz(channel) : null);
      if (wanted !== null) checkChannel(controls, wanted);
      controls.steering.wish({ frequencyMhz: wanted });
    },
  },

  accessPoint: {
    get: ({ stack }) => stack.connection?.bssid ?? ZERO_ADDRESS,
    set({ steering }, address) {
      const any = address === ZERO_ADDRESS || address === BROADCAST_ADDRESS;
      if (!any && isGroupAddress(address)) throw invalid(`${address} is the address of a group.`);
      steering.wish({ bssid: any ? null : address });
    },
  },

  bitRate: {
    get({ name, stack }) {
      const mbps = stack.statistics().txBitRateMbps;
      if (mbps === null) throw new IwkitError('not-connected', `${name} has no link, and so no bit rate.`);
      return { bitsPerSecond: mbps * BITS_PER_MEGABIT, fixed: true };
    },
    set({ stack }, { bitsPerSecond, fixed }) {
      const bitRateMbps = bitsPerSecond === null ? null : bitsPerSecond / BITS_PER_MEGABIT;
      const rates = [...DSSS_RATES, ...OFDM_RATES, ...HT_RATES];
      if (
        bitRateMbps !== null &&
        !rates.some(({ mbps }) => (fixed ? mbps === bitRateMbps : mbps <= bitRateMbps))
      )
        throw invalid(`The radio has no rate of ${bitRateMbps} Mb/s.`);
      stack.configure({ bitRateMbps, bitRateFixed: fixed && bitRateMbps !== null });
    },
  },

  txPower: {
    get: ({ stack, steering }) => ({
      enabled: !steering.blocked,
      level: stack.txPowerDbm,
      unit: 'dBm',
      fixed: true,
    }),
    set({ stack, steering }, { enabled, level, unit }) {
      if (enabled) {
        if (unit !== 'dBm' || (level ?? 0) < 0) throw invalid('The transmit power is 0 dBm or more.');
        stack.configure({ txPowerDbm: level });
      }
      steering.block(!enabled);
    },
  },

  retry: {
    get({ stack }, { qualifiers = [] }) {
      const { shortRetryLimit: short, longRetryLimit: long } = stack.settings;
      if (short === long) return { enabled: true, value: short, qualifiers: ['limit', 'short', 'long'] };
      return qualifiers.includes('long') || qualifiers.includes('max')
        ? { enabled: true, value: long, qualifiers: ['limit', 'long'] }
        : { enabled: true, value: short, qualifiers: ['limit', 'short'] };
    },
    set({ stack }, { enabled, value, qualifiers }) {
      if (!enabled || qualifiers.includes('lifetime') || !isWithin(1, MAX_RETRIES, value))
        throw invalid(`The retry limit is a count from 1 to ${MAX_RETRIES}.`);
      const [short, long] = [qualifiers.includes('short'), qualifiers.includes('long')];
      if (short || !long) stack.configure({ shortRetryLimit: value });
      if (long || !short) stack.configure({ longRetryLimit: value });
    },
  },

  rtsThreshold: {
    get: ({ stack }) => threshold(stack.settings.rtsThreshold),
    set: ({ stack }, value) => stack.configure({ rtsThreshold: thresholdBytes(value, 0) }),
  },

  fragmentThreshold: {
    get: ({ stack }) => threshold(stack.settings.fragmentThreshold),
    set({ stack }, value) {
      const bytes = thresholdBytes(value, MIN_FRAGMENT_BYTES);
      // Every fragment but the last has an even length (IEEE 802.11-2020, 10.4).
      stack.configure({ fragmentThreshold: bytes === null ? null : bytes & ~1 });
    },
  },

  key: {
    get: ({ steering }, { index = 0 }) => readKey(steering.wishes.wep, index),
    set: ({ steering }, key) => steering.wish(wishForKey(steering.wishes.wep, key)),
  },

  powerSave: {
    get: () => ({ enabled: false, value: 0, qualifiers: [] }),
    set({ name }, { enabled }) {
      if (enabled) throw new IwkitError('not-supported', `${name} has no power saving.`);
    },
  },
};

export function readSetting<Name extends SettingName>(
  controls: Controls,
  name: Name,
  selector: SettingSelector = {},
): Settings[Name] {
  const setting: Setting<Settings[Name]> | undefined = SETTINGS[name];
  if (!setting) throw new IwkitError('not-supported', `${controls.name} has no setting ${name}.`);
  return setting.get(controls, selector);
}

export function writeSetting<Name extends SettingName>(
  controls: Controls,
  name: Name,
  value: Settings[Name],
): void {
  const setting: Setting<Settings[Name]> | undefined = SETTINGS[name];
  if (!setting?.set) throw new IwkitError('not-supported', `The ${name} of ${controls.name} cannot be set.`);
  setting.set(controls, value);
}

function isSoftMode(mode: Mode): mode is Wishes['mode'] {
  return SOFT_MODES.some((candidate) => candidate === mode);
}

/** The stack checks too, but only once there is a name to join or to offer. */
function checkChannel({ stack, steering }: Controls, frequencyMhz: number): void {
  const channel = stack.channels().find((candidate) => candidate.frequencyMhz === frequencyMhz);
  if (channel === undefined) throw invalid(`The radio has no channel at ${frequencyMhz} MHz.`);
  const starts = startsNetworks(steering.wishes.mode);
  if (channel.allowed && !(starts && (channel.noIr || channel.radar))) return;
  const what = channel.allowed ? 'Starting a network on channel' : 'Channel';
  throw new IwkitError(
    'channel-forbidden',
    `${what} ${channel.channel} is forbidden in ${stack.domain.country}.`,
  );
}

function threshold(bytes: number | null): Threshold {
  return { enabled: bytes !== null, bytes, fixed: true };
}

function thresholdBytes({ enabled, bytes }: Threshold, min: number): number | null {
  if (!enabled || bytes === null) return null;
  if (isWithin(min, MAX_THRESHOLD_BYTES, bytes)) return bytes;
  throw invalid(`The threshold is from ${min} to ${MAX_THRESHOLD_BYTES} bytes.`);
}

function isWithin(min: number, max: number, value: number): boolean {
  return Number.isInteger(value) && value >= min && value <= max;
}

function invalid(message: string): IwkitError {
  return new IwkitError('invalid-argument', message);
}
