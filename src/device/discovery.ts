/** Finds the backend for an interface. Each is loaded only if it is needed: status bars come here every second. */
import { IwkitError, isIwkitError } from '../common/errors.js';
import { linkNames, Links } from '../kernel/links.js';
import type { WirelessDevice } from '../model/wireless-device.js';
import { openSoftDevice, openSoftDevices } from './soft/soft-devices.js';

const TRY_THE_SIMULATOR = 'To try iwkit without a card, run `iwkit sim start`.';

/** The backend that IWKIT_BACKEND demands for the kernel's interfaces. */
function forcedBackend(): 'nl80211' | 'wext' | null {
  const backend = process.env.IWKIT_BACKEND;
  if (!backend) return null;
  if (backend === 'nl80211' || backend === 'wext') return backend;
  throw new IwkitError(
    'invalid-argument',
    `IWKIT_BACKEND is ${JSON.stringify(backend)}, which is no backend.`,
    {
      hint: 'Set it to nl80211 or wext, or unset it.',
    },
  );
}

/** The interface of that name, or with no name, the only wireless one. Close it when done. */
export async function openDevice(name?: string): Promise<WirelessDevice> {
  if (name === undefined) return openOnlyDevice();
  // A soft interface can have a TAP device of the same name, which to the kernel is not wireless.
  const device = (await openSoftDevice(name)) ?? (await openKernelDevice(name));
  if (device) return device;
  const hint = '`iwkit status` lists the wireless interfaces.';
  throw linkExists(name)
    ? new IwkitError('not-wireless', `${name} is not a wireless interface.`, { hint })
    : new IwkitError('no-such-device', `There is no interface named ${JSON.stringify(name)}.`, { hint });
}

/** Every wireless interface: the kernel's in the order of /proc/net/dev, then the soft ones. */
export async function openDevices(): Promise<WirelessDevice[]> {
  const soft = await openSoftDevices();
  const devices: WirelessDevice[] = [];
  try {
    for (const name of linkNames()) {
      const device = soft.some((other) => other.name === name) ? null : await openKernelDevice(name);
      if (device) devices.push(device);
    }
  } catch (error) {
    // Soft interfaces work without the addon.
    if (soft.length === 0 || !isIwkitError(error, 'addon-unavailable')) {
      closeAll([...devices, ...soft]);
      throw error;
    }
  }
  return [...devices, ...soft];
}

/** What the classic commands walk: every interface of /proc/net/dev, wireless or not, then the soft ones. */
export async function interfaceNames(): Promise<string[]> {
  const soft = await openSoftDevices();
  closeAll(soft);
  return [...new Set([...linkNames(), ...soft.map(({ name }) => name)])];
}

async function openKernelDevice(name: string): Promise<WirelessDevice | null> {
  const backend = forcedBackend();
  if (backend !== 'wext') {
    const { openNl80211Device } = await import('./nl80211/nl80211-device.js');
    const device = openNl80211Device(name);
    if (device || backend === 'nl80211') return device;
  }
  const { openWextDevice } = await import('./wext/wext-device.js');
  return openWextDevice(name);
}

async function openOnlyDevice(): Promise<WirelessDevice> {
  const devices = await openDevices();
  const [first] = devices;
  if (first === undefined) throw await noDevices();
  if (devices.length === 1) return first;
  closeAll(devices);
  const names = devices.map(({ name }) => name).join(', ');
  throw new IwkitError('ambiguous-device', `There are several wireless interfaces: ${names}.`, {
    hint: 'Name the one that you mean.',
  });
}

async function noDevices(): Promise<unknown> {
  const { openNl80211 } = await import('../kernel/nl80211/socket.js');
  try {
    openNl80211().close();
  } catch (noWirelessSupport) {
    return noWirelessSupport;
  }
  return new IwkitError('no-such-device', 'There is no wireless interface.', { hint: TRY_THE_SIMULATOR });
}

function linkExists(name: string): boolean {
  const links = new Links();
  try {
    return links.find(name) !== null;
  } finally {
    links.close();
  }
}

function closeAll(devices: readonly WirelessDevice[]): void {
  for (const device of devices) device.close();
}
