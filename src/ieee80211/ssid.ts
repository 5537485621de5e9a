/** An SSID is up to 32 bytes of anything (IEEE 802.11-2020, 9.4.2.2). */
export const MAX_SSID_LENGTH = 32;

/** Access points hide their name by sending none, an empty one, or zeros in its place. */
export function isHiddenSsid(ssid: Buffer | null): boolean {
  return ssid === null || ssid.every((byte) => byte === 0);
}

/** Controls, line separators, and the marks that reorder the text around them. */
const UNSAFE_CHARACTER = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/u;
const ESCAPE = /\\x([0-9a-fA-F]{2})/;
const LONGEST_CHARACTER_BYTES = 4;

/**
 * Bytes from the air as text that is safe in a terminal, a log or a label. Printable UTF-8 stays;
 * every other byte becomes `\xHH`, as does a backslash that could be taken for such an escape.
 */
export function ssidText(ssid: Buffer): string {
  let text = '';
  for (let offset = 0; offset < ssid.length;) {
    const bytes = characterAt(ssid, offset);
    const mimicsEscape = ESCAPE.test(ssid.toString('latin1', offset, offset + 4));
    const plain = isUtf8(bytes) && !UNSAFE_CHARACTER.test(bytes.toString()) && !mimicsEscape;
    text += plain ? bytes.toString() : bytes.toString('hex').toUpperCase().replace(/../g, '\\x$&');
    offset += bytes.length;
  }
  return text;
}

/** The inverse of `ssidText`: each `\xHH` is one byte, and everything else stands for itself. */
export function unescapeSsid(typed: Buffer | string): Buffer {
  const unescaped = Buffer.from(typed)
    .toString('latin1')
    .replace(new RegExp(ESCAPE.source, 'g'), (_, digits: string) =>
      String.fromCharCode(Number.parseInt(digits, 16)),
    );
  return Buffer.from(unescaped, 'latin1');
}

/** The UTF-8 character that starts at `offset`, or the one byte there if none does. */
function characterAt(bytes: Buffer, offset: number): Buffer {
  for (let length = 1; length <= LONGEST_CHARACTER_BYTES; length++) {
    const candidate = bytes.subarray(offset, offset + length);
    if (isUtf8(candidate)) return candidate;
  }
  return bytes.subarray(offset, offset + 1);
}

/** node:buffer has this too, but loading that module would slow the start of every classic command. */
function isUtf8(bytes: Buffer): boolean {
  return Buffer.from(bytes.toString()).equals(bytes);
}
