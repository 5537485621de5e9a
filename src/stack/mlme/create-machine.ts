import { IwkitError } from '../../common/errors.js';
import { MAX_SSID_LENGTH } from '../../ieee80211/ssid.js';
import { AdHoc } from './ad-hoc/ad-hoc.js';
import type { Machine, MlmeContext } from './machine.js';
import { AccessPoint } from './master/access-point.js';
import { Monitor } from './monitor.js';
import type { Role } from './roles.js';
import { Station } from './station/station.js';

/** Null for a station that wants no network. Throws if the role cannot be. */
export function createMachine(context: MlmeContext, role: Role): Machine | null {
  switch (role.mode) {
    case 'managed':
      if (role.network?.ssid) checkSsid(role.network.ssid);
      return role.network && new Station(context, role.network);
    case 'master':
      checkSsid(role.ssid);
      return new AccessPoint(context, role);
    case 'ad-hoc':
      checkSsid(role.ssid);
      return new AdHoc(context, role);
    case 'monitor':
      return new Monitor(context, role);
  }
}

export function checkSsid({ length }: Buffer): void {
  if (length === 0 || length > MAX_SSID_LENGTH)
    throw new IwkitError('invalid-argument', `A network name has 1 to ${MAX_SSID_LENGTH} bytes.`);
}
