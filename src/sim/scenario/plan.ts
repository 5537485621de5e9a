/** Turns a scenario into a plan that is known to run: every radio spelled out, every reference resolved. */
import type { z } from 'zod';
import { IwkitError, isIwkitError } from '../../common/errors.js';
import type { MacAddress } from '../../ieee80211/address.js';
import { findDomain } from '../../regulatory/countries.js';
import type { RegulatoryDomain } from '../../regulatory/domain.js';
import { RadioDirectory } from './directory.js';
import { planRadio, type Entry, type RadioPlan } from './radio-plan.js';
import { SCENARIO_LIMITS, type AirSpec } from './scenario.js';
import { scenarioSchema, versionSchema, type LinkEntry } from './schema.js';
import { quoted } from './values.js';

export interface Plan {
  readonly domain: RegulatoryDomain;
  readonly seed: number;
  readonly air: Required<AirSpec>;
  readonly radios: readonly RadioPlan[];
  readonly links: readonly LinkPlan[];
}

export interface LinkPlan {
  readonly between: readonly [MacAddress, MacAddress];
  readonly signalDbm?: number;
  readonly lossPercent?: number;
}

export type KeyPath = readonly PropertyKey[];
/** Makes the error for a fault at `path`, with as much about its place as the source knows. */
export type Blame = (path: KeyPath, cause: string, hint?: string) => IwkitError;

const DEFAULT_COUNTRY = 'US';
const DEFAULT_NOISE_DBM = -95;

const blameObject: Blame = (path, cause, hint) =>
  new IwkitError('bad-scenario', `${['scenario', ...path].join('.')}: ${cause}.`, { hint });

export function planScenario(input: unknown, blame: Blame = blameObject): Plan {
  const scenario = checkValues(input, blame);
  const domain = blaming(blame, ['country'], () => findDomain(scenario.country ?? DEFAULT_COUNTRY));
  const entries = [...expand('stations', scenario, blame), ...expand('accessPoints', scenario, blame)];
  if (entries.length === 0) throw blame([], 'The scenario has neither stations nor accessPoints');
  if (entries.length > SCENARIO_LIMITS.radios) throw blame([], TOO_MANY_RADIOS);

  const directory = new RadioDirectory<RadioPlan>();
  const drafts = entries.map((entry) => {
    const radio = planRadio(entry, domain, (key, cause, hint) => blame([...entry.path, key], cause, hint));
    const clash = directory.add(radio, radio);
    if (clash)
      throw blame([...entry.path, clash], `Two radios have the ${clash} ${quoted(radio[clash])}`, COUNT_HINT);
    return { entry, radio };
  });
  const addressOf = (path: KeyPath, word: string): MacAddress =>
    blaming(blame, path, () => directory.one(word).address);

  return {
    domain,
    seed: scenario.seed ?? 1,
    air: {
      noiseDbm: scenario.air?.noiseDbm ?? DEFAULT_NOISE_DBM,
      lossPercent: scenario.air?.lossPercent ?? 0,
      rateLimit: scenario.air?.rateLimit ?? true,
    },
    radios: drafts.map(({ entry, radio }) => withDenied(radio, entry, addressOf)),
    links: (scenario.links ?? []).map((link, index) =>
      planLink(link, ['links', index, 'between'], addressOf, blame),
    ),
  };
}

const TOO_MANY_RADIOS = `The scenario has more radios than the limit of ${SCENARIO_LIMITS.radios}`;
const COUNT_HINT = 'With `count`, put {n} in the name and leave the address out.';

type Values = z.output<typeof scenarioSchema>;
type AddressLookup = (path: KeyPath, word: string) => MacAddress;

function checkValues(input: unknown, blame: Blame): Values {
  // A later version may have other keys, and should not be faulted for those.
  if (typeof input === 'object' && input !== null && 'version' in input) {
    const [issue] = versionSchema.safeParse(input.version).error?.issues ?? [];
    if (issue) throw blame(['version'], `version ${issue.message}`);
  }
  const result = scenarioSchema.safeParse(input);
  if (result.success) return result.data;
  // A misspelt key is the cause of a missing one.
  const { issues } = result.error;
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const path = issue?.path ?? [];
  const stray = issue?.code === 'unrecognized_keys' ? issue.keys.slice(0, 1) : [];
  const hint = path[0] === 'version' ? 'Begin the scenario with the line "version: 1".' : undefined;
  throw blame([...path, ...stray], `${subjectOf(path)} ${issue?.message ?? 'is wrong'}`, hint);
}

function subjectOf(path: KeyPath): string {
  const [last, before] = path.toReversed();
  if (last === undefined) return 'The scenario';
  return typeof last === 'number' ? `Entry ${last + 1} of ${String(before)}` : String(last);
}

function expand(list: 'stations' | 'accessPoints', scenario: Values, blame: Blame): Entry[] {
  const entries: Entry[] = [];
  for (const [index, values] of (scenario[list] ?? []).entries()) {
    for (let copy = 0; copy < (values.count ?? 1); copy++) {
      if (entries.length === SCENARIO_LIMITS.radios) throw blame([list, index, 'count'], TOO_MANY_RADIOS);
      entries.push({ list, path: [list, index], serial: entries.length, copy, values } as Entry);
    }
  }
  return entries;
}

function withDenied(radio: RadioPlan, entry: Entry, addressOf: AddressLookup): RadioPlan {
  if (entry.list !== 'accessPoints' || entry.values.deny === undefined) return radio;
  const denied = entry.values.deny.map((word, index) => addressOf([...entry.path, 'deny', index], word));
  return { ...radio, wishes: { ...radio.wishes, network: { ...radio.wishes.network, denied } } };
}

function planLink(link: LinkEntry, path: KeyPath, addressOf: AddressLookup, blame: Blame): LinkPlan {
  const [one = '', other = ''] = link.between.map((word, index) => addressOf([...path, index], word));
  if (one === other) throw blame(path, 'A link needs two different radios');
  return { ...link, between: [one, other] };
}

function blaming<Result>(blame: Blame, path: KeyPath, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw isIwkitError(error) ? blame(path, error.message.replace(/\.$/, ''), error.hint) : error;
  }
}
