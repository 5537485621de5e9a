import { isIwkitError } from '../common/errors.js';
import type { PrivateArguments, PrivateCommand, PrivateValues } from '../model/private-commands.js';
import { resolveAddress } from './addresses.js';
import { failure, type Tool } from './host.js';
import { bytesOf, type ByteText } from './output.js';
import { forEachTarget, withTarget, type Target } from './target.js';
import { SCALES, formatHex, formatScaled, scanFloat, scanIndex, scanInteger } from './text/numbers.js';
import { MARGIN, addressText, indent, untilNul } from './text/values.js';
import { usageText } from './usage.js';
import { printVersion } from './version.js';

const meansAll = (word: ByteText): boolean => word.startsWith('-a') || word === '--all';

export const iwpriv: Tool = async ([name, commandName, ...words], host) => {
  if (name === undefined) return forEachTarget(host, list);
  if (meansAll(name)) return forEachTarget(host, runReadOnly);
  if (name.startsWith('-h') || name === '--help') {
    host.err(usageText('iwpriv'));
    return 0;
  }
  if (name === '-v' || name === '--version') return printVersion('iwpriv', host);
  return withTarget(host, name, (target) => {
    if (commandName === undefined) return list(target);
    return meansAll(commandName) ? runReadOnly(target) : runNamed(target, commandName, words);
  });
};

/** Null, after saying so, if the driver has none. */
async function commandsOf(target: Target): Promise<PrivateCommand[] | null> {
  const commands = await target.ask(({ privateCommands }) => privateCommands.list());
  if (commands?.length) return commands;
  target.complain('no private ioctls.');
  return null;
}

async function list(target: Target): Promise<number> {
  const commands = await commandsOf(target);
  if (commands === null) return 0;
  const shape = ({ type, count }: PrivateArguments): string =>
    `${String(count).padStart(3)} ${(type === 'none' ? '' : type).padEnd(5)}`;
  const rows = commands.map(
    ({ name, code, takes, returns }) =>
      `${MARGIN}${name.padEnd(16)} (${formatHex(code, 4)}) : set ${shape(takes)} & get ${shape(returns)}\n`,
  );
  target.host.out(`${target.heading}Available private ioctls :\n${rows.join('')}\n`);
  return 0;
}

async function runReadOnly(target: Target): Promise<number> {
  const commands = await commandsOf(target);
  if (commands === null) return 0;
  const isBlank = ({ type, count }: PrivateArguments): boolean => type === 'none' && count === 0;
  target.host.out(`${target.heading}Available read-only private ioctl :\n`);
  for (const command of commands)
    if (isBlank(command.takes) && !isBlank(command.returns)) await run(target, command, []);
  target.host.out('\n');
  return 0;
}

async function runNamed(target: Target, name: ByteText, words: readonly ByteText[]): Promise<number> {
  const commands = await commandsOf(target);
  if (commands === null) return failure();
  const command = commands.find((candidate) => candidate.name === name);
  if (command) return run(target, command, words);
  target.host.err(`Invalid command : ${name}\n`);
  return failure();
}

async function run(target: Target, command: PrivateCommand, words: readonly ByteText[]): Promise<number> {
  const { host, heading } = target;
  const { name, code, carrierCode = code, takes, returns } = command;
  if (carrierCode === null) {
    host.err(`Invalid private ioctl definition for : ${name}\n`);
    return failure();
  }
  const index = scanIndex(words[0] ?? '') ?? undefined;
  const values = await readValues(target, takes, words.slice(index === undefined ? 0 : 1));
  if (values === null) return failure();
  if (takes.fixed && takes.type !== 'none' && lengthOf(values) !== takes.count) {
    host.out(`The command ${name} needs exactly ${takes.count} argument(s)...\n`);
    return failure();
  }

  const answer = await target.attempt(({ privateCommands }) => privateCommands.run(name, values, index));
  if (isIwkitError(answer)) {
    host.err("Interface doesn't accept private ioctl...\n");
    host.err(`${name} (${formatHex(carrierCode)}): ${target.reason(answer)}\n`);
    target.explain(answer);
    return failure();
  }
  if (returns.type !== 'none' && returns.count > 0)
    host.out(`${heading}${name}:${answerText(command, answer)}`);
  return 0;
}

/** Text counts by its bytes, and anything else by its values. */
function lengthOf(values: PrivateValues): number {
  return Buffer.isBuffer(values[0]) ? values[0].length : values.length;
}

/** Surplus words are dropped. Null, after saying why, if one cannot be read. */
async function readValues(
  target: Target,
  { type, count }: PrivateArguments,
  words: readonly ByteText[],
): Promise<PrivateValues | null> {
  if (type === 'none' || count === 0) return [];
  if (type === 'char') return [bytesOf(`${words[0] ?? ''}\0`.slice(0, count))];
  const values: (number | string)[] = [];
  for (const word of words.slice(0, count)) {
    const value = type === 'addr' ? await resolveAddress(target, word) : readNumber(type, word);
    if (value === null) {
      const kind = { addr: 'address', float: 'float', int: 'integer', byte: 'integer' }[type];
      target.host.out(`Invalid ${kind} [${word}]...\n`);
      return null;
    }
    values.push(value);
  }
  return values;
}

function readNumber(type: 'byte' | 'int' | 'float', word: ByteText): number | null {
  if (type !== 'float') return scanInteger(word);
  const number = scanFloat(word);
  // Here a scale letter counts wherever it stands.
  const scales = Object.entries(SCALES).filter(([letter]) => word.includes(letter));
  return number && scales.reduce((value, [, scale]) => value * scale, number.value);
}

function answerText({ name, returns }: PrivateCommand, values: PrivateValues): ByteText {
  const texts = values.map((value) => {
    if (typeof value === 'string') return `${addressText(value)}\n`;
    if (typeof value !== 'number') return untilNul(value);
    return `${returns.type === 'float' ? formatScaled(value, '') : value}  `;
  });
  return returns.type === 'addr' ? texts.join(indent(11 + name.length)) : `${texts.join('')}\n`;
}
