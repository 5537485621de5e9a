import { execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { PACKAGE_ROOT } from '../../src/common/package-root.js';

export const bin = (name) => path.join(PACKAGE_ROOT, 'bin', name);

/** A folder that is removed when the running test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(path.join(tmpdir(), 'iwkit-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A shell command that caps memory at `megabytes` above what Node reserves by itself, which Node 24 has raised. */
export function capped({ megabytes, seconds }) {
  const status = execFileSync(process.execPath, ['-p', 'fs.readFileSync("/proc/self/status", "utf8")']);
  const reservedKb = Number(/VmData:\s+(\d+)/.exec(status)[1]);
  return `ulimit -d ${reservedKb + megabytes * 1000} -t ${seconds}`;
}

/** Runs a program to its end. `env` adds to the environment; the other options are those of `spawn`. */
export function run(file, args = [], { input, env, encoding = 'utf8', ...options } = {}) {
  return new Promise((resolve, reject) => {
    const child = spawn(file, args, { env: { ...process.env, ...env }, ...options });
    const output = { stdout: [], stderr: [] };
    child.stdout.on('data', (chunk) => output.stdout.push(chunk));
    child.stderr.on('data', (chunk) => output.stderr.push(chunk));
    // A program may end without reading its input.
    child.stdin.on('error', () => {}).end(input);
    child.on('error', reject).on('close', (status, signal) => {
      const stdout = Buffer.concat(output.stdout);
      resolve({
        status: status ?? signal,
        stdout: encoding === 'buffer' ? stdout : stdout.toString(encoding),
        stderr: Buffer.concat(output.stderr).toString(encoding === 'buffer' ? 'utf8' : encoding),
      });
    });
  });
}
