/** Finds the soft interfaces of running services. With none running, that costs a few `lstat` calls. */
import { isIwkitError } from '../../common/errors.js';
import { findRuntimeFolder } from '../../common/runtime-folder.js';
import { linkNames } from '../../kernel/links.js';
import type { SoftInterface } from '../../model/soft-interface.js';
import { ServiceClient } from '../../service/client.js';
import type { DeviceApi, InterfaceEntry } from '../../service/hosts/device.js';
import { allSeats, ownSeat } from '../../service/seat.js';
import { remoteDevice } from './remote-device.js';

/** Every soft interface that this network namespace can see, in the order in which they were made. */
export async function openSoftDevices(): Promise<SoftInterface[]> {
  const devices: SoftInterface[] = [];
  for (const seat of seatsInReach())
    devices.push(...(await openIn(seat, (name) => devices.every((device) => device.name !== name))));
  return devices;
}

export async function openSoftDevice(name: string): Promise<SoftInterface | null> {
  for (const seat of seatsInReach()) {
    const [device] = await openIn(seat, (candidate) => candidate === name);
    if (device) return device;
  }
  return null;
}

interface Seat {
  readonly folder: string;
  /** Its service runs in another network namespace. */
  readonly foreign: boolean;
}

function seatsInReach(): Seat[] {
  const runtimeFolder = findRuntimeFolder();
  const seats = runtimeFolder === null ? [] : allSeats(runtimeFolder);
  if (runtimeFolder === null || seats.length === 0) return [];
  const own = ownSeat(runtimeFolder);
  return seats
    .map((folder) => ({ folder, foreign: folder !== own }))
    .sort((one, other) => Number(one.foreign) - Number(other.foreign));
}

/** The devices share one connection, which ends when the last of them is closed. */
async function openIn(seat: Seat, isWanted: (name: string) => boolean): Promise<SoftInterface[]> {
  let client: ServiceClient | null = null;
  const open = new Set<InterfaceEntry>();
  try {
    client = await ServiceClient.connect(seat.folder);
    if (client === null) return [];
    const call = client.host<DeviceApi>('device');
    const hosted = await call('list', {});
    for (const entry of seat.foreign ? movedHere(hosted) : hosted) if (isWanted(entry.name)) open.add(entry);
    return [...open].map((entry) =>
      remoteDevice(entry, call, () => {
        if (open.delete(entry) && open.size === 0) client?.close();
      }),
    );
  } catch (error) {
    // Root's service has nothing for other users, and one that has just stopped has nothing for anybody.
    if (seat.foreign || isIwkitError(error, 'permission-denied', 'service-failed')) return [];
    throw error;
  } finally {
    if (open.size === 0) client?.close();
  }
}

/** An interface follows its TAP device into another namespace. */
function movedHere(hosted: readonly InterfaceEntry[]): InterfaceEntry[] {
  const here = linkNames();
  return hosted.filter(({ name, hasTap }) => hasTap && here.includes(name));
}
