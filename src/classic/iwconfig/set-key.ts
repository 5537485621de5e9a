import { MAX_KEY_LENGTH } from '../../device/wext/constants.js';
import { keyFlags } from '../../device/wext/values.js';
import type { WepKey } from '../../model/settings.js';
import { bytesOf, type ByteText } from '../output.js';
import { rangeOf } from '../range.js';
import type { Target } from '../target.js';
import { formatHex } from '../text/numbers.js';
import { amend } from './amend.js';
import { Refusal, type Apply, type Words } from './words.js';

const HEX_GROUPS = /^[\da-f]+([-:;.,][\da-f]+)*$/i;

/** Beside a passphrase, a slot and the modes of WEP mean nothing. */
type TypedKey = WepKey & { readonly passphrase?: Buffer };

export const setKey: Apply = async (words, target) => {
  if (words.accept('on')) return amend(target, 'key', { enabled: true });
  const first = words.peek();
  const blank: TypedKey = { enabled: true, index: 0, bytes: null };
  let key = blank;
  for (let part; words.remain && (part = await takePart(words, key, target));) key = { ...key, ...part };
  if (key === blank) throw Refusal.invalid(first);
  await (key.passphrase ? target.device.setPassphrase(key.passphrase) : target.device.set('key', key));
};

/** What the next word adds to `key`, if it belongs to it. */
async function takePart(words: Words, key: WepKey, target: Target): Promise<Partial<TypedKey> | null> {
  if (words.peek().startsWith('p:')) return { passphrase: bytesOf(words.take().slice(2)) };
  if (words.peek().startsWith('l:')) return takeLogin(words, key, target);
  const bytes = words.takeIf(readKeyBytes);
  if (bytes) return { bytes };
  const index = words.acceptIndex();
  if (index !== null) return { index: key.index | index };
  if (words.accept('off')) return { enabled: false };

  const flags = key.flags ?? [];
  if (words.accept('open')) return { flags: [...flags, 'open'] };
  if (words.acceptPrefix('restr')) return { flags: [...flags, 'restricted'] };
  return words.acceptPrefix('temp') ? { flags: [...flags, 'temporary'] } : null;
}

function readKeyBytes(word: ByteText): Buffer | null {
  const bytes = word.startsWith('s:') ? bytesOf(word.slice(2)) : readHexGroups(word);
  return bytes?.length ? bytes.subarray(0, MAX_KEY_LENGTH) : null;
}

/** A group with an odd number of digits gains a leading zero. */
function readHexGroups(word: ByteText): Buffer | null {
  if (!HEX_GROUPS.test(word)) return null;
  const groups = word.split(/\W/).map((group) => (group.length % 2 === 0 ? group : `0${group}`));
  return Buffer.from(groups.join(''), 'hex');
}

/** `l:USER:PASSWORD`, which a few drivers took in a slot of their own. */
async function takeLogin(words: Words, key: WepKey, target: Target): Promise<Partial<WepKey> | null> {
  const login = `${words.peek().slice(2)}\0`.slice(0, MAX_KEY_LENGTH);
  if (!login.includes(':')) {
    target.host.err('Error: Invalid login format\n');
    return null;
  }
  words.take();
  const bytes = bytesOf(login.replace(':', '\0'));
  const range = await rangeOf(target);
  if (range === null) return { bytes };

  const index = key.index || range.loginKeySlot;
  // The original prints its flags at each step of picking the slot.
  for (const shown of key.index ? [index, index] : [0, 0, index]) {
    const flags = keyFlags({ ...key, bytes, index: shown });
    target.host.out(`flags = ${formatHex(flags)}, index = ${formatHex(range.loginKeySlot)}\n`);
  }
  return { bytes, index };
}
