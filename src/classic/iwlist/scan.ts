import { isIwkitError, type IwkitError } from '../../common/errors.js';
import { ScanReadError } from '../../device/wext/scan.js';
import { MAX_SSID_LENGTH } from '../../ieee80211/ssid.js';
import type { ScanOptions } from '../../model/scan.js';
import { failure } from '../host.js';
import { bytesOf, type ByteText } from '../output.js';
import type { Target } from '../target.js';
import { cellText } from './cell.js';

const FIRST_VERSION_WITH_SCANS = 14;

export async function scan(target: Target, args: readonly ByteText[]): Promise<number> {
  const { host, heading, backend } = target;
  const style = await target.qualityStyle();
  const tooOld = backend === 'wext' && (style.range?.compiledVersion ?? 0) < FIRST_VERSION_WITH_SCANS;
  if (backend === null || tooOld) {
    target.complain("Interface doesn't support scanning.");
    return failure();
  }
  const options = readOptions(args);
  if (typeof options === 'string') {
    host.err(options);
    return failure();
  }

  const result = await target.attempt((device) => device.scan(options));
  if (isIwkitError(result)) {
    const reading = failedInReading(result, options, target);
    const problem = reading ? 'Failed to read scan data' : "Interface doesn't support scanning";
    target.complain(`${problem} : ${target.reason(result)}`, result);
    return failure(reading ? 2 : 1);
  }

  const cells = result.cells.map((bss, index) => cellText(bss, index + 1, style));
  host.out(`${heading}${cells.length > 0 ? `Scan completed :\n${cells.join('')}` : 'No scan results\n'}\n`);
  if (result.cached && !options.cached)
    host.hint('These are the networks that the card remembers. Only root can start a new scan.');
  return 0;
}

/** The options, or the complaint about them. */
function readOptions(args: readonly ByteText[]): ScanOptions | ByteText {
  const words = [...args];
  let ssid: Buffer | undefined;
  let last = false;
  for (let word; (word = words.shift()) !== undefined;) {
    if (word.startsWith('essid')) {
      const name = words.shift();
      if (name === undefined) return `Too few arguments for scanning option [${word}]\n`;
      if (name.length > MAX_SSID_LENGTH) return `Invalid scanning option [${name}]\n`;
      ssid = bytesOf(name);
    } else if (word.startsWith('last')) last = true;
    else return `Invalid scanning option [${word}]\n`;
  }
  return ssid ? { ssid } : { cached: last };
}

/** The original has one message for a scan that did not start, and another for results that did not come. */
function failedInReading(
  error: IwkitError,
  { cached, ssid }: ScanOptions,
  { backend, unprivileged }: Target,
): boolean {
  if (backend === 'wext') return error instanceof ScanReadError;
  // A plain scan by an ordinary user never starts: it goes straight to the card's memory.
  const onlyRead = cached === true || (unprivileged && !ssid);
  return onlyRead || isIwkitError(error, 'timed-out', 'device-gone', 'service-failed');
}
