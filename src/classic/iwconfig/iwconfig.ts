import { isIwkitError } from '../../common/errors.js';
import { failure, type Tool } from '../host.js';
import { findKeyword } from '../keywords.js';
import type { ByteText } from '../output.js';
import { forEachTarget, withTarget, type Target } from '../target.js';
import { formatHex } from '../text/numbers.js';
import { usageText } from '../usage.js';
import { printVersion } from '../version.js';
import { describe } from './display.js';
import { SETTERS, type Setter } from './setters.js';
import { Refusal, Words } from './words.js';

const ENODEV = 19;
const ENOTSUP = 95;

export const iwconfig: Tool = async (args, host) => {
  const [first] = args;
  if (first === '-h' || first === '--help') {
    host.err(usageText('iwconfig'));
    return 0;
  }
  if (first === '-v' || first === '--version') return printVersion('iwconfig', host);

  const [name, ...words] = first === '--' && args.length > 1 ? args.slice(1) : args;
  if (name === undefined) return forEachTarget(host, show);
  return withTarget(host, name, (target) => (words.length === 0 ? show(target) : configure(target, words)));
};

async function show(target: Target): Promise<number> {
  const text = await describe(target);
  if (text !== null) {
    target.host.out(text);
    return 0;
  }
  const missing = target.absence?.code === 'no-such-device';
  target.complain(missing ? 'No such device' : 'no wireless extensions.');
  return failure(missing ? ENODEV : ENOTSUP);
}

/** Applies each keyword as it is read; what went before a failure stays. */
async function configure(target: Target, args: readonly ByteText[]): Promise<number> {
  const words = new Words(args);
  while (words.remain) {
    const word = words.take();
    const match = findKeyword(SETTERS, word);
    if (typeof match === 'string') {
      const problem = match === 'unknown' ? `unknown command "${word}"` : `command "${word}" is ambiguous`;
      target.host.err(`iwconfig: ${problem}\n`);
      return failure();
    }
    try {
      await match.entry.apply(words, target);
    } catch (error) {
      return report(target, match.entry, error);
    }
  }
  return 0;
}

function report(target: Target, { label, code }: Setter, error: unknown): number {
  const refusal = isIwkitError(error) ? Refusal.byDevice('SET', target, error) : error;
  if (!(refusal instanceof Refusal)) throw refusal;
  const request = formatHex(refusal.kind === 'GET' ? code + 1 : code);
  target.host.err(`Error for wireless request "${label}" (${request}) :\n    ${refusal.message}\n`);
  if (isIwkitError(refusal.cause)) target.explain(refusal.cause);
  return refusal.status;
}
