/** WEP keys and the WPA passphrase. The kernel never gives a key back, so they are remembered too. */
import { IwkitError } from '../../common/errors.js';
import type { InterfaceState } from '../../kernel/interface-state.js';
import {
  changeWepKeys,
  isEncrypting,
  WEP_CIPHER_BY_LENGTH,
  type WepKeys,
} from '../../kernel/nl80211/connect.js';
import { remember } from '../../kernel/remembered/files.js';
import { SECRETS, WEP_SLOTS, type Secrets } from '../../kernel/remembered/records.js';
import type { SettingSelector, WepKey } from '../../model/settings.js';
import { leave } from './join.js';
import { invalid, lacksInThisMode, requireInteger, requireJoiningMode } from './refusals.js';
import { changeRemembered, forgetName, restart } from './wishes.js';

export function getKey(state: InterfaceState, { index = 0 }: SettingSelector): WepKey {
  state.requirePrivilege(`read the keys of ${state.id.name}`);
  requireJoiningMode(state, 'keys');
  const secrets = state.secrets();
  const slot = slotOf(index, secrets);
  const bytes = secrets.slots[slot] ?? null;
  return { enabled: bytes !== null, index: slot + 1, bytes };
}

export async function setKey(state: InterfaceState, key: WepKey): Promise<void> {
  const mode = requireJoiningMode(state, 'keys');
  await changeRemembered(state, async (now) => {
    const before = now.secrets();
    const after = withKey(now, before, key);
    if (after.passphrase !== null) return save(now, after);
    if (before.passphrase !== null && mode === 'managed') {
      // A link ends with its passphrase, and must not come back as an open one of the same name.
      if (now.bss() !== null) forgetName(now);
      await leave(now.id);
      save(now, after);
      return restart(now.again(), now.again().wish());
    }

    // A cell announces whether it encrypts, so it must be joined anew when that changes.
    const keepsLink = mode === 'managed' || isEncrypting(before) === isEncrypting(after);
    const isLive = now.bss() !== null && (keepsLink || now.wish().ssid === null);
    if (isLive) changeWepKeys(now.kernel.nl80211, now.id, before, after);
    save(now, after);
    return !isLive && now.wish().ssid !== null && restart(now.again(), now.wish());
  });
}

export async function setPassphrase(state: InterfaceState, passphrase: Buffer): Promise<void> {
  if (state.mode() !== 'managed') throw lacksInThisMode(state, 'WPA');
  if (passphrase.length === 0) throw new IwkitError('invalid-passphrase', 'The passphrase is empty.');
  await changeRemembered(state, async (now) => {
    save(now, { ...SECRETS.empty, passphrase });
    if (now.wish().ssid === null) return false;
    await leave(now.id);
    return restart(now.again(), now.wish());
  });
}

/** Within `changeRemembered`. */
export function forgetPassphrase(state: InterfaceState): void {
  if (state.secrets().passphrase !== null) save(state, { ...state.secrets(), passphrase: null });
}

function save(state: InterfaceState, secrets: Secrets): false {
  remember(SECRETS, state.iface(), secrets);
  return false;
}

/** Index 0 is the slot that transmits. */
function slotOf(index: number, { txSlot }: WepKeys): number {
  return requireInteger(index, 0, WEP_SLOTS, 'The key index') === 0 ? (txSlot ?? 0) : index - 1;
}

function withKey(state: InterfaceState, secrets: Secrets, { enabled, index, bytes }: WepKey): Secrets {
  const { slots, txSlot } = secrets;
  const slot = slotOf(index, secrets);
  if (!enabled)
    return { slots: slots.with(slot, null), txSlot: txSlot === slot ? null : txSlot, passphrase: null };
  // Without a key, an index picks the slot that transmits; `open` or `restricted` alone changes nothing.
  if (!bytes?.length) return index === 0 ? secrets : { ...secrets, txSlot: slot };

  const cipher = WEP_CIPHER_BY_LENGTH.get(bytes.length);
  if (cipher === undefined) throw invalid(`A WEP key has 5 or 13 bytes, not ${bytes.length}.`);
  if (!state.outline().ciphers.includes(cipher))
    throw invalid(`The radio of ${state.id.name} does not do WEP.`);
  return { slots: slots.with(slot, bytes), txSlot: txSlot ?? slot, passphrase: null };
}
