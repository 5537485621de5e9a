import type { LegacyQuality, Signal } from '../../model/signal.js';

export const QualityFlag = {
  qualityUpdated: 0x01,
  levelUpdated: 0x02,
  noiseUpdated: 0x04,
  dbm: 0x08,
  qualityInvalid: 0x10,
  levelInvalid: 0x20,
  noiseInvalid: 0x40,
  rcpi: 0x80,
} as const;

/** A byte in dBm covers -192 to 63. */
const LOWEST_NEGATIVE_BYTE = 64;

/**
 * Null if the driver measures on a scale of its own. One that sets no flag shows that it means dBm
 * by exceeding its own maximum.
 */
export function levelDbm(
  bytes: LegacyQuality,
  field: 'level' | 'noise',
  max: LegacyQuality | null,
): number | null {
  const value = bytes[field];
  if (bytes.flags & QualityFlag.rcpi) return value / 2 - 110;
  if (!(bytes.flags & QualityFlag.dbm) && (max === null || bytes.level <= max.level)) return null;
  return value >= LOWEST_NEGATIVE_BYTE ? value - 256 : value;
}

export function signalOf(legacy: LegacyQuality, max: LegacyQuality | null): Signal {
  const hasLevel = !(legacy.flags & QualityFlag.levelInvalid);
  // Drivers that measure no noise tend to leave a zero, and not to say so.
  const hasNoise = !(legacy.flags & QualityFlag.noiseInvalid) && legacy.noise !== 0;
  const signalDbm = hasLevel ? levelDbm(legacy, 'level', max) : null;
  const relative = hasLevel && signalDbm === null && max !== null && max.level > 0;
  return {
    signalDbm,
    noiseDbm: hasNoise ? levelDbm(legacy, 'noise', max) : null,
    signalPercent: relative ? Math.round((100 * legacy.level) / max.level) : null,
    legacy,
  };
}

export const NO_SIGNAL: Signal = { signalDbm: null, noiseDbm: null, signalPercent: null };
