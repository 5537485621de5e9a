import { describe, expect, it } from 'vitest';
import { describeNetwork } from '../../src/ieee80211/describe-network.js';
import { hex } from '../support/bytes.js';

const ESS = 0x0001;
const PRIVACY = 0x0010;
const described = (elements, { capability = ESS, frequencyMhz = 2412 } = {}) =>
  describeNetwork({ elements: hex(elements), capability, frequencyMhz });

const rsn = (akm, capabilities) => `3014 0100 000fac04 0100 000fac04 0100 000fac${akm} ${capabilities}`;
const WPA = 'dd16 0050f201 0100 0050f202 0100 0050f202 0100 0050f202';

describe('security', () => {
  it.each([
    [rsn('08', 'c000'), ['WPA3'], 'required'],
    ['30180100000fac040100000fac040200000fac02000fac088000', ['WPA2', 'WPA3'], 'optional'],
    [rsn('02', '0000'), ['WPA2'], 'off'],
    [rsn('18', 'c000'), ['WPA3'], 'required'],
    [rsn('12', 'c000'), ['OWE'], 'required'],
    [rsn('01', '0000'), ['WPA2', '802.1X'], 'off'],
    [rsn('05', 'c000'), ['WPA3', '802.1X'], 'required'],
    [rsn('0c', 'c000'), ['WPA3', '802.1X'], 'required'],
    [WPA, ['WPA'], 'off'],
    [WPA + rsn('02', '0000'), ['WPA', 'WPA2'], 'off'],
    ['', ['WEP'], 'off'],
    ['3008 0100 000fac04 ff00', ['WPA2'], 'off'],
  ])('of %s is %j, with management protection %s', (elements, security, managementProtection) => {
    expect(described(elements, { capability: ESS | PRIVACY })).toMatchObject({
      security,
      managementProtection,
    });
  });

  it('is open without the privacy bit, and tells of an OWE twin', () => {
    expect(described('').security).toEqual(['open']);
    expect(described('dd0c 506f9a1c 020000000001 01 61').security).toEqual(['open', 'OWE']);
  });

  it('names the suites, and spells out those that have no name', () => {
    expect(described(WPA + rsn('63', '0000'))).toMatchObject({
      keyManagement: ['PSK', '00-0f-ac:99'],
      pairwiseCiphers: ['TKIP', 'CCMP-128'],
      groupCipher: 'CCMP-128',
    });
  });
});

describe('width', () => {
  const ht = (start) => `3d16 ${start.replaceAll(' ', '').padEnd(44, '0')}`;
  const vht = (information) => `c005 ${information} fcff`;
  const he6 = (information) => `ff0c 24 f43f02 01 fcff ${information} 06`;
  const eht = (information) => `ff09 6a 01 11000000 ${information}`;

  it.each([
    ['no element', 2412, '', 20, 2412],
    ['HT, no secondary channel', 2437, ht('06 00'), 20, 2437],
    ['HT40+', 2412, ht('01 05'), 40, 2422],
    ['HT40-', 2462, ht('0b 07'), 40, 2452],
    ['HT40 that has fallen back', 2412, ht('01 01'), 20, 2412],
    ['VHT that leaves it to HT', 5180, ht('24 05') + vht('00 26 00'), 40, 5190],
    ['VHT80', 5180, ht('24 05') + vht('01 2a 00'), 80, 5210],
    ['VHT160', 5180, ht('24 05') + vht('01 2a 32'), 160, 5250],
    ['VHT160, the old way', 5180, ht('24 05') + vht('02 32 00'), 160, 5250],
    ['VHT160 with fewer streams', 5180, ht('24 05 4006') + vht('01 2a 00'), 160, 5250],
    ['VHT80+80', 5180, ht('24 05') + vht('01 2a 9b'), 160, 5210],
    ['VHT80 far from its primary channel', 5180, ht('24 05') + vht('01 9b 00'), 40, 5190],
    ['HE80 at 6 GHz', 6135, he6('25 02 27 00'), 80, 6145],
    ['HE160 at 6 GHz', 6135, he6('25 03 27 2f'), 160, 6185],
    ['EHT320', 6135, he6('25 03 27 2f') + eht('04 2f 1f'), 320, 6105],
    ['EHT that leaves it to HE', 6135, `${he6('25 02 27 00')} ff06 6a 00 11000000`, 80, 6145],
    ['60 GHz', 60480, '', 2160, 60480],
    ['VHT80 on an unknown frequency', null, vht('01 2a 00'), 80, null],
  ])('%s', (_, frequencyMhz, elements, widthMhz, centerMhz) => {
    expect(described(elements, { frequencyMhz })).toMatchObject({ widthMhz, centerMhz });
  });
});

describe('the name', () => {
  it.each(['0000', '0008 0000000000000000', '010182'])('of %s is hidden', (elements) => {
    expect(described(elements).hidden).toBe(true);
  });

  it('is the first of several', () => {
    expect(described('00036c6162 010182 0000')).toMatchObject({ ssid: Buffer.from('lab'), hidden: false });
  });

  it("is a mesh's ID", () => {
    expect(described('0000 72046d657368')).toMatchObject({ ssid: Buffer.from('mesh'), kind: 'mesh' });
  });
});

it.each([
  ['010482848b96', 2412, 'b'],
  ['010482848b96 32016c', 2412, 'g'],
  ['01018c', 5180, 'a'],
  ['2d00 bf00', 2412, 'n'],
  ['2d00 bf00', 5180, 'ac'],
  ['2d00 ff0123', 2412, 'ax'],
  ['ff0123 ff016c', 5955, 'be'],
  ['', 2412, null],
])('elements %s at %i MHz speak 802.11%s', (elements, frequencyMhz, standard) => {
  expect(described(elements, { frequencyMhz }).standard).toBe(standard);
});

it('reads the country, WMM, the load and the kind of network', () => {
  expect(
    described('0706 444520 010d14  dd07 0050f202 000100  0b05 0c00 80 0000', { capability: 2 }),
  ).toMatchObject({
    country: 'DE',
    wmm: true,
    load: { stations: 12, utilizationPercent: 50 },
    kind: 'ad-hoc',
  });
  expect(described('')).toMatchObject({ country: null, wmm: false, load: null, kind: 'infrastructure' });
});
