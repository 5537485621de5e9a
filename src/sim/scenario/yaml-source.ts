import { Composer, Lexer, LineCounter, Parser, isAlias, isMap, isNode, isScalar, isSeq, visit } from 'yaml';
import type { CST, Document } from 'yaml';
import { IwkitError } from '../../common/errors.js';
import type { KeyPath } from './plan.js';
import { SCENARIO_LIMITS } from './scenario.js';
import { quoted } from './values.js';

const QUOTE_IT = 'A value that begins with a sign, or has ": " in it, needs single quotes around it';

/** Our own words for the library's complaints, which are terse and may repeat a secret. */
const COMPLAINTS: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: 'YAML is indented with spaces, not with tabs',
  BAD_INDENT: 'This line is indented wrongly, or a bracket above it is not closed',
  MISSING_CHAR: 'A quote, a comma or the ": " after a key is missing, or this line is indented wrongly',
  MULTILINE_IMPLICIT_KEY: 'The ": " after a key is missing, or the next line is indented wrongly',
  BLOCK_AS_IMPLICIT_KEY: `The next line is indented wrongly, or this one has a second ": ". ${QUOTE_IT}`,
  BAD_DQ_ESCAPE: 'Between double quotes a backslash is special; use single quotes',
};

/** What comes along from a web page or a chat, and explains an error that the eye cannot see. */
const PASTED: readonly (readonly [RegExp, string])[] = [
  [/[\u00a0\u200b\u3000]/, 'The line has a no-break or invisible space. Type it again, with plain spaces.'],
  [/^```/, 'Remove the lines of backticks: they are Markdown.'],
];

/** A YAML text: its value, with every scalar left as text, and the line of each part of it. */
export class YamlSource {
  readonly value: unknown;
  private readonly lines = new LineCounter();
  private readonly document: Document.Parsed;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {
    // The library's own check for repeated keys takes time by the square of their number.
    const composer = new Composer({ schema: 'failsafe', merge: true, uniqueKeys: false, stringKeys: true });
    const [document, second] = composer.compose(this.tokensOf(text));
    if (document === undefined) throw this.errorAt(0, 'The file is empty');
    if (second) throw this.errorAt(second.range[0], 'A second YAML document begins here; a scenario is one');
    const [flaw] = [...document.errors, ...document.warnings];
    if (flaw) throw this.errorAt(flaw.pos[0], COMPLAINTS[flaw.code] ?? `This is not valid YAML. ${QUOTE_IT}`);
    this.document = document;
    this.checkKeysAndAliases();
    this.value = this.expand();
  }

  /** An error at the line of `path`, or of as much of it as the text has. */
  error(path: KeyPath, cause: string, hint?: string): IwkitError {
    let node: unknown = this.document.contents;
    let offset = startOf(node) ?? 0;
    for (const step of path) {
      const pair = isMap(node)
        ? node.items.find(({ key }) => isScalar(key) && key.value === step)
        : undefined;
      node = isSeq(node) ? node.items[Number(step)] : pair?.value;
      offset = startOf(pair?.key ?? node) ?? offset;
    }
    return this.errorAt(offset, cause, hint);
  }

  /** Counts depth while parsing, since the steps after it recurse. */
  private *tokensOf(text: string): Generator<CST.Token> {
    const parser = new Parser(this.lines.addNewLine);
    this.lines.addNewLine(0);
    for (const lexeme of new Lexer().lex(text)) {
      yield* parser.next(lexeme);
      if (parser.stack.length > SCENARIO_LIMITS.nesting)
        throw this.errorAt(
          parser.offset - 1,
          `The nesting is deeper than the limit of ${SCENARIO_LIMITS.nesting}`,
        );
    }
    yield* parser.end();
  }

  private checkKeysAndAliases(): void {
    const anchors = new Set<string>();
    let aliases = 0;
    visit(this.document, (_, node) => {
      const fail = (cause: string, place = node): IwkitError => this.errorAt(startOf(place) ?? 0, cause);
      if (isAlias(node)) {
        if (!anchors.has(node.source)) throw fail(`No anchor is defined for this alias. ${QUOTE_IT}`);
        if (++aliases > SCENARIO_LIMITS.aliases) throw fail(tooManyAliases());
      } else if (isNode(node) && node.anchor) anchors.add(node.anchor);
      const seen = new Set<unknown>();
      for (const { key } of isMap(node) ? node.items : []) {
        const name = isScalar(key) ? key.value : key;
        if (seen.has(name)) throw fail(`The key ${quoted(name)} is given twice; is a dash missing?`, key);
        seen.add(name);
      }
    });
  }

  private expand(): unknown {
    try {
      return this.document.toJS({ maxAliasCount: SCENARIO_LIMITS.aliases });
    } catch (error) {
      const multiplies = error instanceof ReferenceError || error instanceof RangeError;
      throw this.errorAt(0, multiplies ? tooManyAliases() : 'A merge with << needs a set of keys');
    }
  }

  private errorAt(offset: number, cause: string, hint?: string): IwkitError {
    const { line } = this.lines.linePos(offset);
    const shown = this.text.slice(this.lines.lineStarts[line - 1], this.lines.lineStarts[line]);
    const pasted = PASTED.find(([sign]) => sign.test(shown))?.[1];
    return scenarioError(`${this.file}:${line}`, cause, pasted ?? hint);
  }
}

export function scenarioError(place: string, cause: string, hint?: string): IwkitError {
  return new IwkitError('bad-scenario', `${place}: ${cause}${/[.?]$/.test(cause) ? '' : '.'}`, { hint });
}

function tooManyAliases(): string {
  return `Aliases are used more often than the limit of ${SCENARIO_LIMITS.aliases}`;
}

function startOf(node: unknown): number | undefined {
  return isNode(node) ? node.range?.[0] : undefined;
}
