import { IwkitError } from '../common/errors.js';
import { RELEASE_DATE, packedDomains } from './built-in.generated.js';
import { unpackRule } from './database.js';
import type { RegulatoryDomain } from './domain.js';

/** The rules of all countries, and where they are from. */
export interface CountryTable {
  /** The path of a regulatory.db, or `built-in`. */
  readonly source: string;
  /** YYYY-MM-DD: the release of the built-in table, or the day on which the file was last changed. */
  readonly date: string;
  readonly domains: readonly RegulatoryDomain[];
}

export const BUILT_IN = 'built-in';
const WORLD = '00';
/** What people type for the codes that they do not guess. */
const USUAL_SLIPS: Record<string, string> = { UK: 'GB', EN: 'GB', EL: 'GR', USA: 'US', WORLD };

/** The copy of wireless-regdb that ships with iwkit: the same on every machine. */
export function builtInCountries(): CountryTable {
  const domains = packedDomains().map(([country, dfsRegion, ...rules]) => ({
    country,
    dfsRegion,
    rules: rules.map(unpackRule),
  }));
  return { source: BUILT_IN, date: RELEASE_DATE, domains };
}

/** The rules of a country, by its ISO 3166 code in either case. */
export function findDomain(country: string, table: CountryTable = builtInCountries()): RegulatoryDomain {
  const code = country.trim().toUpperCase();
  const domain = table.domains.find((candidate) => candidate.country === code);
  if (domain) return domain;
  const meant = USUAL_SLIPS[code];
  const where = table.source === BUILT_IN ? 'the built-in table' : table.source;
  throw new IwkitError('unknown-country', `There is no country ${JSON.stringify(country)} in ${where}.`, {
    hint: meant
      ? `Did you mean ${meant}?`
      : `Give a two-letter ISO 3166 code, such as US, DE or JP, or ${WORLD} for what is allowed everywhere.`,
  });
}
