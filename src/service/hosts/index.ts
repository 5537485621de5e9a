import type { HostModule } from '../host.js';

export type HostLoaders = Readonly<Record<string, () => Promise<HostModule>>>;

/** Every host of the service, by the name that its calls begin with. */
export const HOSTS: HostLoaders = {
  attach: () => import('./attach.js'),
  device: () => import('./device.js'),
  join: () => import('./join.js'),
  'link-up': () => import('./link-up.js'),
  sim: () => import('./sim.js'),
};
