/** The wordings that several views share. */
import type { TuningReport } from './reports/link.js';
import { printable, style } from './style.js';
import { cutToWidth, displayWidth } from './width.js';

const HIDDEN = '(hidden)';

/** A name from `ssidText`. It gets quotes where it could not be seen whole, or could pass for a hidden one. */
export function networkName(ssid: string | null, maxWidth = Infinity): string {
  if (!ssid) return style.dim(HIDDEN);
  const isUnclear = ssid !== ssid.trim() || ssid === HIDDEN || displayWidth(ssid) === 0;
  return cutToWidth(isUnclear ? `"${ssid}"` : ssid, maxWidth);
}

/** `36 (5180 MHz)`. */
export function channelPhrase(
  { channel, frequencyMhz }: TuningReport,
  widthMhz: number | null = null,
): string | null {
  if (frequencyMhz === null) return null;
  const details = `${frequencyMhz} MHz${widthMhz === null ? '' : `, ${widthMhz} MHz wide`}`;
  return channel === null ? details : `${channel} (${details})`;
}

/** The codes that name no country. */
const SPECIAL_DOMAINS: Record<string, string> = {
  '00': 'the world (00)',
  '97': 'a card that is not set up (97)',
  '98': 'several countries at once (98)',
  '99': 'the driver (99)',
};

export function countryPhrase(country: string): string {
  return SPECIAL_DOMAINS[country] ?? printable(country);
}

/** `duplicate 12, replay 1`, the most frequent first; null if nothing was dropped. */
export function dropsPhrase(drops: Readonly<Record<string, number>>): string | null {
  const counts = Object.entries(drops).filter(([, count]) => count > 0);
  const phrases = counts
    .sort(([, a], [, b]) => b - a)
    .map(([reason, count]) => `${printable(reason)} ${count}`);
  return phrases.join(', ') || null;
}

/** The parts that are known, with commas between; null if none is. */
export function listed(...parts: (string | null | false)[]): string | null {
  return parts.filter(Boolean).join(', ') || null;
}
