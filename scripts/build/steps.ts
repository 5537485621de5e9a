import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';

export const ROOT = path.join(import.meta.dirname, '..', '..');

/** Every file below a folder of the project, as an absolute path. */
export function filesIn(folder: string): string[] {
  return readdirSync(path.join(ROOT, folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => path.join(entry.parentPath, entry.name));
}

export function isUpToDate(product: string, sources: string[]): boolean {
  if (!existsSync(product)) return false;
  const builtMs = statSync(product).mtimeMs;
  return sources.every((source) => statSync(source).mtimeMs < builtMs);
}

/** Runs a build tool, shows its output only if it fails, and then ends the build. */
export function runTool(command: string, args: string[]): void {
  const { status, error, stdout, stderr } = spawnSync(command, args, { cwd: ROOT, encoding: 'utf8' });
  if (status === 0) return;
  console.error(error ? `Cannot run ${command}: ${error.message}` : stdout + stderr);
  process.exit(1);
}
