import { isUtf8 } from 'node:buffer';
import { Args, Flags } from '@oclif/core';
import { IwkitError } from '../common/errors.js';
import { MAX_SSID_LENGTH, unescapeSsid } from '../ieee80211/ssid.js';

/** oclif parses strings. A byte of an argument that is not UTF-8 travels through it as a lone surrogate. */
const SURROGATE_BASE = 0xdc00;
const CARRIED_BYTE = /[\uDC80-\uDCFF]/u;

/** An argument as a string from which `argumentBytes` gets every byte back. */
export function argumentText(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes
    .toString('latin1')
    .replace(/[\x80-\xff]/g, (character) => String.fromCharCode(SURROGATE_BASE + character.charCodeAt(0)));
}

export function argumentBytes(text: string): Buffer {
  // Node's latin1 encoder keeps the low byte of each code unit.
  return Buffer.from(text, CARRIED_BYTE.test(text) ? 'latin1' : 'utf8');
}

/** `\xHH` stands for one byte, so that any name that `iwkit scan` prints can be typed back. */
export async function parseSsid(typed: string): Promise<Buffer> {
  const ssid = unescapeSsid(argumentBytes(typed));
  if (ssid.length > 0 && ssid.length <= MAX_SSID_LENGTH) return ssid;
  throw new IwkitError(
    'invalid-argument',
    `A network name has 1 to ${MAX_SSID_LENGTH} bytes, and this one has ${ssid.length}.`,
  );
}

export const ssidArgument = Args.custom<Buffer>({ parse: parseSsid });
export const ssidFlag = Flags.custom<Buffer>({ parse: parseSsid, helpValue: 'SSID' });

/** A flag whose value is exactly the bytes that were passed. */
export const bytesFlag = Flags.custom<Buffer>({ parse: async (typed) => argumentBytes(typed) });

/** A flag for a number that may have a sign and a fraction. */
export const numberFlag = Flags.custom<number, { min: number; max: number }>({
  async parse(typed, _, { min, max }) {
    const value = typed.trim() === '' ? NaN : Number(typed);
    if (value >= min && value <= max) return value;
    throw new IwkitError('invalid-argument', `Expected a number from ${min} to ${max}, not "${typed}".`);
  },
});

export const optionalInterface = Args.string({
  description: 'The wireless interface. It may be left out when there is only one.',
});
