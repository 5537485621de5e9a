import { IwkitError } from '../common/errors.js';

export type Route =
  | { readonly is: 'version' }
  /** `id` is a command's, a topic's, or empty for the front page. */
  | { readonly is: 'help'; readonly id: string }
  | { readonly is: 'command'; readonly id: string; readonly argv: string[]; readonly asksForHelp: boolean };

const HELP_FLAGS = ['--help', '-h'];
const VERSION_WORDS = ['--version', '-V', 'version'];
/** A word that is further than this from every command was not a slip of the fingers. */
const MAX_TYPING_ERRORS = 2;

/** Finds what a command line asks for, among the commands with these ids. */
export function route(words: string[], ids: string[]): Route {
  const [first = '--help', ...rest] = words;
  if (VERSION_WORDS.includes(first)) return { is: 'version' };
  if (first === '--json' && rest.length > 0 && rest[0] !== first) return route([...rest, first], ids);
  if (first === 'help' || HELP_FLAGS.includes(first)) return { is: 'help', id: resolve(rest, ids).id };

  const { id, argv } = resolve(words, ids);
  const flags = argv.includes('--') ? argv.slice(0, argv.indexOf('--')) : argv;
  const asksForHelp = flags.some((word) => HELP_FLAGS.includes(word));
  if (ids.includes(id)) return { is: 'command', id, argv, asksForHelp };
  if (asksForHelp || argv.length === 0) return { is: 'help', id };
  throw new IwkitError(
    'invalid-argument',
    `A command must come before ${flags[0]?.replace(/=.*/s, '') ?? '--'}.`,
  );
}

/** Splits off the words that name a command or a topic. */
function resolve(words: string[], ids: string[], topic = ''): { id: string; argv: string[] } {
  const [word, ...argv] = words;
  if (word === undefined || word.startsWith('-')) return { id: topic, argv: words };
  const id = topic ? `${topic}:${word}` : word;
  if (ids.includes(id)) return { id, argv };
  if (ids.some((other) => other.startsWith(`${id}:`))) return resolve(argv, ids, id);

  const spoken = (name: string): string => `\`${`iwkit ${name.replaceAll(':', ' ')}`.trim()}\``;
  const guess = nearest(id, [...ids, ...ids.map((other) => other.replace(/:.*/, ''))]);
  throw new IwkitError('invalid-argument', `There is no command ${spoken(id)}.`, {
    hint: guess ? `Did you mean ${spoken(guess)}?` : `See ${spoken(topic ? `${topic} --help` : '--help')}.`,
  });
}

function nearest(typed: string, names: string[]): string | undefined {
  return names
    .map((name) => ({ name, distance: editDistance(typed.toLowerCase(), name) }))
    .filter(({ distance }) => distance <= MAX_TYPING_ERRORS)
    .sort((a, b) => a.distance - b.distance)[0]?.name;
}

/** Levenshtein's, a row at a time. */
function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (const character of from) {
    let left = Infinity;
    row = row.map((above, index, previous) => {
      const diagonal = (previous[index - 1] ?? Infinity) + (character === to[index - 1] ? 0 : 1);
      return (left = Math.min(above + 1, left + 1, diagonal));
    });
  }
  return row.at(-1) ?? 0;
}
