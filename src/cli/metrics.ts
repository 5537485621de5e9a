import { lstatSync } from 'node:fs';
import { IwkitError } from '../common/errors.js';
import { writeFileAtomically } from '../common/runtime-folder.js';
import type { WirelessDevice } from '../model/wireless-device.js';
import { prometheusText } from '../views/prometheus.js';
import { reportEach } from '../views/reports/link.js';
import { statsReport } from '../views/reports/stats.js';

/** The collector runs as a user of its own. */
const READABLE_BY_ALL = 0o644;

/** Prints the metrics, or replaces a file with them so that a collector never reads half of it. */
export async function exportMetrics(devices: readonly WirelessDevice[], file = '-'): Promise<void> {
  const text = prometheusText(await reportEach(devices, statsReport));
  if (file === '-') return void process.stdout.write(text);
  // A rename would put a file in the place of /dev/null or of a link.
  if (lstatSync(file, { throwIfNoEntry: false })?.isFile() === false)
    throw new IwkitError('invalid-argument', `${file} is not a regular file, and iwkit will not replace it.`);
  writeFileAtomically(file, text, READABLE_BY_ALL);
}
