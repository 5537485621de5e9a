/** Text as lines of man(7). */
const LINE_WIDTH = 78;

export const bold = (text: string): string => `\\fB${escaped(text)}\\fR`;
export const italic = (text: string): string => `\\fI${escaped(text)}\\fR`;

/** `iwkit(1)` and the like. */
export function references(pages: string[]): string[] {
  return pages.map(
    (reference, index) => `.BR ${reference.replace('(', ' (')}${index < pages.length - 1 ? ',' : ''}`,
  );
}

export function item(term: string, text: string): string[] {
  return ['.TP', term, ...prose(text)];
}

/** A paragraph with line breaks of its own is a listing, and keeps them. */
export function paragraphs(text: string): string[] {
  return text
    .split('\n\n')
    .filter((paragraph) => paragraph.trim() !== '')
    .flatMap((paragraph) => ['.PP', ...(paragraph.includes('\n') ? listing(paragraph) : prose(paragraph))])
    .slice(1);
}

export function listing(text: string): string[] {
  return ['.EX', ...escaped(text).split('\n').map(textLine), '.EE'];
}

/** What stands between backticks is set in bold. */
export function prose(text: string): string[] {
  const parts = text.replace(/\s+/g, ' ').trim().split('`');
  return wrapped(parts.map((part, index) => (index % 2 === 1 ? bold(part) : escaped(part))).join(''));
}

export function wrapped(roff: string): string[] {
  return (roff.match(new RegExp(`\\S.{0,${LINE_WIDTH - 2}}(?= |$)|\\S+`, 'g')) ?? []).map(textLine);
}

/** Dashes and quotes stay the ASCII ones, so that what is copied from a page runs. */
export function escaped(text: string): string {
  const ascii: Record<string, string> = { '\\': '\\e', '-': '\\-', "'": '\\(aq', '`': '\\(ga', '~': '\\(ti' };
  const unicode = (character: string): string =>
    `\\[u${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}]`;
  return text.replace(/[\\'`~-]|[^\n -~]/gu, (character) => ascii[character] ?? unicode(character));
}

/** A line that starts with a dot would be taken for a request. */
function textLine(line: string): string {
  return line.trimEnd().replace(/^\./, '\\&.');
}
