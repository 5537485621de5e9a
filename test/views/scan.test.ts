import stringWidth from 'string-width';
import { describe, expect, it } from 'vitest';
import { ssidText, unescapeSsid } from '../../src/ieee80211/ssid.js';
import { regulatedChannels } from '../../src/regulatory/channels.js';
import { findDomain } from '../../src/regulatory/countries.js';
import { crowdingOf } from '../../src/views/reports/crowding.js';
import { networkReports } from '../../src/views/reports/scan.js';
import { scanText } from '../../src/views/scan.js';
import { AWKWARD_NAMES, cell } from './samples.js';

const textOf = (cells, width = Infinity) =>
  scanText({ interface: 'wlan0', cached: false, networks: networkReports(cells) }, width);
const awkward = AWKWARD_NAMES.map((name, index) => cell(name, { signalDbm: -30 - index }));

describe('the report', () => {
  it('keeps the bytes of every name, as hex and as text that can be typed back', () => {
    const networks = networkReports(awkward);
    expect(networks.map(({ ssidHex }) => Buffer.from(ssidHex, 'hex'))).toEqual(AWKWARD_NAMES);
    expect(networks.map(({ ssid }) => unescapeSsid(ssid))).toEqual(AWKWARD_NAMES);
  });

  it('has three hidden networks for an empty name, a name of zeros and none', () => {
    expect(networkReports([cell(''), cell(Buffer.alloc(8)), cell(null)])).toMatchObject([
      { hidden: true, ssid: '', ssidHex: '' },
      { hidden: true, ssid: '', ssidHex: '0000000000000000' },
      { hidden: true, ssid: '', ssidHex: '' },
    ]);
  });

  it('numbers the channels of all bands', () => {
    const cells = [5745, 5935, 5955, 5975, 7095, 2484].map((frequencyMhz) => cell('x', { frequencyMhz }));
    expect(networkReports(cells).map(({ channel }) => channel)).toEqual([149, 2, 1, 5, 229, 14]);
  });

  it('puts the strongest first, and an unknown signal last', () => {
    const cells = [-70, null, -40].map((signalDbm) => cell('x', { signalDbm }));
    expect(networkReports(cells).map(({ signalDbm }) => signalDbm)).toEqual([-40, -70, null]);
  });

  it('makes up no dBm for a card that gives a percentage', () => {
    const cells = [cell('x', { signalDbm: null, signalPercent: 90 })];
    expect(networkReports(cells)).toMatchObject([{ signalDbm: null, signalPercent: 90 }]);
    expect(textOf(cells)).toMatch(/▆{7}▁ +90 %/);
  });
});

describe('the table', () => {
  it('has a line per network, and no control character', () => {
    const lines = textOf(awkward).split('\n').slice(1, -1);
    expect(lines).toHaveLength(AWKWARD_NAMES.length);
    lines.forEach((line, index) => expect(line).toContain(ssidText(AWKWARD_NAMES[index])));
    expect(lines.join('')).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
  });

  it.each([60, 80, 100, 200])('stays aligned, and within %i columns', (columns) => {
    const lines = textOf(awkward, columns).split('\n').slice(0, -1);
    expect(lines[0]).toMatch(/^╭─+╮$/);
    expect(new Set(lines.map((line) => stringWidth(line)))).toEqual(new Set([lines[0].length]));
    expect(lines[0].length).toBeLessThanOrEqual(columns);
    expect(new Set(lines.slice(3, -1).map((line) => stringWidth(line.split('▆')[0]))).size).toBe(1);
  });

  it('shows the spaces round a name, and tells a hidden network from one of that name', () => {
    const names = textOf([cell(' pad '), cell('(hidden)'), cell('')]).match(/^.*?(?= +▆)/gm);
    expect(names).toEqual(['" pad "', '"(hidden)"', '(hidden)']);
  });

  it('lists thousands of networks', () => {
    const cells = Array.from({ length: 4096 }, (_, index) => cell(`net${index}`));
    expect(textOf(cells, 120).match(/net\d+/g)).toHaveLength(4096);
  });
});

describe('crowding', () => {
  const network = (frequencyMhz, signalDbm, widthMhz = 20, centerMhz = frequencyMhz) => ({
    ...{ frequencyMhz, signalDbm, widthMhz, centerMhz },
  });
  const quietest = (crowding) => crowding.filter((row) => row.quietest).map(({ channel }) => channel);

  it('counts a network on its own channel, and on those that it reaches', () => {
    const heard = crowdingOf([network(2437, -50), network(5180, -60, 80, 5210)], null)
      .filter(({ strongestDbm }) => strongestDbm !== null)
      .map(({ channel, networks, overlapping }) => `${channel}:${networks}+${overlapping}`);
    expect(heard.join(' ')).toBe('3:0+1 4:0+1 5:0+1 6:1+0 7:0+1 8:0+1 9:0+1 36:1+0 40:0+1 44:0+1 48:0+1');
  });

  it('prefers two faint neighbours to one loud one', () => {
    const networks = [network(2412, -40), network(2437, -85), network(2437, -88), network(2462, -60)];
    expect(quietest(crowdingOf(networks, null))).toEqual([6]);
  });

  it('recommends no channel that is forbidden or needs radar detection', () => {
    const networks = [network(5180, -60, 80, 5210)];
    expect(quietest(crowdingOf(networks, regulatedChannels(findDomain('US'))))).toEqual([149]);
    expect(quietest(crowdingOf(networks, regulatedChannels(findDomain('JP'))))).toEqual([36]);
    expect(quietest(crowdingOf(networks, null))).toEqual([]);
  });

  it('is drawn as a bar per channel', () => {
    const networks = networkReports([cell('a'), cell('b'), cell('c', { frequencyMhz: 2417 })]);
    const text = scanText({ cached: false, networks, crowding: crowdingOf(networks, null) }, Infinity);
    expect(text).toMatch(/^2.4 GHz +1 +▆{8}▂{4} +2 +1 +-50 dBm$/m);
    expect(text).toMatch(/^2.4 GHz +6 +0 +0 +- +quietest$/m);
  });
});
