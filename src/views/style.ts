import { Chalk, type ChalkInstance } from 'chalk';

/** Colour goes to terminals only. NO_COLOR forbids it (no-color.org), and FORCE_COLOR demands it. */
function styleFor(stream: NodeJS.WriteStream): ChalkInstance {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  const wanted = FORCE_COLOR ? !['0', 'false'].includes(FORCE_COLOR) : stream.isTTY && TERM !== 'dumb';
  // The sixteen basic colours follow the terminal's theme, light or dark.
  return new Chalk({ level: wanted && !NO_COLOR ? 1 : 0 });
}

/** chalk, for text that goes to stdout. */
export const style = styleFor(process.stdout);
/** chalk, for text that goes to stderr. */
export const errorStyle = styleFor(process.stderr);

/** Text from outside, such as a file or interface name, with its control characters spelled out. Lines stay. */
export function printable(text: string): string {
  return text.replace(/(?!\n)[\p{Cc}\p{Bidi_Control}]/gu, (character) =>
    Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '\\x$&'),
  );
}

/** The width of the terminal; text for a pipe or a file has no limit. */
export function availableColumns(): number {
  return process.stdout.isTTY && process.stdout.columns > 0 ? process.stdout.columns : Infinity;
}
