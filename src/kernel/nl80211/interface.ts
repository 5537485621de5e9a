import type { MacAddress } from '../../ieee80211/address.js';
import type { Mode } from '../../model/settings.js';
import { attr, type Attribute, type Attributes } from '../netlink/attributes.js';
import * as nl from './constants.generated.js';
import type { Nl80211 } from './socket.js';

/** Enough to address an interface, and to name it in an error. */
export interface InterfaceId {
  readonly index: number;
  readonly name: string;
}

export interface Tuning {
  readonly frequencyMhz: number | null;
  readonly widthMhz: number | null;
  readonly txPowerDbm: number | null;
}

export interface WirelessInterface extends InterfaceId, Tuning {
  readonly wiphy: number;
  /** Unlike the index and the name, it is never given to another interface. */
  readonly wdev: bigint;
  /** One of IFTYPE_*. */
  readonly type: number;
  readonly address: MacAddress | null;
  /** Present while it connects, too. */
  readonly ssid: Buffer | null;
  /** Those of a multi-link (Wi-Fi 7) interface, which has no tuning of its own. */
  readonly links: readonly Tuning[];
}

const MODE_BY_TYPE = new Map<number, Mode>([
  [nl.IFTYPE_ADHOC, 'ad-hoc'],
  [nl.IFTYPE_STATION, 'managed'],
  [nl.IFTYPE_AP, 'master'],
  [nl.IFTYPE_AP_VLAN, 'secondary'],
  [nl.IFTYPE_WDS, 'repeater'],
  [nl.IFTYPE_MONITOR, 'monitor'],
  [nl.IFTYPE_MESH_POINT, 'mesh'],
]);

const MHZ_BY_WIDTH = new Map([
  [nl.CHAN_WIDTH_1, 1],
  [nl.CHAN_WIDTH_2, 2],
  [nl.CHAN_WIDTH_4, 4],
  [nl.CHAN_WIDTH_5, 5],
  [nl.CHAN_WIDTH_8, 8],
  [nl.CHAN_WIDTH_10, 10],
  [nl.CHAN_WIDTH_16, 16],
  [nl.CHAN_WIDTH_20_NOHT, 20],
  [nl.CHAN_WIDTH_20, 20],
  [nl.CHAN_WIDTH_40, 40],
  [nl.CHAN_WIDTH_80, 80],
  [nl.CHAN_WIDTH_80P80, 160],
  [nl.CHAN_WIDTH_160, 160],
  [nl.CHAN_WIDTH_320, 320],
]);

/** Drivers say "unknown" with INT_MIN, of which the kernel then sends a hundred times, wrapped or not. */
const MAX_PLAUSIBLE_MBM = 10_000;

export function modeOf(interfaceType: number): Mode | null {
  return MODE_BY_TYPE.get(interfaceType) ?? null;
}

/** The attribute that directs a command at an interface. */
export function on({ index }: InterfaceId): Attribute {
  return attr.u32(nl.ATTR_IFINDEX, index);
}

/** Those of this network namespace. A P2P or NAN device has no network interface, and is left out. */
export function listInterfaces(nl80211: Nl80211): WirelessInterface[] {
  const replies = nl80211.dump(nl.CMD_GET_INTERFACE, [], 'list the wireless interfaces');
  return replies.flatMap((reply) => parseInterface(reply) ?? []);
}

export function getInterface(nl80211: Nl80211, id: InterfaceId): WirelessInterface {
  return describe(nl80211.request(nl.CMD_GET_INTERFACE, [on(id)], `read the state of ${id.name}`), id);
}

export function setInterfaceType(nl80211: Nl80211, id: InterfaceId, type: number): void {
  const attributes = [on(id), attr.u32(nl.ATTR_IFTYPE, type)];
  nl80211.request(nl.CMD_SET_INTERFACE, attributes, `change the mode of ${id.name}`);
}

/** Tunes a monitor or mesh interface to a 20 MHz channel. */
export function setChannel(nl80211: Nl80211, id: InterfaceId, frequencyMhz: number): void {
  const attributes = [on(id), attr.u32(nl.ATTR_WIPHY_FREQ, frequencyMhz)];
  nl80211.request(nl.CMD_SET_CHANNEL, attributes, `tune ${id.name} to ${frequencyMhz} MHz`);
}

function parseInterface(attributes: Attributes): WirelessInterface | null {
  const index = attributes.u32(nl.ATTR_IFINDEX);
  const name = attributes.string(nl.ATTR_IFNAME);
  return index === null || name === null ? null : describe(attributes, { index, name });
}

function describe(attributes: Attributes, { index, name }: InterfaceId): WirelessInterface {
  return {
    index,
    name: attributes.string(nl.ATTR_IFNAME) ?? name,
    wiphy: attributes.u32(nl.ATTR_WIPHY) ?? 0,
    wdev: attributes.u64(nl.ATTR_WDEV) ?? 0n,
    type: attributes.u32(nl.ATTR_IFTYPE) ?? nl.IFTYPE_UNSPECIFIED,
    address: attributes.address(nl.ATTR_MAC),
    ssid: attributes.bytes(nl.ATTR_SSID),
    ...parseTuning(attributes),
    links: attributes.list(nl.ATTR_MLO_LINKS).map(parseTuning),
  };
}

function parseTuning(attributes: Attributes): Tuning {
  const powerMbm = attributes.s32(nl.ATTR_WIPHY_TX_POWER_LEVEL);
  return {
    frequencyMhz: attributes.u32(nl.ATTR_WIPHY_FREQ),
    widthMhz: MHZ_BY_WIDTH.get(attributes.u32(nl.ATTR_CHANNEL_WIDTH) ?? -1) ?? null,
    txPowerDbm: powerMbm === null || Math.abs(powerMbm) > MAX_PLAUSIBLE_MBM ? null : powerMbm / 100,
  };
}
