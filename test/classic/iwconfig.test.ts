import { expect, test } from 'vitest';
import { IwkitError } from '../../src/common/errors.js';
import { hex } from '../support/bytes.js';
import { runOn } from './in-process.js';
import { modernCard } from './modern-card.js';

const shown = async (card) => (await runOn(modernCard(card), 'iwconfig wlan0')).stdout;

async function written(...words) {
  const card = modernCard();
  expect(await runOn(card, ['iwconfig', 'wlan0', ...words])).toMatchObject({
    status: 0,
    stdout: '',
    stderr: '',
  });
  return card.writes;
}

test('the block of a card that has joined', async () => {
  expect((await shown()).split('\n')).toEqual([
    'wlan0     IEEE 802.11  ESSID:"lab"  ',
    '          Mode:Managed  Frequency:2.437 GHz  Access Point: 02:00:00:00:01:0A   ',
    '          Bit Rate=54 Mb/s   Tx-Power=20 dBm   ',
    '          Retry short limit:7   RTS thr:off   Fragment thr:off',
    '          Encryption key:off',
    '          Power Management:on',
    '          Link Quality=62/70  Signal level=-48 dBm  ',
    '          Rx invalid nwid:0  Rx invalid crypt:0  Rx invalid frag:0',
    '          Tx excessive retries:3  Invalid misc:9   Missed beacon:0',
    '',
    '',
  ]);
});

test('only a soft interface shows its noise', async () => {
  expect(await shown({ backend: 'soft' })).toContain('Signal level=-48 dBm  Noise level=-92 dBm\n');
});

test('a query that is refused leaves out its item, and no other', async () => {
  const text = await shown({ settings: { key: new IwkitError('permission-denied', 'No.') } });
  expect(text).toBe((await shown()).replace('          Encryption key:off\n', ''));
});

test.each([
  [12009, '1.2009 Gb/s'],
  [24019, '2.4019 Gb/s'],
  [57647, '5.7647 Gb/s'],
  [8667, '866.7 Mb/s'],
])('a rate of %i times 100 kb/s is %s', async (units, text) => {
  const settings = { bitRate: { bitsPerSecond: units * 1e5, fixed: false } };
  expect(await shown({ settings })).toContain(`Bit Rate=${text}   `);
});

test('an unknown transmit power is left out', async () => {
  const settings = { txPower: { enabled: true, level: null, unit: 'dBm', fixed: true } };
  expect(await shown({ settings })).not.toContain('Tx-Power');
});

test.each([
  [{ signalDbm: -32 }, 'Quality=70/70  Signal level=-32 dBm  '],
  [{ signalDbm: -94 }, 'Quality=16/70  Signal level=-94 dBm  '],
  [{ signalDbm: -115 }, 'Quality=0/70  Signal level=-115 dBm  '],
  [{ signalDbm: null, signalPercent: 90 }, 'Quality=90/100  Signal level=90/100  '],
  [{ signalDbm: null }, 'Quality:0  Signal level:0  Noise level:0'],
])('a signal of %j', async (signal, text) => {
  expect(await shown({ signal })).toContain(`Link ${text}\n`);
});

test.each([
  [['channel', '1'], { channel: 1, fixed: true }],
  [['freq', '5.955G'], { frequencyMhz: 5955, fixed: true }],
  [['freq', '2.437G', 'auto'], { frequencyMhz: 2437, fixed: false }],
  [['freq', '902.5M'], { frequencyMhz: 902.5, fixed: true }],
  [['channel', 'auto'], { fixed: false }],
])('%j tunes to %j', async (words, frequency) => {
  expect(await written(...words)).toEqual([['frequency', frequency]]);
});

test.each(['436166c3a9', 'f09f93b6', 'fffe41', 'bfa7b7c8', '5c7834317a', '0a1b00'])(
  'the name %s can be typed as it is shown',
  async (digits) => {
    const essid = { enabled: true, ssid: hex(digits) };
    const [, text] = /ESSID:"([ -~]*)" {2}\n/.exec(await shown({ settings: { essid } }));
    expect(await written('essid', text)).toEqual([['essid', essid]]);
  },
);

test('key p: hands over the passphrase, before the ESSID that follows it', async () => {
  expect(await written('key', 'p:correct h\xc3\xb6rse', 'essid', 'home')).toEqual([
    ['passphrase', Buffer.from('correct hörse')],
    ['essid', { enabled: true, ssid: Buffer.from('home') }],
  ]);
});

test('a passphrase may stand among the words that go with a WEP key', async () => {
  expect(await written('key', '[1]', 'p:correcthorse', 'open')).toEqual([
    ['passphrase', Buffer.from('correcthorse')],
  ]);
});

test('0 mW has no value in dBm', async () => {
  const { status, stderr } = await runOn(modernCard(), 'iwconfig wlan0 txpower 0mW');
  expect([status, stderr.split('\n')[1]]).toEqual([253, '    invalid argument "0mW".']);
});

test('a refusal stops the run, keeps what came before, and puts its cause in a hint', async () => {
  const refusal = new IwkitError('channel-forbidden', 'US forbids channel 13.', { hint: 'Choose another.' });
  const card = modernCard({ settings: { frequency: refusal } });
  expect(await runOn(card, 'iwconfig wlan0 rts 500 channel 13 essid lab')).toEqual({
    status: 250,
    stdout: '',
    stderr:
      'Error for wireless request "Set Frequency" (8B04) :\n    SET failed on device wlan0 ; Invalid argument.\n',
    hints: 'US forbids channel 13. Choose another.\n',
  });
  expect(card.writes.map(([name]) => name)).toEqual(['rtsThreshold']);
});
