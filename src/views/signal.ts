import type { Signal } from '../model/signal.js';
import { style } from './style.js';

type Strength = Pick<Signal, 'signalDbm' | 'signalPercent'>;

/** A bar is empty where a link ends, and full where more brings nothing. */
const EMPTY_DBM = -95;
const FULL_DBM = -35;
/** The usual floors for calls and video, and for a link that works at all. */
const GOOD_DBM = -67;
const FAIR_DBM = -78;

/** The colour of a level: green, yellow or red. */
export function signalStyle(signalDbm: number): (text: string) => string {
  return signalDbm >= GOOD_DBM ? style.green : signalDbm >= FAIR_DBM ? style.yellow : style.red;
}

/** A bar and the figure, always of one width; null if the card tells no strength. */
export function signalMeter({ signalDbm, signalPercent }: Strength, cells = 8): string | null {
  if (signalDbm !== null) return `${bar(signalDbm, cells)} ${`${Math.round(signalDbm)} dBm`.padStart(7)}`;
  if (signalPercent === null) return null;
  const onSameScale = EMPTY_DBM + ((FULL_DBM - EMPTY_DBM) * signalPercent) / 100;
  return `${bar(onSameScale, cells)} ${`${Math.round(signalPercent)} %`.padStart(7)}`;
}

function bar(signalDbm: number, cells: number): string {
  const share = (signalDbm - EMPTY_DBM) / (FULL_DBM - EMPTY_DBM);
  const filled = Math.min(Math.max(Math.round(share * cells), 1), cells);
  return signalStyle(signalDbm)('▆'.repeat(filled)) + style.dim('▁'.repeat(cells - filled));
}
