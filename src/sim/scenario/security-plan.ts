import { NO_WEP_KEYS, type Wishes } from '../../soft/wishes.js';
import {
  MAX_PASSPHRASE_LENGTH,
  MAX_SAE_PASSPHRASE_LENGTH,
  MIN_PASSPHRASE_LENGTH,
  parseWepKey,
  suitsPsk,
  suitsSae,
} from '../../stack/rsn/credentials.js';
import type { Fault } from './radio-plan.js';
import type { AccessPointEntry } from './schema.js';

type Values = Omit<AccessPointEntry, 'ssid'>;
type SecurityPlan = Partial<Pick<Wishes, 'wep' | 'passphrase' | 'offer'>>;

const WEP_KEYS = ['key', 'authentication'] as const;
const OFFER_KEYS = [
  'ciphers',
  'groupCipher',
  'protection',
  'groupRekeySeconds',
  'pairwiseRekeySeconds',
] as const;

/** A key that would have no effect is refused: its author meant another network than the one they would get. */
export function planSecurity(values: Values, mode: Wishes['mode'], fault: Fault): SecurityPlan {
  const refuse = (keys: readonly (keyof Values)[], reason: string): void => {
    const stray = keys.find((key) => values[key] !== undefined);
    if (stray) throw fault(stray, `${stray} has no effect ${reason}`);
  };
  const implied = values.passphrase !== undefined ? 'wpa2' : values.key !== undefined ? 'wep' : 'open';
  const kind = values.security ?? implied;
  if (mode === 'managed')
    refuse(['security', ...OFFER_KEYS], 'on a station, which takes the strongest on offer');
  if (kind !== 'wep') refuse(WEP_KEYS, `with ${kind} security; it belongs to WEP`);
  if (kind === 'open') refuse(['passphrase', ...OFFER_KEYS], 'on an open network');
  if (kind === 'wep') refuse(['passphrase', ...OFFER_KEYS], 'with WEP, which takes a key');
  if (kind === 'open') return {};
  if (kind === 'wep') return planWep(values, fault);

  if (values.passphrase === undefined) throw fault('security', `${kind} needs a passphrase`);
  const passphrase = Buffer.from(values.passphrase);
  const [suits, rule] =
    kind === 'wpa3' || mode === 'managed'
      ? [suitsSae, `1 to ${MAX_SAE_PASSPHRASE_LENGTH} characters`]
      : [suitsPsk, `${MIN_PASSPHRASE_LENGTH} to ${MAX_PASSPHRASE_LENGTH} characters, or 64 hex digits`];
  if (!suits(passphrase))
    throw fault('passphrase', `The passphrase must have ${rule}`, 'One with # or & in it needs quotes.');
  if (mode === 'managed') return { passphrase };

  if (kind.includes('wpa3')) checkWpa3(values, mode, fault);
  if (kind === 'wpa') refuse(['protection'], 'with wpa; it came with wpa2');
  if (values.ciphers?.length === 0) throw fault('ciphers', 'ciphers is empty');
  const offer = {
    kind,
    pairwiseCiphers: values.ciphers,
    groupCipher: values.groupCipher,
    protection: values.protection,
    groupRekeyMs: values.groupRekeySeconds && values.groupRekeySeconds * 1000,
    pairwiseRekeyMs: values.pairwiseRekeySeconds && values.pairwiseRekeySeconds * 1000,
  };
  return { passphrase, offer };
}

function planWep({ key, authentication }: Values, fault: Fault): SecurityPlan {
  if (key === undefined) throw fault('security', 'wep needs a key');
  const bytes = parseWepKey(Buffer.from(key));
  if (bytes === null)
    throw fault(
      'key',
      'A WEP key has 10 or 26 hex digits, or 5 or 13 characters',
      'WPA takes a `passphrase`.',
    );
  return { wep: { keys: NO_WEP_KEYS.keys.with(0, bytes), txIndex: 0, authentication } };
}

function checkWpa3({ ciphers, protection }: Values, mode: Wishes['mode'], fault: Fault): void {
  if (mode === 'ad-hoc') throw fault('security', 'An ad-hoc cell cannot have WPA3');
  if (ciphers?.includes('TKIP')) throw fault('ciphers', 'WPA3 does not allow TKIP');
  if (protection === 'off') throw fault('protection', 'WPA3 needs protected management frames');
}
