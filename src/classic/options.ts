import type { ByteText } from './output.js';

/** One thing on a command line. A problem is worded as getopt words it. */
type Argument<Option> =
  { readonly option: Option } | { readonly operand: ByteText } | { readonly problem: ByteText };

/**
 * GNU getopt for options without values, whose short form is their first letter: they may be
 * bundled, abbreviated, and mixed with operands until `--`.
 */
export function* readArguments<Option extends string>(
  args: readonly ByteText[],
  options: readonly Option[],
): Generator<Argument<Option>> {
  let optionsEnded = false;
  for (const word of args) {
    if (optionsEnded || !word.startsWith('-') || word === '-') yield { operand: word };
    else if (word === '--') optionsEnded = true;
    else if (word.startsWith('--')) yield readLongOption(word, options);
    else
      for (const letter of word.slice(1)) {
        const option = options.find((name) => name.startsWith(letter));
        yield option ? { option } : { problem: `invalid option -- '${letter}'` };
      }
  }
}

function readLongOption<Option extends string>(word: ByteText, options: readonly Option[]): Argument<Option> {
  const [typed = '', value] = word.slice(2).split('=');
  const option = typed === '' ? undefined : options.find((name) => name.startsWith(typed));
  if (option === undefined) return { problem: `unrecognized option '${word}'` };
  return value === undefined ? { option } : { problem: `option '--${option}' doesn't allow an argument` };
}
