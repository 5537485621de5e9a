import { stripVTControlCharacters } from 'node:util';
import stringWidth from 'string-width';

/** Latin letters and the signs that the views draw with, which all take one cell. */
const ALL_NARROW = /^[ -~\u00b0-\u024f–—…●○↑↓\u2500-\u259f]*$/;

/** The number of terminal cells that text takes. */
export function displayWidth(text: string): number {
  const plain = stripVTControlCharacters(text);
  return ALL_NARROW.test(plain) ? plain.length : stringWidth(plain);
}

export function padToWidth(text: string, width: number, align: 'left' | 'right' = 'left'): string {
  const padding = ' '.repeat(Math.max(width - displayWidth(text), 0));
  return align === 'left' ? text + padding : padding + text;
}

/** Cuts text that has no colour in it to a width, between characters, and marks the cut. */
export function cutToWidth(text: string, width: number): string {
  if (displayWidth(text) <= width) return text;
  let kept = '';
  for (const { segment } of new Intl.Segmenter().segment(text)) {
    if (displayWidth(kept + segment) >= width) break;
    kept += segment;
  }
  return width > 0 ? `${kept}…` : '';
}
