/** What JSON allows raw, but a terminal obeys or a line reader splits at. */
const UNSAFE_CHARACTER = /[\x7f-\x9f\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

export function jsonText(value: object, layout: 'indented' | 'line' = 'line'): string {
  return JSON.stringify(value, null, layout === 'indented' ? 2 : undefined).replace(
    UNSAFE_CHARACTER,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
