/** Stands in for join.ts until the service has its supplicant. */
import { IwkitError } from '../../common/errors.js';

const refuse = (): Promise<never> =>
  Promise.reject(new IwkitError('not-supported', 'WPA is not built in yet.'));
export const join: (...ignored: unknown[]) => Promise<never> = refuse;
export const joinInBackground = join;
export const leave: (iface: unknown) => Promise<boolean> = async () => false;
export const whoShakesHands: (iface: unknown) => Promise<null> = async () => null;
