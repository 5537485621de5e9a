import { isIwkitError, type IwkitError } from '../common/errors.js';
import type { MacAddress } from '../ieee80211/address.js';
import { MAX_SPY_ADDRESSES, type SpyThresholds } from '../model/spy.js';
import { checkMacAddresses, resolveAddress } from './addresses.js';
import { failure, type Tool } from './host.js';
import type { ByteText } from './output.js';
import { rangeOf } from './range.js';
import { forEachTarget, withTarget, type Target } from './target.js';
import { scanInteger } from './text/numbers.js';
import { legacyQualityText, qualityText } from './text/quality.js';
import { addressText } from './text/values.js';
import { usageText } from './usage.js';
import { printVersion } from './version.js';

export const iwspy: Tool = async ([name, ...words], host) => {
  if (name === undefined) return forEachTarget(host, list);
  if (name === '-h' || name === '--help') {
    host.err(usageText('iwspy'));
    return 0;
  }
  if (name === '-v' || name === '--version') return printVersion('iwspy', host);
  return withTarget(host, name, (target) => {
    if (words.length === 0) return list(target);
    if (words[0] === 'getthr') return showThresholds(target);
    return words[0] === 'setthr' ? setThresholds(target, words.slice(1)) : watch(target, words);
  });
};

async function list(target: Target): Promise<number> {
  const entries = await target.ask(({ spy }) => spy.list());
  if (entries === null) {
    target.complain("Interface doesn't support wireless statistic collection");
    return failure();
  }
  if (!checkMacAddresses(target, '\n\n')) return failure(2);

  const style = await target.qualityStyle();
  let text = target.heading + (entries.length > 0 ? 'Statistics collected:\n' : 'No statistics to collect\n');
  for (const entry of entries)
    text += `    ${addressText(entry.address)} : ${qualityText(entry, style, entry.updated)}\n`;

  const range = entries.length > 0 ? await rangeOf(target) : null;
  const link = range && (await target.ask((device) => device.statistics()));
  if (range && link?.discards) {
    text += `    Link/Cell/AP      : ${qualityText(link, style)}\n`;
    text += `    Typical/Reference : ${legacyQualityText(range.averageQuality, range)}\n`;
  }
  target.host.out(`${text}\n`);
  return 0;
}

async function watch(target: Target, words: readonly ByteText[]): Promise<number> {
  const addresses = words[0] === 'off' ? [] : await readAddresses(target, words);
  if (addresses === null) return failure();
  const error = await target.attempt(({ spy }) => spy.watch(addresses));
  return isIwkitError(error) ? refuse(target, 'accept addresses', 'SIOCSIWSPY', error) : 0;
}

/** An address that cannot be read is reported and skipped. Null if the list is not to change. */
async function readAddresses(target: Target, words: readonly ByteText[]): Promise<MacAddress[] | null> {
  const appending = words[0] === '+';
  const addresses: MacAddress[] = [];
  if (appending) {
    if (!checkMacAddresses(target, '\n')) return null;
    const entries = await target.attempt(({ spy }) => spy.list());
    if (isIwkitError(entries)) {
      refuse(target, 'accept reading addresses', 'SIOCGIWSPY', entries);
      return null;
    }
    addresses.push(...entries.map(({ address }) => address));
  }

  for (const [position, word] of [...words.entries()].slice(appending ? 1 : 0)) {
    if (addresses.length === MAX_SPY_ADDRESSES) {
      target.host.err(`Got only the first ${position} arguments, remaining discarded\n`);
      break;
    }
    const address = await resolveAddress(target, word);
    if (address !== null) addresses.push(address);
  }
  if (addresses.length > 0) return addresses;
  target.host.err('No valid addresses found : exiting...\n');
  return null;
}

async function showThresholds(target: Target): Promise<number> {
  const thresholds = await target.attempt(({ spy }) => spy.thresholds());
  if (isIwkitError(thresholds)) return refuse(target, 'support thresholds', 'SIOCGIWTHRSPY', thresholds);

  const { lowDbm, highDbm } = thresholds ?? { lowDbm: 0, highDbm: 0 };
  const range = await target.legacyRange();
  const levelText = (level: number): string => {
    if (lowDbm === 0 || (target.backend === 'wext' && range === null)) return String(level);
    return range && lowDbm > 0 ? `${level}/${range.maxQuality.level}` : `${level} dBm`;
  };
  target.host.out(
    `${target.heading}Low threshold:${levelText(lowDbm)}  High threshold:${levelText(highDbm)}\n\n`,
  );
  return 0;
}

async function setThresholds(target: Target, words: readonly ByteText[]): Promise<number> {
  const thresholds = words[0] === 'off' ? null : readThresholds(words);
  if (typeof thresholds === 'string') {
    target.host.err(`${target.heading}${thresholds}\n`);
    return failure();
  }
  const error = await target.attempt(({ spy }) => spy.setThresholds(thresholds));
  return isIwkitError(error) ? refuse(target, 'accept thresholds', 'SIOCSIWTHRSPY', error) : 0;
}

/** The thresholds, or the complaint about them. */
function readThresholds([low, high]: readonly ByteText[]): SpyThresholds | string {
  if (low === undefined || high === undefined) return 'Need two threshold values';
  const [lowDbm, highDbm] = [scanInteger(low), scanInteger(high)];
  if (lowDbm === null || highDbm === null) return 'Invalid threshold values';
  return lowDbm > highDbm ? 'Inverted threshold range' : { lowDbm, highDbm };
}

function refuse(target: Target, ability: string, request: string, error: IwkitError): number {
  target.host.err(`Interface doesn't ${ability}...\n${request}: ${target.reason(error)}\n`);
  target.explain(error);
  return failure();
}
