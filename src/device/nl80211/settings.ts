import type { InterfaceState } from '../../kernel/interface-state.js';
import type { SettingChange } from '../../model/events.js';
import type { SettingName, Settings, SettingSelector } from '../../model/settings.js';
import { announce } from './announcements.js';
import { getKey, setKey } from './key-settings.js';
import * as network from './network-settings.js';
import * as radio from './radio-settings.js';
import { lacks } from './refusals.js';

interface Accessor<Value> {
  get(state: InterfaceState, selector: SettingSelector): Value;
  set?(state: InterfaceState, value: Value): void | Promise<void>;
}

/** Those that are missing exist only on legacy drivers. */
const ACCESSORS: { readonly [Name in SettingName]?: Accessor<Settings[Name]> } = {
  protocol: { get: getProtocol },
  mode: { get: network.getMode, set: network.setMode },
  essid: { get: network.getEssid, set: network.setEssid },
  accessPoint: { get: network.getAccessPoint, set: network.setAccessPoint },
  frequency: { get: network.getFrequency, set: network.setFrequency },
  key: { get: getKey, set: setKey },
  bitRate: { get: radio.getBitRate, set: radio.setBitRate },
  txPower: { get: radio.getTxPower, set: radio.setTxPower },
  retry: { get: radio.getRetry, set: radio.setRetry },
  rtsThreshold: { get: radio.getRtsThreshold, set: radio.setRtsThreshold },
  fragmentThreshold: { get: radio.getFragmentThreshold, set: radio.setFragmentThreshold },
  powerSave: { get: radio.getPowerSave, set: radio.setPowerSave },
};

export function getSetting<Name extends SettingName>(
  state: InterfaceState,
  name: Name,
  selector: SettingSelector,
): Settings[Name] {
  const accessor: Accessor<Settings[Name]> | undefined = ACCESSORS[name];
  if (!accessor) throw lacks(state, `${name} setting`);
  return accessor.get(state, selector);
}

export async function setSetting<Name extends SettingName>(
  state: InterfaceState,
  name: Name,
  value: Settings[Name],
): Promise<void> {
  // As in the kernel, a lack of privilege comes before any other complaint.
  state.requirePrivilege(`change the settings of ${state.id.name}`);
  const accessor: Accessor<Settings[Name]> | undefined = ACCESSORS[name];
  if (!accessor?.set) throw lacks(state, `${name} setting to change`);
  await accessor.set(state, value);
  await announce(state, { type: 'setting', name, value } as SettingChange);
}

/** The same for every card, as long as that is there. */
function getProtocol(state: InterfaceState): string {
  state.iface();
  return 'IEEE 802.11';
}
