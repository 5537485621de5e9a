import type { IwkitError } from '../../common/errors.js';
import { failure } from '../host.js';
import type { ByteText } from '../output.js';
import type { Target } from '../target.js';
import { scanIndex } from '../text/numbers.js';

const FAILURE_CODES = { 'too-few': 2, invalid: 3, 'too-big': 4, conflict: 5, SET: 6, GET: 7 };
const HIGHEST_INDEX = 254;

/** Takes a keyword's arguments from `words`, and applies them. */
export type Apply = (words: Words, target: Target) => Promise<void>;

/** Why a keyword was not applied, in the words and with the exit status of the original. */
export class Refusal extends Error {
  readonly status: number;

  constructor(
    readonly kind: keyof typeof FAILURE_CODES,
    message: ByteText,
    cause?: IwkitError,
  ) {
    super(message, { cause });
    this.status = failure(FAILURE_CODES[kind]);
  }

  static invalid(word: ByteText): Refusal {
    return new Refusal('invalid', `invalid argument "${word}".`);
  }

  static byDevice(kind: 'SET' | 'GET', target: Target, error: IwkitError): Refusal {
    const message = `${kind} failed on device ${target.name.slice(0, 16).padEnd(1)} ; ${target.reason(error)}.`;
    return new Refusal(kind, message, error);
  }
}

/** The arguments of `iwconfig`, read from left to right. */
export class Words {
  private position = 0;

  constructor(private readonly words: readonly ByteText[]) {}

  get remain(): boolean {
    return this.position < this.words.length;
  }

  /** The next word, which must be there, without taking it. */
  peek(): ByteText {
    const word = this.words[this.position];
    if (word === undefined) throw new Refusal('too-few', 'too few arguments.');
    return word;
  }

  take(): ByteText {
    const word = this.peek();
    this.position++;
    return word;
  }

  /** Takes the next word if `read` makes something of it. */
  takeIf<Value>(read: (word: ByteText) => Value | null | undefined): Value | null {
    const value = this.remain ? (read(this.peek()) ?? null) : null;
    if (value !== null) this.position++;
    return value;
  }

  /** Takes the next word, which `read` must make something of. */
  takeAs<Value>(read: (word: ByteText) => Value | null | undefined): Value {
    const value = this.takeIf(read);
    if (value === null) throw Refusal.invalid(this.peek());
    return value;
  }

  /** Takes the next word if it is one of these, in any case. */
  accept<Choice extends string>(...choices: Choice[]): Choice | null {
    return this.takeIf((word) => choices.find((choice) => choice === word.toLowerCase()));
  }

  /** Takes the next word if it starts like this, in any case. */
  acceptPrefix(prefix: string): boolean {
    return this.takeIf((word) => (word.toLowerCase().startsWith(prefix) ? word : null)) !== null;
  }

  /** Takes a word such as `[2]`. */
  acceptIndex(): number | null {
    return this.takeIf((word) => {
      const index = scanIndex(word);
      return index !== null && index >= 1 && index <= HIGHEST_INDEX ? index : null;
    });
  }

  /** Takes the `auto` and then the `fixed` that may follow a value, and tells whether it is fixed. */
  acceptFixed(): boolean {
    const auto = this.accept('auto') !== null;
    return this.accept('fixed') !== null || !auto;
  }

  /** Takes modifiers in any order. Those of one group exclude each other, and a value must follow. */
  takeModifiers<Modifier extends string>(...groups: (readonly Modifier[])[]): Modifier[] {
    const taken = new Set<Modifier>();
    for (;;) {
      const word = this.peek();
      const modifier = this.accept(...groups.flat());
      if (modifier === null) return [...taken];
      const rivals = groups.find((group) => group.includes(modifier)) ?? [];
      if (rivals.some((rival) => rival !== modifier && taken.has(rival)))
        throw new Refusal('conflict', `conflicting argument "${word}".`);
      taken.add(modifier);
    }
  }
}
