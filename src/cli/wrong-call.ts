/**
 * oclif's complaints, in the voice of iwkit's other errors. None keeps the value of a flag, which may be
 * a secret. The first four take off the dimming and the words round a complaint, and leave one of several.
 */
const REWORDINGS: [RegExp, string][] = [
  [/\p{Cc}\[2?2m/gu, ''],
  [/\nSee more help with --help$/, ''],
  [/^The following errors? occurred:\s+(.*?)(\n {2}.*)?$/s, '$1'],
  [/^Parsing (--\S+)\s+/, '$1: '],
  [/^Missing \d+ required args?:\n(\S+) +([^\n]*).*/s, 'The argument "$1" is missing: $2'],
  [/^Missing required flag (\S+)/, '--$1 is missing.'],
  [/^Nonexistent flags?: ([^=,]+).*/s, 'There is no flag $1.'],
  [/^(--[\w-]+).* cannot also be provided when using (\S+)/s, '$1 and $2 do not go together.'],
  [/^All of the following must be provided when using (\S+): (.*)/, '$1 needs $2.'],
  [/^Expected (.*) to be one of: (.*)/s, '$1 is not one of $2.'],
  [/[^.?]$/, '$&.'],
];

/** With `takesSecrets`, stray words are not repeated: they may be of a passphrase that lacks its quotes. */
export function reworded(complaint: string, takesSecrets: boolean): string {
  if (takesSecrets && complaint.startsWith('Unexpected argument'))
    return 'There are too many arguments. A value with spaces in it needs quotes.';
  return REWORDINGS.reduce((text, [pattern, wording]) => text.replace(pattern, wording), complaint);
}
