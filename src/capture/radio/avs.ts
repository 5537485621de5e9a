import { channelFrequencyMhz } from '../../ieee80211/channel.js';
import type { RadioHeader } from './radio-header.js';

/** The AVS header is big-endian. Its second version only adds fields at the end. */
const VERSIONS = [0x8021_1001, 0x8021_1002];
const Offset = { length: 4, channel: 28, rate: 32, signalType: 44, signal: 48, noise: 52 } as const;
const MIN_LENGTH = 64;
const SIGNAL_IN_DBM = 2;
const NO_NOISE = -1;
const RATE_UNIT_KBPS = 100;
const MAX_CHANNEL = 255;
const MAX_FREQUENCY_MHZ = 9999;

export function isAvs(bytes: Buffer, start: number, end: number): boolean {
  return end - start >= MIN_LENGTH && VERSIONS.includes(bytes.readUInt32BE(start));
}

export function readAvs(bytes: Buffer, start: number, end: number, header: RadioHeader): boolean {
  if (!isAvs(bytes, start, end)) return false;
  const length = bytes.readUInt32BE(start + Offset.length);
  if (length < MIN_LENGTH || length > end - start) return false;
  header.reset(start + length);
  header.frequencyMhz = frequencyMhzOf(bytes.readUInt32BE(start + Offset.channel));
  header.rateKbps = bytes.readUInt32BE(start + Offset.rate) * RATE_UNIT_KBPS || null;
  if (bytes.readUInt32BE(start + Offset.signalType) === SIGNAL_IN_DBM) {
    const noise = bytes.readInt32BE(start + Offset.noise);
    header.signalDbm = bytes.readInt32BE(start + Offset.signal);
    header.noiseDbm = noise === NO_NOISE ? null : noise;
  }
  return true;
}

/** Drivers fill the channel field of AVS and Prism with a channel number, or with MHz, or with kHz. */
export function frequencyMhzOf(channelField: number): number | null {
  if (channelField <= 0) return null;
  if (channelField <= MAX_CHANNEL) return channelFrequencyMhz(channelField);
  return channelField <= MAX_FREQUENCY_MHZ ? channelField : Math.round(channelField / 1000);
}
