/** Checks each value of a scenario on its own. plan.ts then checks that they fit together. */
import type { z } from 'zod';
import { ZERO_ADDRESS, isGroupAddress, parseAddress } from '../../ieee80211/address.js';
import { RANGES } from '../ranges.js';
import { SCENARIO_LIMITS, SCENARIO_VERSION } from './scenario.js';
import { keys, listOf, quantity, scalar, truth, verbatim, wholeNumber, word } from './values.js';

const MAX_REKEY_SECONDS = 7 * 86_400;
/** Association ids run from 1 to this (IEEE 802.11-2020, 9.4.1.8). */
const MAX_STATIONS = 2007;

const signalDbm = quantity(RANGES.signalDbm.min, RANGES.signalDbm.max, 'dBm').optional();
const noiseDbm = quantity(RANGES.noiseDbm.min, RANGES.noiseDbm.max, 'dBm').optional();
const lossPercent = quantity(RANGES.lossPercent.min, RANGES.lossPercent.max, '%').optional();

const address = scalar('the MAC address of one station, such as 02:00:00:00:01:00', (text) => {
  const parsed = parseAddress(text);
  return parsed === null || parsed === ZERO_ADDRESS || isGroupAddress(parsed) ? null : parsed;
});

const cipher = word(['TKIP', 'CCMP-128', 'CCMP-256', 'GCMP-128', 'GCMP-256'], {
  CCMP: 'CCMP-128',
  AES: 'CCMP-128',
  GCMP: 'GCMP-128',
});

const radio = {
  channel: wholeNumber(RANGES.channel.min, RANGES.channel.max).optional(),
  signalDbm,
  count: wholeNumber(1, SCENARIO_LIMITS.radios).optional(),
  address: address.optional(),
  card: word(['softmac', 'halfmac', 'fullmac']).optional(),
  noiseDbm,
  lossPercent,
  powered: truth.optional(),
  fragmentThreshold: wholeNumber(256, 2346).optional(),
  rtsThreshold: wholeNumber(0, 65_535).optional(),
  security: word(['open', 'wep', 'wpa', 'wpa2', 'wpa3', 'wpa2+wpa3'], {
    none: 'open',
    off: 'open',
    'wpa-psk': 'wpa',
    'wpa2-psk': 'wpa2',
    'wpa3-sae': 'wpa3',
    'wpa2/wpa3': 'wpa2+wpa3',
  }).optional(),
  passphrase: verbatim.optional(),
  key: verbatim.optional(),
  authentication: word(['open', 'shared-key'], { shared: 'shared-key' }).optional(),
  ciphers: listOf(cipher, 5).optional(),
  groupCipher: cipher.optional(),
};

const accessPoint = keys({
  ssid: verbatim,
  ...radio,
  name: verbatim.optional(),
  hidden: truth.optional(),
  protection: word(['off', 'optional', 'required']).optional(),
  generation: word(['b', 'g', 'e', 'n'], { a: 'g' }).optional(),
  beaconIntervalTu: wholeNumber(15, 10_000).optional(),
  maxStations: wholeNumber(0, MAX_STATIONS).optional(),
  deny: listOf(verbatim, SCENARIO_LIMITS.radios).optional(),
  powerConstraintDb: wholeNumber(0, 30).optional(),
  groupRekeySeconds: quantity(1, MAX_REKEY_SECONDS, 's').optional(),
  pairwiseRekeySeconds: quantity(1, MAX_REKEY_SECONDS, 's').optional(),
});

const station = keys({
  name: verbatim,
  mode: word(['managed', 'ad-hoc', 'monitor']).optional(),
  ssid: verbatim.optional(),
  ...radio,
});

const link = keys({
  between: listOf(verbatim, 2).refine(
    (ends) => ends.length === 2,
    'must name two radios, as in [sim0, home]',
  ),
  signalDbm,
  lossPercent,
});

export const versionSchema = scalar(`${SCENARIO_VERSION}, the only one that this iwkit reads`, (text) =>
  Number(text) === SCENARIO_VERSION ? SCENARIO_VERSION : null,
);

export const scenarioSchema = keys({
  version: versionSchema,
  accessPoints: listOf(accessPoint, SCENARIO_LIMITS.radios).optional(),
  stations: listOf(station, SCENARIO_LIMITS.radios).optional(),
  links: listOf(link, SCENARIO_LIMITS.links).optional(),
  country: scalar('a country code', (text) => text).optional(),
  seed: wholeNumber(0, 2 ** 32 - 1).optional(),
  air: keys({ noiseDbm, lossPercent, rateLimit: truth.optional() }).optional(),
});

export type AccessPointEntry = z.output<typeof accessPoint>;
export type StationEntry = z.output<typeof station>;
export type LinkEntry = z.output<typeof link>;
