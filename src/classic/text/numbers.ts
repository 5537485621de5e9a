/** Numbers as C reads and writes them. */

const SIGNIFICANT_DIGITS = 6;
const SMALLEST_PLAIN_EXPONENT = -4;

/** `%g`. */
export function formatG(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value < 0 ? '-inf' : 'inf';
  const [mantissa = '', exponentText = ''] = roundToEven(value).split('e');
  const exponent = Number(exponentText);
  if (exponent >= SMALLEST_PLAIN_EXPONENT && exponent < SIGNIFICANT_DIGITS)
    return String(Number(`${mantissa}e${exponent}`));
  return `${Number(mantissa)}e${exponent < 0 ? '-' : '+'}${zeroPadded(Math.abs(exponent), 2)}`;
}

/** JavaScript rounds an exact half away from zero, and C to the even digit. */
function roundToEven(value: number): string {
  const tie = /^(-?\d\.\d{4}[02468])50*(e.+)$/.exec(value.toExponential(40));
  return tie ? tie.slice(1).join('') : value.toExponential(SIGNIFICANT_DIGITS - 1);
}

export function zeroPadded(value: number, width: number): string {
  return String(value).padStart(width, '0');
}

/** `%X`, of a 32-bit value. */
export function formatHex(value: number, width = 1): string {
  return (value >>> 0).toString(16).toUpperCase().padStart(width, '0');
}

/** `%i`: decimal, hex after `0x` or octal after `0`. What follows the number is ignored. */
export function scanInteger(word: string): number | null {
  const match = /^[\t-\r ]*([+-]?)(?:0x([\da-f]*)|(0[0-7]*)|(\d+))/i.exec(word);
  if (!match) return null;
  const [, sign, hex, octal, decimal] = match;
  const digits = decimal ?? (octal === undefined ? `0x0${hex ?? ''}` : `0o${octal}`);
  return toInt32(sign, BigInt(digits));
}

/** `%x`. */
export function scanHex(word: string): number | null {
  const match = /^[\t-\r ]*([+-]?)(?:0x([\da-f]*)|([\da-f]+))/i.exec(word);
  return match && toInt32(match[1], BigInt(`0x0${match[2] ?? match[3] ?? ''}`));
}

function toInt32(sign: string | undefined, magnitude: bigint): number {
  return Number(BigInt.asIntN(32, sign === '-' ? -magnitude : magnitude));
}

/** `strtod`, for finite numbers: the value, and the character that follows it. */
export function scanFloat(word: string): { value: number; unit: string } | null {
  const match = /^[\t-\r ]*([+-]?)(0x[\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)(.?)/is.exec(word);
  if (!match) return null;
  const [, sign, digits, unit = ''] = match;
  const value = sign === '-' ? -Number(digits) : Number(digits);
  return Number.isFinite(value) ? { value, unit } : null;
}

export const SCALES = { G: 1e9, M: 1e6, k: 1e3 } as const;

/** A number with an optional `k`, `M` or `G`. */
export function scanScaled(word: string): number | null {
  const number = scanFloat(word);
  const scales: Partial<Record<string, number>> = SCALES;
  return number && number.value * (scales[number.unit] ?? 1);
}

/** `2.412 G`: never smaller than `k`, so that a unit can follow. */
export function formatScaled(value: number, gap = ' '): string {
  const prefix = value >= SCALES.G ? 'G' : value >= SCALES.M ? 'M' : 'k';
  return `${formatG(value / SCALES[prefix])}${gap}${prefix}`;
}

/** The number in a word such as `[2]`. */
export function scanIndex(word: string): number | null {
  return word.startsWith('[') ? scanInteger(word.slice(1)) : null;
}

export const dbmToMilliwatts = (dbm: number): number => Math.floor(10 ** (dbm / 10));
export const milliwattsToDbm = (milliwatts: number): number => Math.ceil(10 * Math.log10(milliwatts));
