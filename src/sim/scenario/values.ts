/**
 * Values as people type them. YAML is read with no guessing of types, so `007` and `off` reach these
 * checks as the text that they are, and the key decides what they mean.
 */
import { z } from 'zod';
import { ssidText } from '../../ieee80211/ssid.js';

const MAX_QUOTED_LENGTH = 40;
const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)$/;
/** What word processors make of a minus sign. */
const TYPOGRAPHIC_MINUS = /^[\u2212\u2013]/;
const TRUTH = new Map([
  ...['true', 'yes', 'on'].map((word) => [word, true] as const),
  ...['false', 'no', 'off'].map((word) => [word, false] as const),
]);
const USUAL_SLIPS = new Map([
  ['password', 'passphrase'],
  ['psk', 'passphrase'],
  ['essid', 'ssid'],
  ['bssid', 'address'],
  ['mac', 'address'],
  ['aps', 'accessPoints'],
  ['networks', 'accessPoints'],
  ['interfaces', 'stations'],
]);

/** A value for a message. Never call it on a secret. */
export function quoted(value: unknown): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'a set of keys';
  const text = String(value);
  const shown = text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text;
  return value === null || text === '' ? 'nothing' : `"${ssidText(Buffer.from(shown))}"`;
}

/** A single value, which `read` converts, or refuses by returning null or undefined. */
export function scalar<Value>(
  expected: string,
  read: (text: string) => Value | null | undefined,
): z.ZodType<Value> {
  return z.unknown().transform((input, context) => {
    const value = isScalar(input) ? read(String(input).trim()) : null;
    if (value !== null && value !== undefined) return value;
    context.addIssue(input === undefined ? 'is missing' : `must be ${expected}, not ${quoted(input)}`);
    return z.NEVER;
  });
}

function isScalar(input: unknown): input is string | number | boolean {
  return ['string', 'number', 'boolean'].includes(typeof input);
}

/** Text that is kept exactly, and never repeated in a message. */
export const verbatim = z.string({
  error: ({ input }) => (input === undefined ? 'is missing' : 'must be text'),
});

export const truth = scalar('true or false', (text) => TRUTH.get(text.toLowerCase()));

/** A number that may be followed by its unit. */
export function quantity(min: number, max: number, unit: string): z.ZodType<number> {
  return scalar(`from ${min} to ${max} ${unit}`, (text) => {
    const bare = text.toLowerCase().endsWith(unit.toLowerCase()) ? text.slice(0, -unit.length) : text;
    return numberIn(min, max, bare.trimEnd());
  });
}

export function wholeNumber(min: number, max: number): z.ZodType<number> {
  return scalar(`a whole number from ${min} to ${max}`, (text) => {
    const value = numberIn(min, max, text);
    return Number.isInteger(value) ? value : null;
  });
}

function numberIn(min: number, max: number, text: string): number | null {
  const digits = text.replace(TYPOGRAPHIC_MINUS, '-');
  const value = DECIMAL.test(digits) ? Number(digits) : NaN;
  return value >= min && value <= max ? value : null;
}

/** One of `words`, whatever its case and dashes, or one of their other spellings. */
export function word<const Word extends string>(
  words: readonly Word[],
  spellings: Readonly<Record<string, NoInfer<Word>>> = {},
): z.ZodType<Word> {
  const known = [...words.map((one) => [one, one] as const), ...Object.entries(spellings)];
  const meanings = new Map(known.map(([spelling, meaning]) => [plain(spelling), meaning]));
  return scalar(`one of ${words.join(', ')}`, (text) => meanings.get(plain(text)));
}

function plain(text: string): string {
  return text.toLowerCase().replace(/[-_ ]/g, '');
}

/** A list. One word alone is a list of one, and a key with nothing after it an empty list. */
export function listOf<Item>(item: z.ZodType<Item>, maxLength: number): z.ZodType<Item[]> {
  const items = z
    .array(z.unknown(), { error: 'must be a list, with a dash before each entry' })
    .max(maxLength, { error: `has more than the ${maxLength} entries that are allowed` });
  const asList = (input: unknown): unknown => (isBlank(input) ? [] : isScalar(input) ? [input] : input);
  return z.preprocess(asList, items).pipe(z.array(item));
}

/** A set of keys. A misspelt one is refused, since ignoring it would simulate something else. */
export function keys<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const object = z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? unknownKey(issue.keys[0] ?? '', Object.keys(shape))
        : `must be a set of "key: value" lines, with keys such as ${Object.keys(shape).slice(0, 3).join(', ')}`,
  });
  return z.preprocess((input) => (isBlank(input) ? {} : input), object);
}

function isBlank(input: unknown): boolean {
  return input === null || input === '';
}

function unknownKey(typed: string, known: readonly string[]): string {
  // `passphrase:secret`, without its space, is one long key.
  const [name = '', glued] = typed.split(/[:=]/);
  if (glued !== undefined) return `needs a colon and a space after ${quoted(name)}`;
  const start = plain(USUAL_SLIPS.get(plain(name)) ?? name).slice(0, 6);
  const meant = known.find((key) => start !== '' && plain(key).startsWith(start));
  return `has no key ${quoted(name)}; ${meant ? `did you mean ${meant}?` : `its keys are ${known.join(', ')}`}`;
}
