import { constants, existsSync, closeSync, fstatSync, openSync, readFileSync } from 'node:fs';
import { IwkitError, isIwkitError } from '../common/errors.js';
import { BUILT_IN, builtInCountries, type CountryTable } from '../regulatory/countries.js';
import { MAX_DATABASE_BYTES, parseRegulatoryDatabase } from '../regulatory/database.js';

/** Where the kernel's firmware loader looks, in its order; the last is that of NixOS. */
const FIRMWARE_FOLDERS = ['/lib/firmware/updates', '/lib/firmware', '/run/current-system/firmware'];

/**
 * The rules of all countries: from `source`, which is a file or `built-in`; else from the one that
 * IWKIT_REGDB names; else from the system's regulatory.db; and if there is none, from the built-in table.
 */
export function loadCountries(source = process.env.IWKIT_REGDB || systemDatabase()): CountryTable {
  if (source === BUILT_IN) return builtInCountries();
  const { bytes, changed } = readDatabase(source);
  const date = changed.toISOString().replace(/T.*/, '');
  return { source, date, domains: parseRegulatoryDatabase(bytes, source) };
}

function systemDatabase(): string {
  return FIRMWARE_FOLDERS.map((folder) => `${folder}/regulatory.db`).find(existsSync) ?? BUILT_IN;
}

function readDatabase(file: string): { bytes: Buffer; changed: Date } {
  let descriptor: number | undefined;
  try {
    // Opening a named pipe would wait for a writer.
    descriptor = openSync(file, constants.O_RDONLY | constants.O_NONBLOCK);
    const status = fstatSync(descriptor);
    if (!status.isFile()) throw new IwkitError('bad-regulatory-db', `${file} is not a regular file.`);
    if (status.size > MAX_DATABASE_BYTES)
      throw new IwkitError(
        'bad-regulatory-db',
        `${file} is no regulatory database: one has at most ${MAX_DATABASE_BYTES} bytes.`,
      );
    return { bytes: readFileSync(descriptor), changed: status.mtime };
  } catch (cause) {
    if (isIwkitError(cause)) throw cause;
    throw new IwkitError('io-error', `Cannot read the regulatory database: ${(cause as Error).message}`, {
      cause,
    });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
