import { expect, test, vi } from 'vitest';
import { heldBySupplicant } from '../../src/kernel/supplicants.js';

const machine = vi.hoisted(() => ({ files: {} }));
vi.mock('node:fs', async (original) => ({
  ...(await original()),
  readdirSync: () => ['self', ...Object.keys(machine.files).map((file) => file.split('/')[2])],
  readFileSync: (file) => {
    if (file in machine.files) return machine.files[file];
    throw Object.assign(new Error('ENOENT'), { code: 'ENOENT' });
  },
}));

const running = (...names) =>
  Object.fromEntries(names.map((name, at) => [`/proc/${at + 1}/comm`, `${name}\n`]));
const managed = (index) => ({ [`/run/NetworkManager/devices/${index}`]: '[device]\nmanaged=true\n' });

test.each([
  ['NetworkManager', { ...running('wpa_supplicant', 'NetworkManager'), ...managed(3) }, 'wlan0 managed no'],
  ['wpa_supplicant', { ...running('wpa_supplicant', 'NetworkManager'), ...managed(4) }, 'wpa_cli -i wlan0'],
  ['iwd', { ...running('iwd'), ...managed(3) }, 'iwctl'],
  ['another program', running('connmand'), 'Stop the supplicant'],
])('a card is said to be held by %s', (holder, files, advice) => {
  machine.files = files;
  expect(heldBySupplicant({ index: 3, name: 'wlan0' })).toMatchObject({
    code: 'device-busy',
    message: `wlan0 is held by ${holder}.`,
    hint: expect.stringContaining(advice),
  });
});
