import type { MacAddress } from '../../ieee80211/address.js';
import type { ChannelSurvey } from '../../model/link.js';
import { hasErrno } from '../../native/system.js';
import { attr, type Attributes } from '../netlink/attributes.js';
import * as nl from './constants.generated.js';
import { on, type InterfaceId } from './interface.js';
import type { Nl80211 } from './socket.js';

/** The kernel's figures about one peer. What the driver does not count is null. */
export interface Station {
  readonly address: MacAddress | null;
  /** Of the latest frame, not an average. */
  readonly signalDbm: number | null;
  readonly inactiveMs: number | null;
  readonly txBitRateMbps: number | null;
  readonly rxBitRateMbps: number | null;
  readonly connectedSeconds: number | null;
  readonly rxPackets: number | null;
  readonly rxBytes: number | null;
  readonly rxDropped: number | null;
  readonly txPackets: number | null;
  readonly txBytes: number | null;
  readonly txRetries: number | null;
  readonly txFailed: number | null;
  readonly beaconLosses: number | null;
}

/** Null if that is no peer of the interface (any more), or the driver keeps no figures. */
export function getStation(nl80211: Nl80211, id: InterfaceId, address: MacAddress): Station | null {
  const query = [on(id), attr.address(nl.ATTR_MAC, address)];
  return unlessAbsent(null, () =>
    parseStation(nl80211.request(nl.CMD_GET_STATION, query, `read the statistics of ${id.name}`)),
  );
}

export function listStations(nl80211: Nl80211, id: InterfaceId): Station[] {
  return unlessAbsent([], () =>
    nl80211.dump(nl.CMD_GET_STATION, [on(id)], `list the peers of ${id.name}`).map(parseStation),
  );
}

/** Empty for a card that measures nothing. */
export function getSurvey(nl80211: Nl80211, id: InterfaceId): ChannelSurvey[] {
  const replies = unlessAbsent([], () => nl80211.dump(nl.CMD_GET_SURVEY, [on(id)], `survey with ${id.name}`));
  return replies.flatMap((reply) => {
    const info = reply.nested(nl.ATTR_SURVEY_INFO);
    const frequencyMhz = info.u32(nl.SURVEY_INFO_FREQUENCY);
    if (frequencyMhz === null) return [];
    return {
      frequencyMhz,
      inUse: info.has(nl.SURVEY_INFO_IN_USE),
      noiseDbm: info.s8(nl.SURVEY_INFO_NOISE),
      activeMs: info.counter(nl.SURVEY_INFO_TIME),
      busyMs: info.counter(nl.SURVEY_INFO_TIME_BUSY),
    };
  });
}

function unlessAbsent<Value>(absent: Value, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    if (hasErrno(error, 'ENOENT', 'EOPNOTSUPP', 'ENETDOWN')) return absent;
    throw error;
  }
}

function parseStation(reply: Attributes): Station {
  const info = reply.nested(nl.ATTR_STA_INFO);
  return {
    address: reply.address(nl.ATTR_MAC),
    signalDbm: info.s8(nl.STA_INFO_SIGNAL),
    inactiveMs: info.u32(nl.STA_INFO_INACTIVE_TIME),
    txBitRateMbps: parseRateMbps(info.nested(nl.STA_INFO_TX_BITRATE)),
    rxBitRateMbps: parseRateMbps(info.nested(nl.STA_INFO_RX_BITRATE)),
    connectedSeconds: info.u32(nl.STA_INFO_CONNECTED_TIME),
    rxPackets: info.u32(nl.STA_INFO_RX_PACKETS),
    rxBytes: info.counter(nl.STA_INFO_RX_BYTES64) ?? info.u32(nl.STA_INFO_RX_BYTES),
    rxDropped: info.counter(nl.STA_INFO_RX_DROP_MISC),
    txPackets: info.u32(nl.STA_INFO_TX_PACKETS),
    txBytes: info.counter(nl.STA_INFO_TX_BYTES64) ?? info.u32(nl.STA_INFO_TX_BYTES),
    txRetries: info.u32(nl.STA_INFO_TX_RETRIES),
    txFailed: info.u32(nl.STA_INFO_TX_FAILED),
    beaconLosses: info.u32(nl.STA_INFO_BEACON_LOSS),
  };
}

/** The kernel counts in 100 kb/s, and from 6.5 Gb/s on only in the wider attribute. */
function parseRateMbps(rate: Attributes): number | null {
  const units = rate.u32(nl.RATE_INFO_BITRATE32) ?? rate.u16(nl.RATE_INFO_BITRATE);
  return units === null ? null : units / 10;
}
