/** What people type to get into a network. */
import { derivePsk } from './key-derivation.js';
import { KEY_LENGTHS, PMK_LENGTH } from './key-suite.js';

/** IEEE 802.11-2020, J.4.1. */
export const MIN_PASSPHRASE_LENGTH = 8;
export const MAX_PASSPHRASE_LENGTH = 63;
/** SAE sets no limit. This is the most that access points let their owners type. */
export const MAX_SAE_PASSPHRASE_LENGTH = 255;

/** Hex digits in either case, with or without `0x` before them and colons or dashes between. */
export function parseHexKey(text: string): Buffer | null {
  const digits = text.replace(/^0x/i, '').replace(/(?<=[0-9a-f])[:-](?=[0-9a-f])/gi, '');
  return /^([0-9a-f]{2})+$/i.test(digits) ? Buffer.from(digits, 'hex') : null;
}

/** 10 or 26 hex digits, or 5 or 13 characters, which may follow `s:` as they do in iwconfig. */
export function parseWepKey(typed: Buffer): Buffer | null {
  const text = typed.toString('latin1');
  const readings = [parseHexKey(text), typed, text.startsWith('s:') ? typed.subarray('s:'.length) : null];
  const lengths = [KEY_LENGTHS['WEP-40'], KEY_LENGTHS['WEP-104']];
  return readings.find((key) => key && lengths.includes(key.length)) ?? null;
}

/** The PSK, if it was typed as 64 hex digits in place of the passphrase. */
export function parsePsk(typed: Buffer): Buffer | null {
  const psk = parseHexKey(typed.toString('latin1'));
  return psk?.length === PMK_LENGTH ? psk : null;
}

/** Whether WPA and WPA2 can make a PSK of it. */
export function suitsPsk(typed: Buffer): boolean {
  return (
    (typed.length >= MIN_PASSPHRASE_LENGTH && typed.length <= MAX_PASSPHRASE_LENGTH) ||
    parsePsk(typed) !== null
  );
}

export function suitsSae(typed: Buffer): boolean {
  return typed.length > 0 && typed.length <= MAX_SAE_PASSPHRASE_LENGTH;
}

export function pskOf(typed: Buffer, ssid: Buffer): Buffer {
  return parsePsk(typed) ?? derivePsk(typed, ssid);
}
