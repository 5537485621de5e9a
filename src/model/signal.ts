/** How well something is heard. What the card does not report is null. */
export interface Signal {
  readonly signalDbm: number | null;
  readonly noiseDbm: number | null;
  /** From a card that reports strength on a scale of its own, and not in dBm. */
  readonly signalPercent: number | null;
  /** A legacy driver's own bytes, which the classic commands print as they are. */
  readonly legacy?: LegacyQuality;
}

/** `struct iw_quality` of Wireless Extensions. */
export interface LegacyQuality {
  readonly quality: number;
  readonly level: number;
  readonly noise: number;
  readonly flags: number;
}

/** The top of the kernel's quality scale, which runs from -110 to -40 dBm. */
export const MAX_QUALITY = 70;

export function qualityOf(signalDbm: number): number {
  return Math.min(Math.max(signalDbm + 110, 0), MAX_QUALITY);
}
