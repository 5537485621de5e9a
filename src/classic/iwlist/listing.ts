import type { LegacyRange } from '../../model/legacy.js';
import type { ByteText } from '../output.js';
import { rangeOf } from '../range.js';
import type { Target } from '../target.js';

/**
 * A listing that starts from the driver's tables. Without them, or if they are older than
 * `sinceVersion`, it says that there is no information on `subject`, and still succeeds.
 */
export function listing(
  subject: string,
  describe: (target: Target, range: LegacyRange) => Promise<ByteText>,
  sinceVersion = 0,
): (target: Target) => Promise<number> {
  return async (target) => {
    const range = await rangeOf(target);
    if (range === null || range.compiledVersion < sinceVersion) target.complain(`no ${subject} information.`);
    else target.host.out(target.heading + (await describe(target, range)));
    return 0;
  };
}

export const lines = (texts: readonly ByteText[], margin = ''): ByteText =>
  texts.map((text) => `${margin}${text}\n`).join('');

/** The name of each bit that is set, and `Unknown` for any that has none; `lead` goes before each. */
export function bitNamesText(bits: number, names: Readonly<Record<string, number>>, lead: string): string {
  const known = Object.entries(names).filter(([, bit]) => bits & bit);
  const unnamed = known.reduce((rest, [, bit]) => rest & ~bit, bits);
  return [...known.map(([name]) => name), ...(unnamed ? ['Unknown'] : [])]
    .map((name) => lead + name)
    .join('');
}
