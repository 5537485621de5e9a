import { isUtf8 } from 'node:buffer';
import { createReadStream, existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { IwkitError } from '../../common/errors.js';
import { PACKAGE_ROOT } from '../../common/package-root.js';
import { withoutEncoding } from '../../common/saved-text.js';
import { planScenario, type Plan } from './plan.js';
import { SCENARIO_LIMITS } from './scenario.js';
import { YamlSource, scenarioError } from './yaml-source.js';

export const DEFAULT_SCENARIO = 'default';
const EXAMPLES = path.join(PACKAGE_ROOT, 'examples');
const STDIN = '-';

export interface ScenarioText {
  /** What messages call it. */
  readonly file: string;
  readonly text: string;
}

export function parseScenario({ file, text }: ScenarioText): Plan {
  const source = new YamlSource(text, file);
  return planScenario(source.value, (path, cause, hint) => source.error(path, cause, hint));
}

/** Reads a file, `-` for stdin, or if there is no file of that name, one of the examples. */
export async function readScenario(wanted: string = DEFAULT_SCENARIO): Promise<ScenarioText> {
  const isExample = wanted === DEFAULT_SCENARIO || (!existsSync(wanted) && exampleNames().includes(wanted));
  const file = wanted === STDIN ? 'stdin' : wanted;
  const open = (): AsyncIterable<Buffer> =>
    wanted === STDIN
      ? process.stdin
      : createReadStream(isExample ? path.join(EXAMPLES, `${wanted}.yaml`) : wanted);
  const chunks: Buffer[] = [];
  let length = 0;
  try {
    for await (const chunk of open()) {
      chunks.push(chunk);
      length += chunk.length;
      if (length > SCENARIO_LIMITS.bytes) break;
    }
  } catch (cause) {
    throw unreadable(file, cause);
  }
  if (length > SCENARIO_LIMITS.bytes)
    throw scenarioError(file, 'The file is larger than the limit of 1 MiB', '`count` repeats an entry.');
  return { file, text: decode(Buffer.concat(chunks), file) };
}

export function exampleNames(): string[] {
  return readdirSync(EXAMPLES)
    .filter((file) => file.endsWith('.yaml'))
    .map((file) => path.basename(file, '.yaml'));
}

/** In a legacy code page the bytes of an SSID would be a guess, so that is refused. */
function decode(saved: Buffer, file: string): string {
  const lines = withoutEncoding(saved)
    .toString('latin1')
    .split(/\r\n?|\n/)
    .map((line) => Buffer.from(line, 'latin1'));
  const bad = lines.findIndex((line) => !isUtf8(line) || line.includes(0));
  if (bad < 0) return lines.map((line) => line.toString()).join('\n');
  throw scenarioError(
    `${file}:${bad + 1}`,
    'This is not UTF-8 or UTF-16 text',
    'Save the file as UTF-8. In an SSID, \\xHH stands for any one byte.',
  );
}

function unreadable(file: string, cause: unknown): IwkitError {
  const { code = 'an error' } = cause as NodeJS.ErrnoException;
  const reasons: Record<string, string> = {
    ENOENT: 'There is no such file',
    EISDIR: 'This is a folder, not a file',
    EACCES: 'You may not read this file',
  };
  const hint = code === 'ENOENT' ? `The examples are ${exampleNames().join(', ')}.` : undefined;
  return scenarioError(file, reasons[code] ?? `Reading the file failed with ${code}`, hint);
}
