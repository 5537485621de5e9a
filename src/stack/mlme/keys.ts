/** From what a role or a handshake says about keys to what the data path does with them. */
import { IwkitError } from '../../common/errors.js';
import type { MacAddress } from '../../ieee80211/address.js';
import type { JoinResult } from '../../model/link.js';
import type { KeyPlace } from '../link/link-keys.js';
import { AccessPolicy, type WpaVersion } from '../rsn/access-policy.js';
import { KEY_LENGTHS } from '../rsn/key-suite.js';
import type { TemporalKey } from '../rsn/terms.js';
import type { MlmeContext } from './machine.js';
import type { OfferedSecurity, PersonalSecurity, WepKeys } from './roles.js';

const WEP_CIPHERS = ['WEP-40', 'WEP-104'] as const;
const WEP_SLOTS = 4;
const WEP_IV_LENGTH = 3;

const VERSIONS: Record<PersonalSecurity['kind'], WpaVersion[]> = {
  wpa: ['WPA'],
  wpa2: ['WPA2'],
  wpa3: ['WPA3'],
  'wpa2+wpa3': ['WPA2', 'WPA3'],
};

function wepCipherOf(key: Buffer): string {
  const cipher = WEP_CIPHERS.find((name) => KEY_LENGTHS[name] === key.length);
  if (!cipher) throw new IwkitError('invalid-argument', `A WEP key has 5 or 13 bytes, not ${key.length}.`);
  return cipher;
}

export function checkWepKeys({ keys, txIndex }: WepKeys): void {
  if (keys.length > WEP_SLOTS) throw new IwkitError('invalid-argument', `WEP has ${WEP_SLOTS} key slots.`);
  if (!keys[txIndex]) throw new IwkitError('invalid-argument', 'The WEP slot that transmits holds no key.');
  for (const key of keys) if (key) wepCipherOf(key);
}

export function installWepKeys({ data, random }: MlmeContext, { keys, txIndex }: WepKeys): void {
  keys.forEach((bytes, keyId) => {
    if (!bytes) return;
    const sendSequence = random.bytes(WEP_IV_LENGTH).readUIntBE(0, WEP_IV_LENGTH);
    data.installKey({ cipher: wepCipherOf(bytes), bytes, keyId, sendSequence, transmit: keyId === txIndex });
  });
}

export function installKey(
  { data }: MlmeContext,
  key: TemporalKey,
  place: Omit<KeyPlace, 'keyId'> = {},
): void {
  const { cipher, bytes, index: keyId, receiveCounter: receiveSequence } = key;
  data.installKey({ cipher, bytes, keyId, receiveSequence, ...place });
}

/** Sends a handshake's frame; a protected one under the pairwise key of this moment. */
export function sendEapol(
  { data, clock }: MlmeContext,
  to: MacAddress,
  { frame, protect }: { readonly frame: Buffer; readonly protect: boolean },
): void {
  data.sendEapol(to, frame, clock.nowMs(), protect ? undefined : null);
}

/** Null for open and WEP networks. Throws if the key or the passphrase does not suit the security. */
export function policyOf(ssid: Buffer, security: OfferedSecurity): AccessPolicy | null {
  if (security.kind === 'wep') checkWepKeys(security);
  if (security.kind === 'open' || security.kind === 'wep') return null;
  return new AccessPolicy({ ...security, ssid, versions: VERSIONS[security.kind] });
}

export function securityName({ kind }: OfferedSecurity): JoinResult['security'] {
  if (kind === 'open') return kind;
  return kind === 'wep' ? 'WEP' : VERSIONS[kind].at(-1)!;
}
