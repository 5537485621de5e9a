import { IwkitError } from '../../common/errors.js';
import type { InterfaceId } from './interface.js';

export function heldByAnother({ name }: InterfaceId, cause?: unknown): IwkitError {
  return new IwkitError('device-busy', `Another program holds ${name}.`, {
    errno: 'EALREADY',
    hint: 'That is usually NetworkManager, wpa_supplicant or iwd: use it, or stop it first.',
    cause,
  });
}
