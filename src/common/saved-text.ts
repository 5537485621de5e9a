const UTF8_MARK = Buffer.of(0xef, 0xbb, 0xbf);
const UTF16_MARK = 0xfeff;

/**
 * A text file's bytes without the signs of the editor that saved it: a byte-order mark is dropped, and
 * UTF-16, marked or not, becomes UTF-8. Any other bytes, and the ends of lines, stay as they are.
 */
export function withoutEncoding(saved: Buffer): Buffer {
  const order = utf16Order(saved);
  const units = order === 'big-endian' ? Buffer.from(saved).swap16() : saved;
  const utf8 = order === null ? saved : Buffer.from(units.toString('utf16le'));
  return utf8.subarray(0, UTF8_MARK.length).equals(UTF8_MARK) ? utf8.subarray(UTF8_MARK.length) : utf8;
}

/** Without a mark, UTF-16 shows in the zero half of a first character that is ASCII. */
function utf16Order(saved: Buffer): 'little-endian' | 'big-endian' | null {
  if (saved.length < 2 || saved.length % 2 !== 0) return null;
  const opens = (unit: number): boolean => unit === UTF16_MARK || (unit > 0 && unit < 0x80);
  if (opens(saved.readUInt16LE(0))) return 'little-endian';
  return opens(saved.readUInt16BE(0)) ? 'big-endian' : null;
}
