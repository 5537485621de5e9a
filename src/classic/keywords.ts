export interface Keyword {
  /** The first is the main one, and the rest are aliases. */
  readonly names: readonly string[];
}

interface KeywordMatch<Entry> {
  readonly entry: Entry;
  readonly name: string;
}

/** Finds the entry that `word` names or abbreviates, in any case. Aliases do not compete with each other. */
export function findKeyword<Entry extends Keyword>(
  entries: readonly Entry[],
  word: string,
): KeywordMatch<Entry> | 'unknown' | 'ambiguous' {
  const typed = word.toLowerCase();
  const matches = entries.flatMap((entry) =>
    entry.names.filter((name) => name.startsWith(typed)).map((name) => ({ entry, name })),
  );
  const [first] = matches;
  if (!first) return 'unknown';
  const exact = matches.find(({ name }) => name === typed);
  return exact ?? (matches.every(({ entry }) => entry === first.entry) ? first : 'ambiguous');
}
