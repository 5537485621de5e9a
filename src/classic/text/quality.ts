import { QualityFlag, levelDbm } from '../../device/wext/quality.js';
import type { LegacyRange } from '../../model/legacy.js';
import { MAX_QUALITY, qualityOf, type LegacyQuality, type Signal } from '../../model/signal.js';
import { formatG } from './numbers.js';
import { separator } from './values.js';

export interface QualityStyle {
  /** The driver's scales, for a signal that has legacy bytes. */
  readonly range: LegacyRange | null;
  /** The kernel's own Wireless Extensions never showed noise, and parsers have come to rely on that. */
  readonly withNoise: boolean;
}

export function hasSignal({ legacy, signalDbm, signalPercent }: Signal): boolean {
  return legacy !== undefined || signalDbm !== null || signalPercent !== null;
}

/** `Quality=62/70  Signal level=-48 dBm  `. */
export function qualityText(signal: Signal, { range, withNoise }: QualityStyle, updated = true): string {
  const { legacy, signalDbm, signalPercent, noiseDbm } = signal;
  if (legacy) return legacyQualityText(legacy, range);
  const is = separator(updated);
  const noise = withNoise && noiseDbm !== null ? `Noise level${is}${Math.round(noiseDbm)} dBm` : '';
  if (signalDbm !== null) {
    const level = Math.trunc(signalDbm);
    return `Quality${is}${qualityOf(level)}/${MAX_QUALITY}  Signal level${is}${level} dBm  ${noise}`;
  }
  if (signalPercent === null) return rawText({ quality: 0, level: 0, noise: 0, flags: 0 });
  return `Quality${is}${signalPercent}/100  Signal level${is}${signalPercent}/100  ${noise}`;
}

export function legacyQualityText(bytes: LegacyQuality, range: LegacyRange | null): string {
  const { flags } = bytes;
  if (range === null || (bytes.level === 0 && !(flags & (QualityFlag.dbm | QualityFlag.rcpi))))
    return rawText(bytes);

  const max = range.maxQuality;
  const level = (field: 'level' | 'noise'): string => {
    const dbm = levelDbm(bytes, field, max);
    return dbm === null ? `${bytes[field]}/${max[field]}` : `${formatG(dbm)} dBm`;
  };
  const part = (field: 'quality' | 'level' | 'noise', label: string, value: string): string =>
    flags & QualityFlag[`${field}Invalid`]
      ? ''
      : label + separator((flags & QualityFlag[`${field}Updated`]) !== 0) + value;
  return (
    part('quality', 'Quality', `${bytes.quality}/${max.quality}  `) +
    part('level', 'Signal level', `${level('level')}  `) +
    part('noise', 'Noise level', level('noise'))
  );
}

function rawText({ quality, level, noise }: LegacyQuality): string {
  return `Quality:${quality}  Signal level:${level}  Noise level:${noise}`;
}
