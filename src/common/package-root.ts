import path from 'node:path';

/** This module lives two folders down in all its forms: src/common, dist/common and dist/bin. */
export const PACKAGE_ROOT = path.join(import.meta.dirname, '..', '..');

/** The bundle that the build makes of src/entries/NAME.ts. */
export function programPath(name: string): string {
  return path.join(PACKAGE_ROOT, 'dist', 'bin', `${name}.cjs`);
}
