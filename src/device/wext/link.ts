/** The state and the figures of the link, pieced together from what a driver is willing to tell. */
import { readlinkSync } from 'node:fs';
import { orNull } from '../../common/or-null.js';
import { BROADCAST_ADDRESS, ZERO_ADDRESS, type MacAddress } from '../../ieee80211/address.js';
import { Links, type Link } from '../../kernel/links.js';
import type { LegacyRange } from '../../model/legacy.js';
import type { Discards, LinkStatistics, LinkStatus } from '../../model/link.js';
import type { SettingName, Settings, TxPower } from '../../model/settings.js';
import { frequencyMhzOf } from './cells.js';
import { Request } from './constants.js';
import { unlessRefused, type Driver } from './driver.js';
import { NO_SIGNAL, signalOf } from './quality.js';
import { getSetting } from './settings.js';

/** `struct iw_statistics`. */
const STATISTICS = { quality: 2, counters: 8, bytes: 32 } as const;
const CLEAR_UPDATED = 1;
/** What Orinoco and Prism firmware reports while it has no access point. */
const FIRMWARE_PLACEHOLDER = '44:44:44:44:44:44';

export function isAccessPoint(address: MacAddress): boolean {
  return ![ZERO_ADDRESS, BROADCAST_ADDRESS, FIRMWARE_PLACEHOLDER].includes(address);
}

function ask<Name extends SettingName>(driver: Driver, name: Name): Settings[Name] | null {
  return unlessRefused(() => getSetting(driver, name));
}

export function joinedAccessPoint(driver: Driver): MacAddress | null {
  const address = ask(driver, 'accessPoint');
  return address !== null && isAccessPoint(address) ? address : null;
}

export function withLink<Result>(name: string, use: (link: Link | null, links: Links) => Result): Result {
  const links = new Links();
  try {
    return use(links.find(name), links);
  } finally {
    links.close();
  }
}

export function readStatus(driver: Driver, range: LegacyRange | null): LinkStatus {
  const link = withLink(driver.name, (found) => found);
  const up = link?.up ?? false;
  const mode = ask(driver, 'mode');
  const bssid = up ? joinedAccessPoint(driver) : null;
  const frequency = bssid !== null || mode === 'monitor' ? ask(driver, 'frequency') : null;
  const txPower = ask(driver, 'txPower');
  return {
    address: link?.address ?? null,
    radio: linkedName(driver.name, 'phy80211'),
    driver: linkedName(driver.name, 'device/driver'),
    mode,
    up,
    blocked: txPower?.enabled === false ? 'software' : null,
    connected: bssid !== null,
    ssid: bssid === null ? null : (ask(driver, 'essid')?.ssid ?? null),
    bssid,
    frequencyMhz: frequency && frequencyMhzOf(frequency, range),
    widthMhz: null,
    txPowerDbm: txPower && dbmOf(txPower),
    work: {
      mlme: null,
      handshake: null,
      encapsulation: null,
      fragmentation: null,
      reassembly: null,
      encryption: null,
      decryption: null,
    },
  };
}

function linkedName(interfaceName: string, link: string): string | null {
  return orNull(() => readlinkSync(`/sys/class/net/${interfaceName}/${link}`).replace(/.*\//, ''));
}

function dbmOf({ enabled, level, unit }: TxPower): number | null {
  if (!enabled || level === null || unit === 'relative') return null;
  if (unit === 'dBm') return level;
  return level > 0 ? Math.round(10 * Math.log10(level)) : null;
}

export function readStatistics(driver: Driver, range: LegacyRange | null): LinkStatistics {
  const buffer = Buffer.alloc(STATISTICS.bytes);
  const data = unlessRefused(
    () => driver.point(Request.getStatistics, 'read the statistics', buffer, { flags: CLEAR_UPDATED }).data,
  );
  const count = (index: number): number => data?.unsigned(STATISTICS.counters + 4 * index, 4) ?? 0;
  const discards: Discards | null = data && {
    networkId: count(0),
    crypt: count(1),
    fragment: count(2),
    retries: count(3),
    misc: count(4),
    beacons: count(5),
  };
  const bitsPerSecond = ask(driver, 'bitRate')?.bitsPerSecond;
  return {
    ...(data ? signalOf(data.quality(STATISTICS.quality), range?.maxQuality ?? null) : NO_SIGNAL),
    txBitRateMbps: bitsPerSecond ? bitsPerSecond / 1e6 : null,
    rxBitRateMbps: null,
    connectedSeconds: null,
    rxPackets: null,
    rxBytes: null,
    txPackets: null,
    txBytes: null,
    txRetries: null,
    txFailed: discards?.retries ?? null,
    missedBeacons: discards?.beacons ?? null,
    rxDrops: discards
      ? {
          'other-network': discards.networkId,
          crypt: discards.crypt,
          fragment: discards.fragment,
          misc: discards.misc,
        }
      : {},
    txDrops: {},
    discards,
  };
}
