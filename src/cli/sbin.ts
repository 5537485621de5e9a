/** Puts the classic names where scripts call them by path, and takes them away again. */
import {
  accessSync,
  constants,
  existsSync,
  linkSync,
  lstatSync,
  readFileSync,
  realpathSync,
  renameSync,
  statSync,
  unlinkSync,
} from 'node:fs';
import path from 'node:path';
import { Flags } from '@oclif/core';
import { IwkitError } from '../common/errors.js';
import { PACKAGE_ROOT } from '../common/package-root.js';
import { writeFileAtomically } from '../common/runtime-folder.js';
import type { SbinChange, SbinReport } from '../views/sbin.js';

const NAMES = ['iwconfig', 'iwlist', 'iwgetid', 'iwevent', 'iwspy', 'iwpriv'];
const OPENING = '#!/bin/sh\n# Made by `iwkit sbin install`; `iwkit sbin remove` takes it away.\n';
const KEPT_ENDING = '.before-iwkit';
const EXECUTABLE = 0o755;

export const folderFlag = Flags.string({
  summary: 'The folder in which scripts look for the tools.',
  helpValue: 'FOLDER',
  default: '/sbin',
});

/** Changes nothing unless it may change all. With `replace`, a file that is in the way is kept beside ours. */
export function installNames(folder: string, replace: boolean): SbinReport {
  const files = filesIn(folder);
  const inTheWay = files.filter((file) => ownerOf(file) === 'other');
  if (inTheWay.length > 0 && !replace)
    throw new IwkitError(
      'already-exists',
      `These are not iwkit's, and nothing was changed: ${inTheWay.join(', ')}.`,
      {
        hint: `Remove the package wireless-tools, or add --replace, which keeps each as NAME${KEPT_ENDING}.`,
      },
    );
  const blocked = inTheWay.find((file) => ownerOf(file + KEPT_ENDING) !== 'nobody');
  if (blocked !== undefined)
    throw new IwkitError(
      'already-exists',
      `${blocked} cannot be kept: ${blocked}${KEPT_ENDING} exists already.`,
      {
        hint: 'An upgrade of wireless-tools has probably put it back. Delete the older of the two.',
      },
    );
  return { files: files.map(install) };
}

/** Touches only what `installNames` made, and brings back what that replaced. */
export function removeNames(folder: string): SbinReport {
  return { files: filesIn(folder).map(remove) };
}

/** Root runs these names at boot, and with them whatever the owner of this file puts into it. */
export function programOfOtherUser(): string | undefined {
  return [process.execPath, PACKAGE_ROOT].find((file) => statSync(file).uid !== 0);
}

function install(file: string): SbinChange {
  const owner = ownerOf(file);
  if (owner === 'npm') return { file, change: 'unchanged' };
  // A second name first, so that the tool is never missing, however this ends.
  if (owner === 'other') linkSync(file, file + KEPT_ENDING);
  // A script and not a link: the PATH of a boot script often lacks the folder of node.
  const command = [process.execPath, programOf(file)].map((word) => `'${word.replaceAll("'", "'\\''")}'`);
  writeFileAtomically(file, `${OPENING}exec ${command.join(' ')} "$@"\n`, EXECUTABLE);
  return { file, change: owner === 'other' ? 'replaced' : 'installed' };
}

function remove(file: string): SbinChange {
  if (ownerOf(file) !== 'iwkit') return { file, change: 'unchanged' };
  const hasOriginal = ownerOf(file + KEPT_ENDING) !== 'nobody';
  if (hasOriginal) renameSync(file + KEPT_ENDING, file);
  else unlinkSync(file);
  return { file, change: hasOriginal ? 'restored' : 'removed' };
}

function filesIn(folder: string): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new IwkitError('io-error', `${folder} is not a folder.`);
  try {
    accessSync(folder, constants.W_OK);
  } catch (cause) {
    throw new IwkitError('permission-denied', `You may not change ${folder}.`, {
      hint: 'Run it as root.',
      cause,
    });
  }
  return NAMES.map((name) => path.join(folder, name));
}

/** Where /sbin and /bin are one folder, npm's own link to our program may be there already. */
function ownerOf(file: string): 'nobody' | 'iwkit' | 'npm' | 'other' {
  const status = lstatSync(file, { throwIfNoEntry: false });
  if (!status) return 'nobody';
  if (existsSync(file) && realpathSync(file) === programOf(file)) return 'npm';
  return status.isFile() && readFileSync(file, 'latin1').startsWith(OPENING) ? 'iwkit' : 'other';
}

function programOf(file: string): string {
  return path.join(PACKAGE_ROOT, 'bin', path.basename(file));
}
