import type { MacAddress } from '../../ieee80211/address.js';
import { bandOf, channelFrequencyMhz } from '../../ieee80211/channel.js';
import { ElementId, findElement, parseElements, type Element } from '../../ieee80211/elements.js';
import type { Beacon, ManagementFrame } from '../../ieee80211/management-frame.js';
import { MAX_SSID_LENGTH, isHiddenSsid } from '../../ieee80211/ssid.js';
import type { Bss } from '../../model/scan.js';

/** When and how a frame was heard. */
export interface Sighting {
  readonly nowMs: number;
  readonly frequencyMhz: number | null;
  readonly signalDbm: number | null;
  readonly noiseDbm: number | null;
}

export interface ScanListLimits {
  /** Past this many BSSIDs, the one that has been silent longest makes room. */
  readonly maxNetworks?: number;
  /** A network that has been silent for longer is not listed. `Infinity` lists them all. */
  readonly maxAgeMs?: number;
}

export const MAX_NETWORKS = 4096;
const MAX_AGE_MS = 15_000;
/** One BSSID can answer to several names, and can be heard on several channels. */
const MAX_ENTRIES_PER_BSSID = 8;

interface Entry {
  /** Null while the network hides it. */
  readonly ssid: Buffer | null;
  readonly heardMs: number;
  readonly bss: Omit<Bss, 'ageMs' | 'joined'>;
}

/** The networks that beacons and probe responses tell of. A network is a BSSID, a channel and a name. */
export class ScanList {
  /** Both levels are in the order of hearing, latest last. */
  private readonly entries = new Map<MacAddress, Entry[]>();
  /** A cursor on the longest silent BSSID. A fresh one would walk over all that was ever deleted. */
  private oldest: Iterator<MacAddress, undefined> | undefined;
  private readonly maxNetworks: number;
  private readonly maxAgeMs: number;

  constructor({ maxNetworks = MAX_NETWORKS, maxAgeMs = MAX_AGE_MS }: ScanListLimits = {}) {
    this.maxNetworks = maxNetworks;
    this.maxAgeMs = maxAgeMs;
  }

  /** Copies what it keeps of the frame. */
  update(frame: ManagementFrame<Beacon>, sighting: Sighting): void {
    const heard = entryOf(frame, sighting);
    const known = this.entries.get(frame.bssid) ?? [];
    const onChannel = known.filter(({ bss }) => bss.frequencyMhz === heard.bss.frequencyMhz);
    const { ssid } = heard;
    // A nameless beacon keeps alive what a probe response revealed, and a name replaces a nameless entry.
    const revealed = ssid === null ? onChannel.findLast((entry) => entry.ssid !== null) : undefined;
    const replaced = revealed ? [revealed] : onChannel.filter((old) => !old.ssid || ssid?.equals(old.ssid));
    const entry = revealed
      ? { ...heard, ssid: revealed.ssid, bss: { ...heard.bss, elements: revealed.bss.elements } }
      : heard;

    this.entries.delete(frame.bssid);
    const kept = known.filter((old) => !replaced.includes(old));
    this.entries.set(frame.bssid, [...kept, entry].slice(-MAX_ENTRIES_PER_BSSID));
    if (this.entries.size > this.maxNetworks) this.evictOldest();
  }

  /** The latest news of a BSSID, however old. */
  find(bssid: MacAddress, nowMs: number): Bss | undefined {
    const entry = this.entries.get(bssid)?.at(-1);
    return entry && { ...entry.bss, ageMs: ageOf(entry, nowMs), joined: false };
  }

  /** Latest heard first. The network that has been joined is listed whatever its age. */
  list(nowMs: number, joinedBssid: MacAddress | null = null): Bss[] {
    return [...this.entries.values()].reverse().flatMap((entries) =>
      entries
        .toReversed()
        .map((entry, index) => ({
          ...entry.bss,
          ageMs: ageOf(entry, nowMs),
          joined: index === 0 && entry.bss.bssid === joinedBssid,
        }))
        .filter(({ ageMs, joined }) => joined || ageMs <= this.maxAgeMs),
    );
  }

  private evictOldest(): void {
    this.oldest ??= this.entries.keys();
    const { value: bssid } = this.oldest.next();
    if (bssid !== undefined) this.entries.delete(bssid);
  }
}

function ageOf({ heardMs }: Entry, nowMs: number): number {
  return Math.max(Math.round(nowMs - heardMs), 0);
}

function entryOf(frame: ManagementFrame<Beacon>, sighting: Sighting): Entry {
  // Out of Node's pool, where each small copy would hold on to a whole slab.
  const elements = Buffer.allocUnsafeSlow(frame.elements.length);
  frame.elements.copy(elements);
  const parsed = parseElements(elements);
  const ssid = findElement(parsed, ElementId.ssid)?.body ?? null;
  return {
    ssid: ssid && !isHiddenSsid(ssid) && ssid.length <= MAX_SSID_LENGTH ? ssid : null,
    heardMs: sighting.nowMs,
    bss: {
      bssid: frame.bssid,
      frequencyMhz: homeFrequencyMhz(parsed, sighting.frequencyMhz),
      capability: frame.capability,
      beaconIntervalTu: frame.beaconIntervalTu,
      tsfUs: frame.timestampUs,
      elements,
      signalDbm: sighting.signalDbm,
      noiseDbm: sighting.noiseDbm,
      signalPercent: null,
    },
  };
}

/** Channels overlap at 2.4 GHz, so the one that a beacon names counts for more than the one it was heard on. */
function homeFrequencyMhz(elements: readonly Element[], heardMhz: number | null): number | null {
  if (heardMhz !== null && bandOf(heardMhz) !== '2.4') return heardMhz;
  const naming =
    findElement(elements, ElementId.dsssParameters) ?? findElement(elements, ElementId.htOperation);
  const channel = naming?.body[0];
  return channel ? channelFrequencyMhz(channel) : heardMhz;
}
