import { signalStyle } from '../signal.js';
import { style } from '../style.js';

/** A cell, filled from the bottom by eighths. */
const EIGHTHS = ' ▁▂▃▄▅▆▇█';
const STEPS = EIGHTHS.length - 1;
export const NOISE_CELL = '░';
export const SIGNAL_CELL = '█';

export interface Level {
  readonly connected: boolean;
  readonly signal: number | null;
  readonly noise: number | null;
}

export interface Scale {
  readonly floor: number;
  readonly ceiling: number;
}

/**
 * A column per level, top line first. The signal stands on the noise, so that what shows of it is the SNR.
 * `inDbm` colours the signal by its strength.
 */
export function levelChart(levels: readonly Level[], scale: Scale, height: number, inDbm: boolean): string[] {
  const linesUp = (value: number): number => (height * (value - scale.floor)) / (scale.ceiling - scale.floor);
  const cell = ({ connected, signal, noise }: Level, line: number): string => {
    if (!connected && line === 0) return style.red('x');
    if (noise !== null && Math.max(Math.round(linesUp(noise)), 1) > line) return style.dim(NOISE_CELL);
    const block = signal === null ? ' ' : blockOf(linesUp(signal) - line);
    if (signal === null || block === ' ') return ' ';
    return inDbm ? signalStyle(signal)(block) : style.green(block);
  };
  return Array.from({ length: height }, (_, fromTop) =>
    levels.map((level) => cell(level, height - 1 - fromTop)).join(''),
  );
}

/** One line, from zero to the largest value or `leastTop`. It keeps clear of the line above; unknowns are blank. */
export function sparkline(values: readonly (number | null)[], leastTop: number): string {
  const top = Math.max(leastTop, ...values.map((value) => value ?? 0));
  const block = (value: number): string =>
    value > 0 ? EIGHTHS.charAt(Math.ceil(((STEPS - 1) * value) / top)) : style.dim('·');
  return values.map((value) => (value === null ? ' ' : block(value))).join('');
}

function blockOf(share: number): string {
  return EIGHTHS.charAt(Math.min(Math.max(Math.round(share * STEPS), 0), STEPS));
}
