import { describe, expect, test } from 'vitest';
import { buildAction, parseAction } from '../../src/ieee80211/action-frame.js';
import { reasonText, statusText } from '../../src/ieee80211/codes.js';
import {
  buildCountry,
  countryPowerDbm,
  findCountry,
  subbandsOf,
} from '../../src/ieee80211/country-element.js';
import { parseElements } from '../../src/ieee80211/elements.js';
import { buildManagementFrame, parseManagementFrame } from '../../src/ieee80211/management-frame.js';
import {
  DSSS_RATES,
  HT_RATES,
  OFDM_RATES,
  airtimeUs,
  buildRateSet,
  findRateSet,
} from '../../src/ieee80211/rates.js';
import { buildTim, hasTrafficFor } from '../../src/ieee80211/tim-element.js';
import { DEFAULT_EDCA, buildWmmParameters, findWmm } from '../../src/ieee80211/wmm-element.js';
import { hex } from '../support/bytes.js';

const addresses = {
  destination: '02:00:00:00:00:01',
  source: '02:00:00:00:00:02',
  bssid: '02:00:00:00:00:03',
};
const frame = (control, body) => hex(control, '0000 020000000001 020000000002 020000000003 0000', body);
const elements = hex('00 03 6c6162');

test.each([
  [
    '8000',
    '0807060504030201 6400 1104 00036c6162',
    { type: 'beacon', timestampUs: 0x0102030405060708n, beaconIntervalTu: 100, capability: 0x411, elements },
  ],
  ['4000', '00036c6162', { type: 'probe-request', elements }],
  [
    'b000',
    '0300 0100 7e00 1300',
    { type: 'authentication', algorithm: 3, sequence: 1, status: 126, body: hex('1300') },
  ],
  [
    '0000',
    '1100 0a00 00036c6162',
    { type: 'association-request', capability: 0x11, listenInterval: 10, currentAp: null, elements },
  ],
  [
    '2000',
    '1100 0a00 020000000009 00036c6162',
    {
      type: 'association-request',
      capability: 0x11,
      listenInterval: 10,
      currentAp: '02:00:00:00:00:09',
      elements,
    },
  ],
  [
    '3000',
    '0100 0000 05c0 00036c6162',
    {
      type: 'association-response',
      reassociation: true,
      capability: 1,
      status: 0,
      associationId: 5,
      elements,
    },
  ],
  ['a000', '0800', { type: 'disassociation', reason: 8 }],
  ['c000', '0f00', { type: 'deauthentication', reason: 15 }],
])('the frame %s is read and written', (control, body, fields) => {
  expect(parseManagementFrame(frame(control, body))).toEqual({ ...addresses, ...fields });
  expect(buildManagementFrame({ ...addresses, ...fields })).toEqual(frame(control, body));
});

test('an HT Control field is skipped', () => {
  expect(parseManagementFrame(frame('c080', 'ffffffff 0300')).reason).toBe(3);
});

test.each([
  [hex('8000 0000'), 'short-header'],
  [frame('0800', ''), 'not-management'],
  [frame('8100', '00'.repeat(12)), 'not-management'],
  [frame('9000', ''), 'unknown-subtype'],
  [frame('8000', '00'.repeat(11)), 'short-body'],
  [frame('c080', '0300'), 'short-body'],
])('a frame that cannot be read says why (case %#)', (bytes, reason) => {
  expect(parseManagementFrame(bytes)).toBe(reason);
});

test.each([
  ['00 04 2503 01 24 05', { is: 'channel-switch', quiet: true, channel: 36, count: 5 }],
  [
    '03 00 07 1710 0000 3012',
    { is: 'addba-request', token: 7, tid: 5, bufferSize: 64, amsdu: true, startSequence: 0x123 },
  ],
  [
    '03 01 07 2500 0208 0000',
    { is: 'addba-response', token: 7, status: 37, tid: 0, bufferSize: 32, amsdu: false },
  ],
  ['03 02 0068 2500', { is: 'delba', tid: 6, initiator: true, reason: 37 }],
  ['08 01 3412', { is: 'sa-query-response', transaction: 0x1234 }],
])('the action %s is read and written', (body, action) => {
  expect(parseAction(hex(body))).toEqual(action);
  expect(buildAction(action)).toEqual(hex(body));
  expect(parseAction(hex(body).subarray(0, -1))).toBeNull();
});

describe('elements', () => {
  test('rates run over two elements, and selectors are no rates', () => {
    const bytes = hex('0108 82848b960c121824', '3205 3048606c fb');
    const set = {
      supportedMbps: [1, 2, 5.5, 11, 6, 9, 12, 18, 24, 36, 48, 54],
      basicMbps: [1, 2, 5.5, 11],
      selectors: [123],
    };
    expect(findRateSet(parseElements(bytes))).toEqual(set);
    expect(Buffer.concat(buildRateSet(set))).toEqual(bytes);
  });

  test('a Country element has runs of channels, and an even length', () => {
    const powers = [
      [36, 23],
      [40, 23],
      [44, 20],
      [100, 20],
    ];
    const subbands = subbandsOf(powers.map(([channel, maxPowerDbm]) => ({ channel, maxPowerDbm })));
    const country = { country: 'DE', environment: 'indoor', subbands };
    expect(buildCountry(country)).toEqual(hex('070c 444549 240217 2c0114 640114'));
    expect(buildCountry({ ...country, subbands: subbands.slice(1) })).toEqual(
      hex('070a 444549 2c0114 640114 00'),
    );
    expect(findCountry(parseElements(buildCountry(country)))).toEqual(country);
    expect([36, 38, 40, 44, 48].map((channel) => countryPowerDbm(country, channel))).toEqual([
      23,
      null,
      23,
      20,
      null,
    ]);
    expect(findCountry(parseElements(hex('0703 1b5b20')))).toBeNull();
  });

  test('a TIM has a bit for each association ID, and may leave out its first bytes', () => {
    expect(buildTim([1, 10], true)).toEqual(hex('0505 0001 01 0204'));
    const tim = parseElements(hex('0504 0001 03 02'));
    expect([1, 16, 17, 25].map((id) => hasTrafficFor(tim, id))).toEqual([false, false, true, false]);
  });

  test('the default WMM parameters are those that access points send', () => {
    const bytes = hex('dd18 0050f202 0101 0000', '03a40000 27a40000 42435e00 62322f00');
    expect(buildWmmParameters(DEFAULT_EDCA)).toEqual(bytes);
    bytes[10] = 0x05;
    expect(findWmm(parseElements(bytes))).toEqual({
      ...DEFAULT_EDCA,
      'best-effort': { ...DEFAULT_EDCA['best-effort'], aifsn: 5 },
    });
  });
});

test('airtime is the preamble and whole symbols', () => {
  expect([
    airtimeUs(14, DSSS_RATES[0]),
    airtimeUs(14, OFDM_RATES[0]),
    airtimeUs(1528, OFDM_RATES[7]),
    airtimeUs(1530, HT_RATES[7]),
  ]).toEqual([304, 44, 248, 228]);
});

test('a code without a text is still shown', () => {
  expect([statusText(17), statusText(999), reasonText(4)]).toEqual([
    'it has no room for another station (status 17)',
    'status 999',
    'the link was idle (reason 4)',
  ]);
});
