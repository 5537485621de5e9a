// Import this first. It keeps the backend from this machine's rfkill switches and from a real service.
import { beforeEach, vi } from 'vitest';
import { scratchFolder } from '../support/programs.js';

const outside = vi.hoisted(() => ({}));
export const surroundings = outside;

vi.mock('../../src/kernel/sysfs.js', () => ({
  driverOf: () => 'mac80211_hwsim',
  blockOf: () => outside.block,
  setSoftwareBlock: (_, blocked) => (outside.block = blocked ? 'software' : null),
}));

vi.mock('../../src/service/start.js', () => ({
  startService: async () => ({
    host: (host) => async (method, params) => {
      outside.calls.push({ call: `${host}.${method}`, params });
      return outside.serve(`${host}.${method}`);
    },
    close() {},
  }),
}));

beforeEach(() => {
  Object.assign(outside, { block: null, calls: [], serve() {}, folder: scratchFolder() });
  vi.stubEnv('IWKIT_RUNTIME_DIR', outside.folder);
});
