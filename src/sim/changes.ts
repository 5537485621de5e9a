/** What can be changed while a simulation runs. */
import { z } from 'zod';
import { IwkitError } from '../common/errors.js';
import { RANGES } from './ranges.js';

export interface AirChanges {
  readonly noiseDbm?: number;
  readonly lossPercent?: number;
}

export interface LinkChanges {
  readonly signalDbm?: number;
  readonly lossPercent?: number;
}

export interface RadioChanges extends AirChanges, LinkChanges {
  /** Off is a power cut: the radio says no goodbye, and comes back knowing nobody. */
  readonly powered?: boolean;
  /** An access point announces the switch, and its stations follow. */
  readonly channel?: number;
  /** An access point or an ad-hoc station renews these keys now. */
  readonly rekey?: 'group' | 'pairwise';
  /** A station pings its access point, which answers. 0 ends that. */
  readonly pingsPerSecond?: number;
}

const within = ({ min, max }: { min: number; max: number }): z.ZodOptional<z.ZodNumber> =>
  z.number().min(min).max(max).optional();

const signalDbm = within(RANGES.signalDbm);
const noiseDbm = within(RANGES.noiseDbm);
const lossPercent = within(RANGES.lossPercent);

export const airChanges: z.ZodType<AirChanges> = z.strictObject({ noiseDbm, lossPercent });
export const linkChanges: z.ZodType<LinkChanges> = z.strictObject({ signalDbm, lossPercent });
export const radioChanges: z.ZodType<RadioChanges> = z.strictObject({
  signalDbm,
  noiseDbm,
  lossPercent,
  powered: z.boolean().optional(),
  channel: within(RANGES.channel),
  rekey: z.enum(['group', 'pairwise']).optional(),
  pingsPerSecond: within(RANGES.pingsPerSecond),
});

export function checked<Changes>(schema: z.ZodType<Changes>, changes: Changes): Changes {
  const [issue] = schema.safeParse(changes).error?.issues ?? [];
  if (issue === undefined) return changes;
  throw new IwkitError('invalid-argument', `${[...issue.path, issue.message].join(': ')}.`);
}
