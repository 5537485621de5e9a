import { IwkitError } from '../common/errors.js';
import type { PrivateArguments, PrivateCommand, PrivateValues } from '../model/private-commands.js';
import type { WirelessStack } from '../stack/wireless-stack.js';

/** SIOCIWFIRSTPRIV. By the convention of Wireless Extensions, even codes set and odd ones get. */
const FIRST_CODE = 0x8be0;
const NOTHING: PrivateArguments = { type: 'none', count: 0, fixed: false };
const ONE_NUMBER: PrivateArguments = { type: 'int', count: 1, fixed: true };

/** The switches of the old ieee80211 stack: 1 uses the software's ciphers even if the card has its own. */
const SWITCHES = [
  ['host_encrypt', 'hostEncrypt'],
  ['host_decrypt', 'hostDecrypt'],
] as const;

/** A switch's own name sets it, or with no value reads it. `iwpriv -a` finds only the `get_` forms. */
export const PRIVATE_COMMANDS: readonly PrivateCommand[] = SWITCHES.flatMap(([name], index) => [
  { name, code: FIRST_CODE + 2 * index, takes: { ...ONE_NUMBER, fixed: false }, returns: ONE_NUMBER },
  { name: `get_${name}`, code: FIRST_CODE + 2 * index + 1, takes: NOTHING, returns: ONE_NUMBER },
]);

export function runPrivateCommand(
  stack: WirelessStack,
  command: string,
  [value]: PrivateValues,
): PrivateValues {
  const found = SWITCHES.find(([name]) => command === name || command === `get_${name}`);
  if (found === undefined)
    throw new IwkitError('not-supported', 'A soft interface has no such private command.');
  const [name, setting] = found;
  if (command === name && value !== undefined) {
    if (value !== 0 && value !== 1) throw new IwkitError('invalid-argument', `${name} is 0 or 1.`);
    stack.configure({ [setting]: value === 1 });
  }
  return [Number(stack.settings[setting])];
}
