/** Two programs that drive one card undo each other's work, so we keep off a card that another has. */
import { readFileSync, readdirSync } from 'node:fs';
import { IwkitError } from '../common/errors.js';
import { orNull } from '../common/or-null.js';
import { ManagementSubtype } from '../ieee80211/management-frame.js';
import { hasErrno } from '../native/system.js';
import { registerFrames } from './nl80211/frames.js';
import type { InterfaceId } from './nl80211/interface.js';
import { openNl80211 } from './nl80211/socket.js';

/**
 * Every supplicant registers for some action frames as soon as it takes an interface, joined or not,
 * and the kernel refuses a registration that overlaps another. So we ask for all of them, for a moment.
 */
export function requireNoSupplicant(iface: InterfaceId): void {
  const nl80211 = openNl80211();
  try {
    registerFrames(nl80211, iface, ManagementSubtype.action, Buffer.alloc(0));
  } catch (error) {
    if (hasErrno(error, 'EALREADY')) throw heldBySupplicant(iface);
    // A driver that hands up no frames at all.
    if (!hasErrno(error, 'EINVAL', 'EOPNOTSUPP')) throw error;
  } finally {
    nl80211.close();
  }
}

/** The kernel does not say who has the card, so the name is that of the likeliest program that runs. */
export function heldBySupplicant({ index, name }: InterfaceId): IwkitError {
  const held = (holder: string, hint: string): IwkitError =>
    new IwkitError('device-busy', `${name} is held by ${holder}.`, { hint, errno: 'EALREADY' });
  const running = runningPrograms();
  if (running.has('NetworkManager') && /^managed=true$/m.test(textOf(`/run/NetworkManager/devices/${index}`)))
    return held(
      'NetworkManager',
      `Join with nmcli, or free the card: \`nmcli device set ${name} managed no\`.`,
    );
  if (running.has('iwd')) return held('iwd', 'Join with iwctl, or stop it: `systemctl stop iwd`.');
  if (running.has('wpa_supplicant'))
    return held('wpa_supplicant', `Join with wpa_cli, or stop it: \`wpa_cli -i ${name} terminate\`.`);
  return held('another program', 'Stop the supplicant or the network manager that has the card.');
}

function runningPrograms(): Set<string> {
  const processes = orNull(() => readdirSync('/proc'))?.filter((entry) => /^\d+$/.test(entry));
  return new Set(processes?.map((id) => textOf(`/proc/${id}/comm`).trimEnd()));
}

function textOf(file: string): string {
  return orNull(() => readFileSync(file, 'latin1')) ?? '';
}
