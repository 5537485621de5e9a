import { IwkitError, isIwkitError } from '../../common/errors.js';
import { BROADCAST_ADDRESS } from '../../ieee80211/address.js';
import { MAX_SSID_LENGTH } from '../../ieee80211/ssid.js';
import type { LegacyRecord } from '../../model/legacy.js';
import type { ScanOptions } from '../../model/scan.js';
import { hasErrno } from '../../native/system.js';
import { Request } from './constants.js';
import type { Driver } from './driver.js';
import { Patience } from './patience.js';
import { parseRecords } from './records.js';

/** Drivers that answer at once, with what they had before, have usually finished by then. */
const FIRST_PAUSE_MS = 250;
const SCAN_LIMIT_MS = 60_000;
/** The length of an answer is a 16-bit field. */
const MAX_RESULT_BYTES = 0xffff;

/** `struct iw_scan_req`. */
const SCAN_REQUEST = { ssidLength: 1, bssid: 4, ssid: 20, bytes: 316 } as const;
const SCAN_THIS_ESSID = 0x0002;

/** The scan began, or was not to begin, and its results cannot be had. */
export class ScanReadError extends IwkitError {}

export async function scanRecords(
  driver: Driver,
  { ssid, cached = false, signal }: ScanOptions,
): Promise<{ cached: boolean; records: LegacyRecord[] }> {
  const patience = new Patience(SCAN_LIMIT_MS, signal);
  const started = !cached && (await start(driver, ssid === undefined ? null : Buffer.from(ssid), patience));
  if (started) await patience.pause(FIRST_PAUSE_MS);
  for (;;) {
    try {
      const { bytes } = driver.bytes(Request.getScan, 'read the results of the scan', MAX_RESULT_BYTES);
      return { cached: !started, records: parseRecords(driver.view(bytes)) };
    } catch (error) {
      if (!isIwkitError(error)) throw error;
      if (error.errno !== 'EAGAIN' || !(await patience.pause())) throw readError(driver, error);
    }
  }
}

/** False if the caller may not scan, and has to do with what the driver remembers. */
async function start(driver: Driver, ssid: Buffer | null, patience: Patience): Promise<boolean> {
  const request = ssid && directedRequest(driver, ssid);
  for (;;) {
    try {
      driver.point(Request.startScan, 'scan', request, { flags: request ? SCAN_THIS_ESSID : 0 });
      return true;
    } catch (error) {
      if (!request && hasErrno(error, 'EPERM')) return false;
      if (!hasErrno(error, 'EBUSY')) throw error;
      // Somebody else's scan will do, unless ours has to probe for a name.
      if (!request) return true;
      if (!(await patience.pause())) throw error;
    }
  }
}

function directedRequest(driver: Driver, ssid: Buffer): Buffer {
  if (ssid.length > MAX_SSID_LENGTH)
    throw new IwkitError('invalid-argument', `An SSID has at most ${MAX_SSID_LENGTH} bytes.`);
  const request = driver.struct(SCAN_REQUEST.bytes);
  request.write(SCAN_REQUEST.ssidLength, 1, ssid.length);
  request.writeAddress(BROADCAST_ADDRESS, SCAN_REQUEST.bssid);
  ssid.copy(request.bytes, SCAN_REQUEST.ssid);
  return request.bytes;
}

function readError({ name }: Driver, cause: IwkitError): ScanReadError {
  const details = { errno: cause.errno, hint: cause.hint, cause };
  if (cause.errno === 'EAGAIN')
    return new ScanReadError(
      'timed-out',
      `The scan of ${name} did not end in ${SCAN_LIMIT_MS / 1000} s.`,
      details,
    );
  const tooMany = `The results of ${name} exceed the ${MAX_RESULT_BYTES} bytes that Wireless Extensions can carry.`;
  return new ScanReadError(cause.code, cause.errno === 'E2BIG' ? tooMany : cause.message, details);
}
