import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { beforeEach, expect, test, vi } from 'vitest';
import { networkNamespaceId } from '../../src/common/runtime-folder.js';
import { sleep } from '../../src/common/sleep.js';
import { ANNOUNCEMENTS } from '../../src/device/nl80211/announcements.js';
import { forgetAllBut, recall, remember, whileLocked } from '../../src/kernel/remembered/files.js';
import { SECRETS, SPY_LIST, WISHES } from '../../src/kernel/remembered/records.js';
import { hex } from '../support/bytes.js';
import { scratchFolder } from '../support/programs.js';

const OWNER = { index: 3, wdev: 0x1_0000_0001n };
const BOOT = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();

let folder;
beforeEach(() => {
  const runtimeFolder = scratchFolder();
  vi.stubEnv('IWKIT_RUNTIME_DIR', runtimeFolder);
  folder = path.join(runtimeFolder, 'remembered');
});

const fileOf = (kind) => path.join(folder, `${networkNamespaceId()}-3-100000001.${kind.name}.json`);

function plant(kind, text) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(fileOf(kind), text);
}

test.each([
  [
    WISHES.managed,
    '{"ssid":"fffe41","bssid":"02:00:00:00:01:00","frequencyMhz":2437,"frequencyFixed":true,"carrierLosses":2}',
    {
      ssid: hex('fffe41'),
      bssid: '02:00:00:00:01:00',
      frequencyMhz: 2437,
      frequencyFixed: true,
      carrierLosses: 2,
    },
  ],
  [
    SECRETS,
    '{"slots":[null,"0102030405",null,null],"txSlot":1,"passphrase":"7365637265742121"}',
    { slots: [null, hex('0102030405'), null, null], txSlot: 1, passphrase: Buffer.from('secret!!') },
  ],
  [
    ANNOUNCEMENTS,
    '{"total":9,"latest":[{"name":"essid","ssid":"41"},{"name":"frequency","frequencyMhz":2412,"fixed":true},' +
      '{"name":"key","enabled":true,"index":0,"length":5,"flags":[]}]}',
    {
      total: 9,
      latest: [
        { type: 'setting', name: 'essid', value: { enabled: true, ssid: hex('41') } },
        { type: 'setting', name: 'frequency', value: { frequencyMhz: 2412, fixed: true } },
        {
          type: 'setting',
          name: 'key',
          value: { enabled: true, index: 0, bytes: Buffer.alloc(5), withheld: true, flags: [] },
        },
      ],
    },
  ],
  [
    SPY_LIST,
    '{"addresses":["02:00:00:00:01:00"],"thresholds":{"lowDbm":-80,"highDbm":-60},"readAtMs":5}',
    { addresses: ['02:00:00:00:01:00'], thresholds: { lowDbm: -80, highDbm: -60 }, readAtMs: 5 },
  ],
])('format 1 of $name stays readable, and is what is written', (kind, json, value) => {
  const frozen = `{"version":1,"boot":"${BOOT}","value":${json}}\n`;
  plant(kind, frozen);
  expect(recall(kind, OWNER)).toEqual(value);
  remember(kind, OWNER, value);
  expect(readFileSync(fileOf(kind), 'utf8')).toBe(frozen);
});

test('reading makes no file or folder', () => {
  expect(recall(SECRETS, OWNER)).toEqual(SECRETS.empty);
  expect(existsSync(folder)).toBe(false);
});

test('keys and the lock are for their owner, and the rest for all, whatever the umask', async () => {
  const umask = process.umask(0o077);
  await whileLocked(() => [SECRETS, WISHES.managed].forEach((kind) => remember(kind, OWNER, kind.empty)));
  process.umask(umask);
  const files = [fileOf(SECRETS), path.join(folder, 'lock'), fileOf(WISHES.managed), folder];
  expect(files.map((file) => statSync(file).mode & 0o777)).toEqual([0o600, 0o600, 0o644, 0o755]);
});

test('a record is neither for the next interface with that index, nor for the next boot', () => {
  const wish = { ...WISHES.managed.empty, ssid: hex('41') };
  remember(WISHES.managed, OWNER, wish);
  expect(recall(WISHES.managed, { ...OWNER, wdev: 2n }).ssid).toBeNull();
  plant(WISHES.managed, readFileSync(fileOf(WISHES.managed), 'utf8').replace(BOOT, 'another'));
  expect(recall(WISHES.managed, OWNER).ssid).toBeNull();
});

test("departed interfaces' keys and killed writers' drafts are removed, and other namespaces' records kept", () => {
  for (const owner of [OWNER, { index: 4, wdev: 2n }]) remember(SECRETS, owner, SECRETS.empty);
  for (const file of [`${fileOf(SECRETS)}.77-abc.new`, path.join(folder, '1-4-2.keys.json')])
    writeFileSync(file, '');
  forgetAllBut([OWNER]);
  expect(readdirSync(folder).sort()).toEqual(['1-4-2.keys.json', path.basename(fileOf(SECRETS))]);
});

test.each([
  ['{"version":1,"value":{"slots":["0102030405', 'is damaged'],
  [
    `{"version":1,"boot":"${BOOT}","value":{"slots":["0102030405"],"txSlot":0,"passphrase":null}}`,
    'is damaged',
  ],
  ['null', 'is damaged'],
  ['{"version":2}', 'has format 2, and this iwkit knows 1'],
])('%s is refused by name, and no key is quoted', (text, problem) => {
  plant(SECRETS, text);
  const message = `${fileOf(SECRETS)} ${problem}.`;
  expect(() => recall(SECRETS, OWNER)).toThrow(expect.objectContaining({ code: 'io-error', message }));
});

test('a folder that others can write to is not trusted', () => {
  chmodSync(path.dirname(folder), 0o777);
  expect(() => recall(WISHES.managed, OWNER)).toThrow(expect.objectContaining({ code: 'unsafe-path' }));
});

test('changes that overlap take turns, and a failed one frees the lock', async () => {
  const count = async () => {
    const list = recall(SPY_LIST, OWNER);
    await sleep(2);
    remember(SPY_LIST, OWNER, { ...list, readAtMs: list.readAtMs + 1 });
  };
  await expect(whileLocked(() => Promise.reject(new Error('failed')))).rejects.toThrow('failed');
  await Promise.all(Array.from({ length: 10 }, () => whileLocked(count)));
  expect(recall(SPY_LIST, OWNER).readAtMs).toBe(10);
});
