import { openDevice, openDevices } from '../device/discovery.js';
import type { WirelessDevice } from '../model/wireless-device.js';

/** Lends out the named interface, or the only one. */
export async function withDevice<Result>(
  name: string | undefined,
  use: (device: WirelessDevice) => Promise<Result>,
): Promise<Result> {
  const device = await openDevice(name);
  return use(device).finally(() => device.close());
}

/** Lends out the named interface, or all that there are. */
export async function withDevices<Result>(
  name: string | undefined,
  use: (devices: WirelessDevice[]) => Promise<Result>,
): Promise<Result> {
  const devices = name === undefined ? await openDevices() : [await openDevice(name)];
  return use(devices).finally(() => devices.forEach((device) => device.close()));
}
