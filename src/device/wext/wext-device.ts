import { IwkitError, isIwkitError } from '../../common/errors.js';
import { bandOf } from '../../ieee80211/channel.js';
import { CIPHER_SUITES } from '../../ieee80211/suites.js';
import type { Capabilities } from '../../model/capabilities.js';
import type { LegacyRange } from '../../model/legacy.js';
import type { Mode } from '../../model/settings.js';
import type { WirelessDevice } from '../../model/wireless-device.js';
import { isInterfaceName } from '../../native/interface-request.js';
import type { RegulatedChannel } from '../../regulatory/domain.js';
import { cellsOf } from './cells.js';
import { ScanCapability, SecurityCapability } from './constants.js';
import { Driver, kernelPort, unlessRefused, type IoctlPort } from './driver.js';
import { wextEvents } from './events.js';
import { legacyDriver } from './legacy-driver.js';
import { joinedAccessPoint, readStatistics, readStatus } from './link.js';
import { wextPrivateCommands } from './private-commands.js';
import { QualityFlag } from './quality.js';
import { readRange } from './range.js';
import { scanRecords } from './scan.js';
import { getSetting, setSetting } from './settings.js';
import { wextSpy } from './spy.js';

/** Null if the interface is missing, or does not answer to Wireless Extensions. */
export function openWextDevice(name: string, port = kernelPort()): WirelessDevice | null {
  if (!isInterfaceName(name)) return null;
  try {
    getSetting(new Driver(name, port), 'protocol');
  } catch (error) {
    if (isIwkitError(error)) return null;
    throw error;
  }
  return wextDevice(name, port);
}

/** It holds nothing open, and remembers nothing: the driver does. */
function wextDevice(name: string, port: IoctlPort): WirelessDevice {
  const driver = new Driver(name, port);
  const range = (): LegacyRange | null => unlessRefused(() => readRange(driver));
  // Loaded late: it brings the stack's rules for choosing a network, which no classic command needs.
  const joining = (): Promise<typeof import('./join.js')> => import('./join.js');

  const device: WirelessDevice = {
    name,
    backend: 'wext',
    status: async () => readStatus(driver, range()),
    statistics: async () => readStatistics(driver, range()),
    capabilities: async () =>
      capabilitiesOf(
        readRange(driver),
        unlessRefused(() => getSetting(driver, 'mode')),
      ),
    channels: async () => channelsOf(readRange(driver)),
    survey: async () => [],
    regulatoryDomain() {
      const message = `${name} is driven through Wireless Extensions, which do not tell a country.`;
      return Promise.reject(new IwkitError('not-supported', message));
    },

    get: async (setting, selector) => getSetting(driver, setting, selector),
    set: async (setting, value) => setSetting(driver, setting, value),
    async setPassphrase() {
      throw (await joining()).needsSupplicant(name);
    },

    async scan(options = {}) {
      const { cached, records } = await scanRecords(driver, options);
      return { cached, cells: cellsOf(records, range(), joinedAccessPoint(driver)) };
    },
    join: async (options) => (await joining()).join(device, options),
    leave: async () => (await joining()).leave(device),
    events: async ({ signal } = {}) =>
      wextEvents({ signal, only: { name, maxQuality: range()?.maxQuality ?? null } }),

    spy: wextSpy(driver, () => range()?.maxQuality ?? null),
    privateCommands: wextPrivateCommands(name, port),
    legacy: legacyDriver(driver, () => readRange(driver)),
    close: () => undefined,
  };
  return device;
}

/** A driver does not list its modes, so only the one that it is in is known to work. */
function capabilitiesOf(range: LegacyRange, mode: Mode | null): Capabilities {
  const { keyLengths, securityCapabilities, maxQuality } = range;
  const ciphers = [
    keyLengths.includes(5) && CIPHER_SUITES['WEP-40'],
    keyLengths.includes(13) && CIPHER_SUITES['WEP-104'],
    securityCapabilities & SecurityCapability['CIPHER-TKIP'] && CIPHER_SUITES.TKIP,
    securityCapabilities & SecurityCapability['CIPHER-CCMP'] && CIPHER_SUITES['CCMP-128'],
  ];
  const absolute = maxQuality.flags & (QualityFlag.dbm | QualityFlag.rcpi) || maxQuality.level === 0;
  return {
    modes: mode ? [mode] : [],
    ciphers: ciphers.flatMap((cipher) => cipher || []),
    signalUnit: maxQuality.flags & QualityFlag.levelInvalid ? null : absolute ? 'dBm' : 'percent',
    directedScan: (range.scanCapabilities & ScanCapability.ESSID) !== 0,
  };
}

/** The table holds what the driver allows, and says no more about it. */
function channelsOf({ frequencies }: LegacyRange): RegulatedChannel[] {
  return frequencies.map(({ channel, hertz }) => ({
    band: bandOf(hertz / 1e6),
    channel,
    frequencyMhz: hertz / 1e6,
    allowed: true,
    maxPowerDbm: null,
    radar: false,
    noIr: false,
  }));
}
