export type Band = '2.4' | '5' | '6' | '60' | '0.9';

export interface Channel {
  /** The band's usual name, in GHz. */
  readonly band: Band;
  readonly channel: number;
  readonly frequencyMhz: number;
}

export function bandOf(frequencyMhz: number): Band {
  if (frequencyMhz < 1000) return '0.9';
  if (frequencyMhz < 2500) return '2.4';
  if (frequencyMhz < 5925) return '5';
  return frequencyMhz <= 45_000 ? '6' : '60';
}

/** The channel number of a centre frequency, or null if it has none (IEEE 802.11-2020, annex E). */
export function channelNumber(frequencyMhz: number): number | null {
  const counted = (startMhz: number, spacingMhz = 5): number | null => {
    const channel = (frequencyMhz - startMhz) / spacingMhz;
    return Number.isInteger(channel) && channel > 0 && channel < 256 ? channel : null;
  };
  switch (bandOf(frequencyMhz)) {
    case '0.9':
      return counted(902, 0.5);
    case '2.4':
      return frequencyMhz === 2484 ? 14 : counted(2407);
    case '5':
      return counted(frequencyMhz >= 4910 && frequencyMhz <= 4980 ? 4000 : 5000);
    case '6':
      return frequencyMhz === 5935 ? 2 : counted(5950);
    case '60':
      return counted(56_160, 2160);
  }
}

/** A channel's centre frequency. Numbers repeat between bands: alone, 1 to 14 mean 2.4 GHz and the rest 5. */
export function channelFrequencyMhz(channel: number, band: Band = channel <= 14 ? '2.4' : '5'): number {
  switch (band) {
    case '0.9':
      return 902 + channel / 2;
    case '2.4':
      return channel === 14 ? 2484 : 2407 + channel * 5;
    case '5':
      return (channel >= 182 && channel <= 196 ? 4000 : 5000) + channel * 5;
    case '6':
      return channel === 2 ? 5935 : 5950 + channel * 5;
    case '60':
      return 56_160 + channel * 2160;
  }
}

function run(band: Band, first: number, last: number, step: number): Channel[] {
  return Array.from({ length: (last - first) / step + 1 }, (_, index) => {
    const channel = first + index * step;
    return { band, channel, frequencyMhz: channelFrequencyMhz(channel, band) };
  });
}

/** Every 20 MHz channel of the 2.4, 5 and 6 GHz bands, by frequency. */
export function standardChannels(): Channel[] {
  return [
    ...run('2.4', 1, 14, 1),
    ...run('5', 36, 64, 4),
    ...run('5', 100, 144, 4),
    ...run('5', 149, 177, 4),
    ...run('6', 2, 2, 1),
    ...run('6', 1, 233, 4),
  ];
}
