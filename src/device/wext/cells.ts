/** Makes BSSs of the records of a scan. */
import type { MacAddress } from '../../ieee80211/address.js';
import { channelFrequencyMhz } from '../../ieee80211/channel.js';
import { ElementId, buildElement, findElement, parseElements } from '../../ieee80211/elements.js';
import { CapabilityBit } from '../../ieee80211/management-frame.js';
import type { LegacyRange, LegacyRecord } from '../../model/legacy.js';
import type { Bss } from '../../model/scan.js';
import type { Frequency } from '../../model/settings.js';
import { NO_SIGNAL, signalOf } from './quality.js';

type Kind = LegacyRecord['kind'];

/** An address opens each cell. `accessPoint` is the one that the interface has joined. */
export function cellsOf(
  stream: readonly LegacyRecord[],
  range: LegacyRange | null,
  accessPoint: MacAddress | null,
): Bss[] {
  const cells: { bssid: MacAddress; records: LegacyRecord[] }[] = [];
  for (const record of stream) {
    if (record.kind === 'access-point') cells.push({ bssid: record.address, records: [] });
    else if (record.kind !== 'malformed') cells.at(-1)?.records.push(record);
  }
  return cells.map(({ bssid, records }) => ({
    bssid,
    joined: bssid === accessPoint,
    records,
    ...summarise(records, range),
  }));
}

export function frequencyMhzOf(
  { frequencyMhz, channel }: Frequency,
  range: LegacyRange | null,
): number | null {
  if (frequencyMhz !== undefined) return Number.isFinite(frequencyMhz) ? frequencyMhz : null;
  if (channel === undefined || !Number.isInteger(channel) || channel < 1) return null;
  const listed = range?.frequencies.find((entry) => entry.channel === channel);
  return listed ? listed.hertz / 1e6 : channelFrequencyMhz(channel);
}

function allOf<Wanted extends Kind>(
  records: readonly LegacyRecord[],
  kind: Wanted,
): (LegacyRecord & { kind: Wanted })[] {
  return records.filter((record): record is LegacyRecord & { kind: Wanted } => record.kind === kind);
}

function summarise(
  records: readonly LegacyRecord[],
  range: LegacyRange | null,
): Omit<Bss, 'bssid' | 'joined'> {
  // Many drivers give the channel and also the frequency, which alone tells the band.
  const frequencies = allOf(records, 'frequency').map(({ frequency }) => frequency);
  const frequency = frequencies.find(({ frequencyMhz }) => frequencyMhz !== undefined) ?? frequencies[0];
  const [quality] = allOf(records, 'quality');
  const mode = allOf(records, 'mode')[0]?.mode;
  const notes = allOf(records, 'text')
    .map(({ bytes }) => bytes.toString('latin1'))
    .join('\n');
  const tsf = /\btsf=([\da-f]{1,16})\b/i.exec(notes)?.[1];
  const numberIn = (pattern: RegExp): number | null => {
    const digits = pattern.exec(notes)?.[1];
    return digits === undefined ? null : Number(digits);
  };
  return {
    ...(quality ? signalOf(quality.quality, range?.maxQuality ?? null) : NO_SIGNAL),
    frequencyMhz: frequency ? frequencyMhzOf(frequency, range) : null,
    capability:
      (mode === 'ad-hoc' ? CapabilityBit.ibss : 0) |
      (mode === 'master' || mode === 'managed' ? CapabilityBit.ess : 0) |
      (allOf(records, 'key')[0]?.key.enabled ? CapabilityBit.privacy : 0),
    beaconIntervalTu: numberIn(/\bbcn_int=(\d{1,5})\b/),
    tsfUs: tsf === undefined ? null : BigInt(`0x${tsf}`),
    ageMs: numberIn(/\bLast beacon: (\d{1,10})ms/),
    elements: elementsOf(records, notes),
  };
}

/** Old drivers pass on few elements: the name comes apart, and WPA's may come as hex in a note. */
function elementsOf(records: readonly LegacyRecord[], notes: string): Buffer {
  const noted = [...notes.matchAll(/\b(?:wpa|rsn)_ie=([\da-f]+)/gi)].map(([, hex = '']) =>
    Buffer.from(hex, 'hex'),
  );
  const elements = [...allOf(records, 'elements').map(({ bytes }) => bytes), ...noted].flatMap(parseElements);
  const essid = allOf(records, 'essid')[0]?.essid;
  const name =
    essid && !findElement(elements, ElementId.ssid) ? [buildElement(ElementId.ssid, essid.ssid)] : [];
  return Buffer.concat([...name, ...elements.map(({ bytes }) => bytes)]);
}
