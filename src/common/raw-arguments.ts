import { readFileSync } from 'node:fs';

const REPLACEMENT_CHARACTER = '\uFFFD';

/**
 * The bytes of the program's arguments. Node decodes them as UTF-8 and replaces what is not,
 * but an SSID may be any bytes; the kernel still has them as they were.
 */
export function rawArguments(): Buffer[] {
  const decoded = process.argv.slice(2);
  const kept = decoded.some((text) => text.includes(REPLACEMENT_CHARACTER)) ? commandLine() : [];
  return decoded.map((text, index) => {
    const bytes = kept.at(index - decoded.length);
    return bytes?.toString() === text ? bytes : Buffer.from(text);
  });
}

function commandLine(): Buffer[] {
  try {
    const words = readFileSync('/proc/self/cmdline', 'latin1').split('\0').slice(0, -1);
    return words.map((word) => Buffer.from(word, 'latin1'));
  } catch {
    // Without /proc, the decoded arguments are all there is.
    return [];
  }
}
