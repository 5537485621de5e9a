import { Request } from '../../device/wext/constants.js';
import type { Keyword } from '../keywords.js';
import { setKey } from './set-key.js';
import { setAccessPoint, setEssid, setMode, setNetworkId, setNickname } from './set-network.js';
import {
  setBitRate,
  setFrequency,
  setModulation,
  setSensitivity,
  setThreshold,
  setTxPower,
} from './set-radio.js';
import { setPowerSave, setRetry } from './set-timing.js';
import type { Apply } from './words.js';

export interface Setter extends Keyword {
  /** How errors name the request. */
  readonly label: string;
  readonly code: number;
  readonly apply: Apply;
}

const setter = (names: string, label: string, code: number, apply: Apply): Setter => ({
  names: names.split(' '),
  label,
  code,
  apply,
});

export const SETTERS: readonly Setter[] = [
  setter('essid', 'Set ESSID', Request.setEssid, setEssid),
  setter('mode', 'Set Mode', Request.setMode, setMode),
  setter('freq channel', 'Set Frequency', Request.setFrequency, setFrequency),
  setter('bit rate', 'Set Bit Rate', Request.setBitRate, setBitRate),
  setter('enc key', 'Set Encode', Request.setKey, setKey),
  setter('power', 'Set Power Management', Request.setPowerSave, setPowerSave),
  setter('nickname', 'Set Nickname', Request.setNickname, setNickname),
  setter('nwid', 'Set NWID', Request.setNetworkId, setNetworkId),
  setter('ap', 'Set AP Address', Request.setAccessPoint, setAccessPoint),
  setter('txpower', 'Set Tx Power', Request.setTxPower, setTxPower),
  setter('sens', 'Set Sensitivity', Request.setSensitivity, setSensitivity),
  setter('retry', 'Set Retry Limit', Request.setRetry, setRetry),
  setter('rts', 'Set RTS Threshold', Request.setRts, setThreshold('rtsThreshold')),
  setter('frag', 'Set Fragmentation Threshold', Request.setFragment, setThreshold('fragmentThreshold')),
  // The original names the get request here, although it sends the other.
  setter('modulation', 'Set Modulation', Request.getModulation, setModulation),
  setter('commit', 'Commit changes', Request.commit, (_, target) => target.privilegedLegacy.commit()),
];
