/** Open and WEP links, which the kernel runs by itself: they outlive the process that asked for them. */
import type { MacAddress } from '../../ieee80211/address.js';
import { CIPHER_SUITES } from '../../ieee80211/suites.js';
import { hasErrno } from '../../native/system.js';
import { attr, type AttributeList } from '../netlink/attributes.js';
import * as nl from './constants.generated.js';
import { on, type InterfaceId } from './interface.js';
import type { Nl80211 } from './socket.js';

const AD_HOC_BEACON_INTERVAL_TU = 100;

export const WEP_CIPHER_BY_LENGTH: ReadonlyMap<number, number> = new Map([
  [5, CIPHER_SUITES['WEP-40']],
  [13, CIPHER_SUITES['WEP-104']],
]);

/** Slots count from 0 here, as they do on the air. */
export interface WepKeys {
  readonly slots: readonly (Buffer | null)[];
  readonly txSlot: number | null;
}

export interface Target {
  readonly ssid: Buffer;
  readonly bssid: MacAddress | null;
  readonly frequencyMhz: number | null;
}

/** A link is encrypted exactly if the slot that transmits holds a key. */
export function isEncrypting({ slots, txSlot }: WepKeys): boolean {
  return txSlot !== null && Boolean(slots[txSlot]);
}

/** Returns before the result. With no algorithm named, the kernel tries open and then shared-key authentication. */
export function connect(nl80211: Nl80211, id: InterfaceId, target: Target, keys: WepKeys): void {
  nl80211.request(nl.CMD_CONNECT, [on(id), ...describe(target, keys)], `connect ${id.name}`);
}

/** Ends a link or an attempt. False if another process owns it, as supplicants do. The caller must be privileged. */
export function disconnect(nl80211: Nl80211, id: InterfaceId): boolean {
  try {
    nl80211.request(nl.CMD_DISCONNECT, [on(id)], `disconnect ${id.name}`);
  } catch (error) {
    if (hasErrno(error, 'EPERM')) return false;
    if (!hasErrno(error, 'ENOTCONN', 'ENOLINK', 'ENETDOWN')) throw error;
  }
  return true;
}

/** Joins the cell of that name, or starts it. Unless `fixed`, the frequency is only where a new cell starts. */
export function joinAdHoc(
  nl80211: Nl80211,
  id: InterfaceId,
  target: Target,
  keys: WepKeys,
  fixed: boolean,
): void {
  const attributes = [
    on(id),
    ...describe(target, keys),
    fixed && attr.flag(nl.ATTR_FREQ_FIXED),
    attr.u32(nl.ATTR_BEACON_INTERVAL, AD_HOC_BEACON_INTERVAL_TU),
  ];
  nl80211.request(nl.CMD_JOIN_IBSS, attributes, `join an ad-hoc cell on ${id.name}`);
}

export function leaveAdHoc(nl80211: Nl80211, id: InterfaceId): void {
  try {
    nl80211.request(nl.CMD_LEAVE_IBSS, [on(id)], `leave the ad-hoc cell of ${id.name}`);
  } catch (error) {
    if (!hasErrno(error, 'ENOLINK', 'ENETDOWN')) throw error;
  }
}

/** Brings the keys of a running link from one state to another. */
export function changeWepKeys(nl80211: Nl80211, id: InterfaceId, from: WepKeys, to: WepKeys): void {
  const send = (command: number, slot: number, ...more: AttributeList): void => {
    const key = attr.nested(nl.ATTR_KEY, [attr.u8(nl.KEY_IDX, slot), ...more]);
    try {
      nl80211.request(command, [on(id), key], `change key ${slot + 1} of ${id.name}`);
    } catch (error) {
      // The link may have been made without the key that is now removed.
      if (command !== nl.CMD_DEL_KEY || !hasErrno(error, 'ENOENT')) throw error;
    }
  };
  to.slots.forEach((key, slot) => {
    if (key === from.slots[slot]) return;
    if (key) send(nl.CMD_NEW_KEY, slot, ...material(key));
    else send(nl.CMD_DEL_KEY, slot);
  });
  if (to.txSlot !== null && isEncrypting(to)) send(nl.CMD_SET_KEY, to.txSlot, attr.flag(nl.KEY_DEFAULT));
}

function describe({ ssid, bssid, frequencyMhz }: Target, keys: WepKeys): AttributeList {
  const entries = keys.slots.map((key, slot) => {
    const transmits = slot === keys.txSlot && attr.flag(nl.KEY_DEFAULT);
    return key && attr.nested(slot + 1, [attr.u8(nl.KEY_IDX, slot), ...material(key), transmits]);
  });
  return [
    attr.bytes(nl.ATTR_SSID, ssid),
    bssid !== null && attr.address(nl.ATTR_MAC, bssid),
    frequencyMhz !== null && attr.u32(nl.ATTR_WIPHY_FREQ, frequencyMhz),
    ...(isEncrypting(keys) ? [attr.flag(nl.ATTR_PRIVACY), attr.nested(nl.ATTR_KEYS, entries)] : []),
  ];
}

function material(key: Buffer): AttributeList {
  return [attr.bytes(nl.KEY_DATA, key), attr.u32(nl.KEY_CIPHER, WEP_CIPHER_BY_LENGTH.get(key.length) ?? 0)];
}
