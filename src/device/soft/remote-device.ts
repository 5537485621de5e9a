import type { DeviceEvent } from '../../model/events.js';
import type { JoinOptions } from '../../model/link.js';
import type { PrivateCommands } from '../../model/private-commands.js';
import type { ScanOptions } from '../../model/scan.js';
import type { SettingName, SettingSelector, Settings } from '../../model/settings.js';
import type { SoftInterface } from '../../model/soft-interface.js';
import type { Spy } from '../../model/spy.js';
import type { HostCaller } from '../../service/client.js';
import type { DeviceApi, InterfaceEntry } from '../../service/hosts/device.js';

/** A soft interface of the service, as its clients see it: each method is one call. */
export function remoteDevice(
  { name, hasTap }: InterfaceEntry,
  call: HostCaller<DeviceApi>,
  close: () => void,
): SoftInterface {
  const spy: Spy = {
    list: () => call('spyList', { name }),
    watch: (addresses) => call('spyWatch', { name, addresses }),
    thresholds: () => call('spyThresholds', { name }),
    setThresholds: (thresholds) => call('spySetThresholds', { name, thresholds }),
  };
  const privateCommands: PrivateCommands = {
    list: () => call('privateList', { name }),
    run: (command, values, index) => call('privateRun', { name, command, values, index }),
  };
  const overrun: DeviceEvent = { type: 'overrun', interface: name };

  return {
    name,
    backend: 'soft',
    hasTap,
    status: () => call('status', { name }),
    statistics: () => call('statistics', { name }),
    capabilities: () => call('capabilities', { name }),
    channels: () => call('channels', { name }),
    survey: () => call('survey', { name }),
    regulatoryDomain: () => call('regulatoryDomain', { name }),
    get: <Name extends SettingName>(setting: Name, selector?: SettingSelector) =>
      call('get', { name, setting, selector }) as Promise<Settings[Name]>,
    set: (setting, value) => call('set', { name, setting, value }),
    setPassphrase: (passphrase) => call('setPassphrase', { name, passphrase }),
    scan: ({ signal, ...options }: ScanOptions = {}) => call('scan', { ...options, name }, { signal }),
    join: ({ signal, ...options }: JoinOptions) => call('join', { ...options, name }, { signal }),
    leave: () => call('leave', { name }),
    events: ({ signal } = {}) => call('events', { name }, { signal, overrun }),
    frames: ({ signal } = {}) => call('frames', { name }, { signal }),
    spy,
    privateCommands,
    close,
  };
}
