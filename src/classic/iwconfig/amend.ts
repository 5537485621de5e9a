import { isIwkitError } from '../../common/errors.js';
import type { Settings } from '../../model/settings.js';
import type { Target } from '../target.js';
import { Refusal } from './words.js';

type Amendable = Exclude<keyof Settings, 'protocol' | 'mode' | 'accessPoint' | 'nickname'>;

/** The `on` and `fixed` forms: writes the present value back with one change. */
export async function amend<Name extends Amendable>(
  target: Target,
  name: Name,
  change: Partial<Settings[Name]>,
): Promise<void> {
  const present = await target.attempt((device) => device.get(name));
  if (isIwkitError(present)) throw Refusal.byDevice('GET', target, present);
  await target.device.set(name, { ...present, ...change });
}
