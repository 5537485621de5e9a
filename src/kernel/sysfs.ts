/** What only sysfs tells about a radio: its driver, and its rfkill switch. */
import { readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { IwkitError, type ErrnoName } from '../common/errors.js';
import { orNull } from '../common/or-null.js';
import type { LinkStatus } from '../model/link.js';
import { codeOfErrno, strerror } from '../native/system.js';

/** By radio and not by interface: /sys may show another namespace, whose wlan0 is another card. */
const RADIOS = '/sys/class/ieee80211';

export function driverOf(radio: string): string | null {
  return orNull(() => path.basename(readlinkSync(path.join(RADIOS, radio, 'device', 'driver'))));
}

export function blockOf(radio: string): LinkStatus['blocked'] {
  const folder = switchOf(radio);
  if (folder === null) return null;
  const isSet = (name: string): boolean =>
    orNull(() => readFileSync(path.join(folder, name), 'latin1')) === '1\n';
  if (isSet('hard')) return 'hardware';
  return isSet('soft') ? 'software' : null;
}

/** Blocking takes every interface of the radio down; unblocking brings none up. */
export function setSoftwareBlock(radio: string, blocked: boolean): void {
  const folder = switchOf(radio);
  if (folder === null)
    throw new IwkitError('not-supported', `The radio ${radio} has no rfkill switch in /sys.`);
  try {
    writeFileSync(path.join(folder, 'soft'), blocked ? '1' : '0');
  } catch (cause) {
    const errno = (cause as { code: ErrnoName }).code;
    const message = `Cannot ${blocked ? 'block' : 'unblock'} ${radio}: ${strerror(errno)}.`;
    throw new IwkitError(codeOfErrno(errno), message, { errno, cause });
  }
}

function switchOf(radio: string): string | null {
  const folder = path.join(RADIOS, radio);
  const name = orNull(() => readdirSync(folder))?.find((entry) => /^rfkill\d+$/.test(entry));
  return name === undefined ? null : path.join(folder, name);
}
