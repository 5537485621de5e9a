import { expect, test } from 'vitest';
import { bandOf, channelFrequencyMhz, channelNumber, standardChannels } from '../../src/ieee80211/channel.js';

test.each([
  [2412, '2.4', 1],
  [2484, '2.4', 14],
  [4920, '5', 184],
  [5745, '5', 149],
  [5935, '6', 2],
  [5955, '6', 1],
  [5975, '6', 5],
  [7095, '6', 229],
  [60480, '60', 2],
])('%i MHz is in the %s GHz band, channel %i', (frequencyMhz, band, channel) => {
  expect([bandOf(frequencyMhz), channelNumber(frequencyMhz)]).toEqual([band, channel]);
  expect(channelFrequencyMhz(channel, band)).toBe(frequencyMhz);
});

test('a bare number never means 6 GHz', () => {
  expect([1, 14, 36].map((channel) => channelFrequencyMhz(channel))).toEqual([2412, 2484, 5180]);
});

test.each([0, 2400, 2413, 3000, 9000])('%i MHz has no channel number', (frequencyMhz) => {
  expect(channelNumber(frequencyMhz)).toBeNull();
});

test('the standard channels rise in frequency and cover three bands', () => {
  const channels = standardChannels();
  const frequencies = channels.map(({ frequencyMhz }) => frequencyMhz);
  expect(frequencies).toEqual([...new Set(frequencies)].sort((a, b) => a - b));
  expect(['2.4', '5', '6'].map((name) => channels.filter(({ band }) => band === name).length)).toEqual([
    14, 28, 60,
  ]);
});
