import path from 'node:path';
import { IwkitError } from '../common/errors.js';
import { PACKAGE_ROOT } from '../common/package-root.js';

export type AddonName = 'system' | 'ciphers';

/** Loads one module of the addon. Call it on first use, so that what does not need it works without. */
export function loadAddon(name: AddonName): unknown {
  const addon = { exports: {} };
  try {
    process.dlopen(addon, path.join(PACKAGE_ROOT, 'dist', 'addons', process.arch, `${name}.node`));
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new IwkitError('addon-unavailable', `The native addon cannot be loaded: ${reason}`, {
      hint: 'Build it on this machine: install a C++ compiler, then run `npm run build` in a checkout of iwkit.',
      cause,
    });
  }
  return addon.exports;
}
