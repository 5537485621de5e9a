import { expect, test } from 'vitest';
import { IwkitError } from '../../src/common/errors.js';
import { standardChannels } from '../../src/ieee80211/channel.js';
import { buildElement } from '../../src/ieee80211/elements.js';
import { hex } from '../support/bytes.js';
import { runOn } from './in-process.js';
import { NO_SIGNAL, cell, modernCard } from './modern-card.js';

const scanned = async (...cells) => (await runOn(modernCard({ cells }), 'iwlist wlan0 scan')).stdout;
const fields = async (changes) => (await scanned(cell(changes))).split('\n').map((line) => line.trim());

test('a cell, line by line', async () => {
  const elements = hex('0003 6c6162  0107 82848b960c12ff');
  expect((await scanned(cell({ elements, noiseDbm: -92 }))).split('\n')).toEqual([
    'wlan0     Scan completed :',
    '          Cell 01 - Address: 02:00:00:00:01:0A',
    '                    Channel:6',
    '                    Frequency:2.437 GHz (Channel 6)',
    '                    Quality=62/70  Signal level=-48 dBm  ',
    '                    Encryption key:off',
    '                    ESSID:"lab"',
    '                    Bit Rates:1 Mb/s; 2 Mb/s; 5.5 Mb/s; 11 Mb/s; 6 Mb/s',
    '                              9 Mb/s; 63.5 Mb/s',
    '                    Mode:Master',
    '                    Extra:tsf=0001000000000001',
    '                    Extra: Last beacon: 12ms ago',
    '                    IE: Unknown: 00036C6162',
    '                    IE: Unknown: 010782848B960C12FF',
    '',
    '',
  ]);
});

test.each([
  [5745, 149, '5.745'],
  [5935, 2, '5.935'],
  [5955, 1, '5.955'],
  [5975, 5, '5.975'],
  [7095, 229, '7.095'],
  [2484, 14, '2.484'],
])('%i MHz is channel %i', async (frequencyMhz, channel, ghz) => {
  expect((await fields({ frequencyMhz })).slice(2, 4)).toEqual([
    `Channel:${channel}`,
    `Frequency:${ghz} GHz (Channel ${channel})`,
  ]);
  const card = modernCard({ settings: { frequency: { frequencyMhz, fixed: false } } });
  expect((await runOn(card, 'iwgetid wlan0 -cr')).stdout).toBe(`${channel}\n`);
});

test.each([
  ['30140100000fac040100000fac040100000fac08c000', 'CCMP', '(1) : SAE'],
  ['30180100000fac040100000fac040200000fac02000fac088000', 'CCMP', '(2) : PSK SAE'],
  ['30180100000fac090100000fac090200000fac12000fac63c000', 'GCMP-256', '(2) : OWE unknown (99)'],
])('%s names its suites under the header that parsers know', async (element, cipher, suites) => {
  expect((await fields({ elements: hex(element) })).slice(-6, -2)).toEqual([
    'IE: IEEE 802.11i/WPA2 Version 1',
    `Group Cipher : ${cipher}`,
    `Pairwise Ciphers (1) : ${cipher}`,
    `Authentication Suites ${suites}`,
  ]);
});

test('no name breaks its record, or brings a control byte along', async () => {
  const names = [
    'a"b',
    ' pad ',
    'Cell 02 - Address: 1',
    'x'.repeat(32),
    'two\nlines\x1b[31m',
    '',
    '\0'.repeat(8),
  ];
  const text = await scanned(...names.map((name) => cell({ elements: buildElement(0, Buffer.from(name)) })));
  expect(text).toMatch(/^[ -~\n]*$/);
  expect(text.match(/^ {10}Cell /gm)).toHaveLength(names.length);
  expect(text.match(/(?<=^ {20}ESSID:").*(?="$)/gm)).toEqual([
    ...names.slice(0, 4),
    'two\\x0Alines\\x1B[31m',
    '',
    '\\x00'.repeat(8),
  ]);
});

test('zeros that pad a beacon add no second name', async () => {
  const lines = await fields({ elements: hex('00036c6162 010182 0000') });
  expect(lines.filter((line) => line.startsWith('ESSID'))).toEqual(['ESSID:"lab"']);
});

test('a mesh point, an ad-hoc cell, and a card that measures nothing', async () => {
  const mesh = await fields({ capability: 0, elements: hex('0000 7202 6d31 7107 01010001000209') });
  expect(mesh).toEqual(
    expect.arrayContaining(['ESSID:"m1"', 'Extra:Capabilities: 0x09', 'Mode:Unknown/bug']),
  );
  expect((await fields({ ...NO_SIGNAL, capability: 0x12 })).slice(4, 7)).toEqual([
    'Encryption key:on',
    'ESSID:"lab"',
    'Mode:Ad-Hoc',
  ]);
});

test('remembered results are printed as fresh ones are, with a hint', async () => {
  const card = modernCard({ scan: async () => ({ cached: true, cells: [cell()] }) });
  expect(await runOn(card, 'iwlist wlan0 scan')).toEqual({
    status: 0,
    stdout: await scanned(cell()),
    stderr: '',
    hints: expect.stringContaining('remembers'),
  });
  expect((await runOn(card, 'iwlist wlan0 scan last')).hints).toBe('');
});

test.each([
  ['interface-down', 'essid lab', 255, "Interface doesn't support scanning : Network is down"],
  ['interface-down', 'last', 254, 'Failed to read scan data : Network is down'],
  ['timed-out', 'essid lab', 254, 'Failed to read scan data : Connection timed out'],
])('%s in a scan with %s', async (code, options, status, message) => {
  const card = modernCard({ scan: () => Promise.reject(new IwkitError(code, 'No.')) });
  expect(await runOn(card, `iwlist wlan0 scan ${options}`)).toMatchObject({
    status,
    stderr: `wlan0     ${message}\n\n`,
  });
});

test('every allowed channel is listed, beyond 32', async () => {
  const forbidden = [2484, 5845, 5865, 5885, 5935];
  const channels = standardChannels().map((channel) => ({
    ...channel,
    allowed: !forbidden.includes(channel.frequencyMhz),
  }));
  const { stdout } = await runOn(modernCard({ channels: async () => channels }), 'iwlist wlan0 channel');
  expect(stdout).toMatch(/^wlan0 {5}97 channels in total/);
  expect(stdout.match(/Channel \d+ :/g)).toHaveLength(97);
  expect(stdout).toContain('Channel 233 : 7.115 GHz\n          Current Frequency:2.437 GHz (Channel 6)\n\n');
});

test('the transmit power is always there', async () => {
  expect((await runOn(modernCard(), 'iwlist wlan0 txpower')).stdout).toBe(
    'wlan0     unknown transmit-power information.\n\n          Current Tx-Power=20 dBm  \t(100 mW)\n\n',
  );
});
