import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { bin, run, scratchFolder } from './programs.js';
import { parseReport } from './schemas.js';

/** The process ids of the services whose sockets are in a runtime folder. */
export function servicesIn(folder) {
  const files = existsSync(folder) ? readdirSync(folder, { recursive: true }) : [];
  return files.filter((file) => file.endsWith('.sock')).map((file) => Number.parseInt(path.basename(file)));
}

export function isAlive(pid) {
  try {
    return !/^State:\s+Z/m.test(readFileSync(`/proc/${pid}/status`, 'utf8'));
  } catch {
    return false;
  }
}

export async function endService(pid, signal) {
  if (isAlive(pid)) process.kill(pid, signal);
  await expect.poll(() => isAlive(pid), { timeout: 15_000 }).toBe(false);
}

/**
 * Runs iwkit's commands against a runtime folder of their own, whose services end with the test.
 * `prefix` is a command that runs each of them, such as nsenter.
 */
export function sandbox({ prefix = [] } = {}) {
  const scratch = scratchFolder();
  const folder = path.join(scratch, 'run');
  onTestFinished(() => Promise.all(servicesIn(folder).map((pid) => endService(pid, 'SIGTERM'))));

  const attempt = (line, { through = prefix, ...options } = {}) => {
    const [name, ...args] = Array.isArray(line) ? line : line.split(' ');
    const [file, ...rest] = [...through, bin(name), ...args];
    return run(file, rest, { env: { IWKIT_RUNTIME_DIR: folder }, ...options });
  };
  const must = async (line, options) => {
    const { status, stdout, stderr } = await attempt(line, options);
    expect({ line, status, stderr }).toEqual({ line, status: 0, stderr: '' });
    return stdout;
  };
  /** The report of an iwkit command, checked against its schema. */
  const json = async (line, options) =>
    parseReport(
      /^iwkit ((?:sim )?\w+)/.exec(line)[1].replace(' ', '-'),
      await must(`${line} --json`, options),
    );
  /** Saves a scenario, and returns its path. */
  const scenario = (content) => {
    const file = path.join(scratch, 'scenario.yaml');
    writeFileSync(file, typeof content === 'string' ? content : JSON.stringify({ version: 1, ...content }));
    return file;
  };
  return { folder, attempt, must, json, scenario };
}
