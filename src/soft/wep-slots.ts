/** The four WEP keys, as Wireless Extensions address them: slots 1 to 4, and 0 for the one that transmits. */
import { IwkitError } from '../common/errors.js';
import type { WepKey } from '../model/settings.js';
import type { WepKeys } from '../stack/mlme/roles.js';
import type { Wishes } from './wishes.js';

const KEY_LENGTHS = [5, 13];

export function readKey(wep: WepKeys, index: number): WepKey {
  const slot = slotOf(wep, index);
  const bytes = wep.keys[slot] ?? null;
  const flags = wep.authentication && ([wep.authentication === 'open' ? 'open' : 'restricted'] as const);
  return { enabled: bytes !== null, index: slot + 1, bytes, flags };
}

/** A new key, and `key off`, also end the use of a WPA passphrase. */
export function wishForKey(wep: WepKeys, { enabled, index, bytes, flags = [] }: WepKey): Partial<Wishes> {
  const slot = slotOf(wep, index);
  if (!enabled) return { wep: { ...wep, keys: wep.keys.with(slot, null) }, passphrase: null };

  const named = flags.includes('restricted') ? 'shared-key' : flags.includes('open') ? 'open' : undefined;
  const authentication = named ?? wep.authentication;
  if (bytes === null || bytes.length === 0) return { wep: { ...wep, txIndex: slot, authentication } };

  if (!KEY_LENGTHS.includes(bytes.length))
    throw new IwkitError(
      'invalid-argument',
      `A WEP key has 5 or 13 bytes, and this one has ${bytes.length}.`,
    );
  const txIndex = wep.keys[wep.txIndex] ? wep.txIndex : slot;
  return {
    wep: { keys: wep.keys.with(slot, Buffer.from(bytes)), txIndex, authentication },
    passphrase: null,
  };
}

function slotOf({ keys, txIndex }: WepKeys, index: number): number {
  if (index === 0) return txIndex;
  if (Number.isInteger(index) && index >= 1 && index <= keys.length) return index - 1;
  throw new IwkitError('invalid-argument', `The key slots are 1 to ${keys.length}.`);
}
