import { isIwkitError } from '../../common/errors.js';
import type { WirelessDevice } from '../../model/wireless-device.js';
import type { Settings } from '../../model/settings.js';
import type { Target } from '../target.js';
import { Refusal } from './words.js';

type Amendable = Exclude<keyof Settings, 'protocol' | 'mode' | 'accessPoint' | 'nickname'>;

/** A reading on which a change depends. */
export async function mustRead<Answer>(
  target: Target,
  request: (device: WirelessDevice) => Promise<Answer>,
): Promise<Answer> {
  const answer = await target.attempt(request);
  if (isIwkitError(answer)) throw Refusal.byDevice('GET', target, answer);
  return answer;
}

/** The `on` and `fixed` forms: writes the present value back with one change. */
export async function amend<Name extends Amendable>(
  target: Target,
  name: Name,
  change: Partial<Settings[Name]>,
): Promise<void> {
  const present = await mustRead(target, (device) => device.get(name));
  await target.device.set(name, { ...present, ...change });
}
