import type { MacAddress } from '../../ieee80211/address.js';
import type { Bss } from '../../model/scan.js';
import type { Attributes } from '../netlink/attributes.js';
import * as nl from './constants.generated.js';
import { on, type InterfaceId } from './interface.js';
import type { Nl80211 } from './socket.js';

export interface JoinedBss extends Bss {
  /** What the kernel calls the access point as a station: its BSSID, or on a multi-link its MLD address. */
  readonly peer: MacAddress;
}

/** What the radio remembers of its scans, in the kernel's order. It needs no privilege, and starts no scan. */
export function readScan(nl80211: Nl80211, id: InterfaceId): Bss[] {
  return dumpEntries(nl80211, id).flatMap((entry) => parseBss(entry) ?? []);
}

/** The BSS that a station or an ad-hoc interface is in. Of a multi-link's several, that of the first link. */
export function findJoinedBss(nl80211: Nl80211, id: InterfaceId): JoinedBss | null {
  const linkOf = (entry: Attributes): number => entry.u8(nl.BSS_MLO_LINK_ID) ?? 0;
  const [entry] = dumpEntries(nl80211, id)
    .filter(isJoined)
    .sort((one, other) => linkOf(one) - linkOf(other));
  const bss = entry && parseBss(entry);
  return bss ? { ...bss, peer: entry.address(nl.BSS_MLD_ADDR) ?? bss.bssid } : null;
}

function dumpEntries(nl80211: Nl80211, id: InterfaceId): Attributes[] {
  const replies = nl80211.dump(nl.CMD_GET_SCAN, [on(id)], `read the scan results of ${id.name}`);
  return replies.map((reply) => reply.nested(nl.ATTR_BSS));
}

function isJoined(entry: Attributes): boolean {
  const status = entry.u32(nl.BSS_STATUS);
  return status === nl.BSS_STATUS_ASSOCIATED || status === nl.BSS_STATUS_IBSS_JOINED;
}

function parseBss(entry: Attributes): Bss | null {
  const bssid = entry.address(nl.BSS_BSSID);
  if (bssid === null) return null;
  const wholeMhz = entry.u32(nl.BSS_FREQUENCY);
  const signalMbm = entry.s32(nl.BSS_SIGNAL_MBM);
  return {
    bssid,
    frequencyMhz: wholeMhz === null ? null : wholeMhz + (entry.u32(nl.BSS_FREQUENCY_OFFSET) ?? 0) / 1000,
    capability: entry.u16(nl.BSS_CAPABILITY) ?? 0,
    beaconIntervalTu: entry.u16(nl.BSS_BEACON_INTERVAL),
    tsfUs: entry.u64(nl.BSS_TSF),
    ageMs: entry.u32(nl.BSS_SEEN_MS_AGO),
    elements: entry.bytes(nl.BSS_INFORMATION_ELEMENTS) ?? Buffer.alloc(0),
    joined: isJoined(entry),
    // Whole decibels, cut toward zero as Wireless Extensions did.
    signalDbm: signalMbm === null ? null : (signalMbm / 100) | 0,
    signalPercent: entry.u8(nl.BSS_SIGNAL_UNSPEC),
    noiseDbm: null,
  };
}
