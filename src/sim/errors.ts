import { IwkitError } from '../common/errors.js';

export function noSimulation(): IwkitError {
  return new IwkitError('not-running', 'No simulation is running.', {
    hint: 'Start one with `iwkit sim start`.',
  });
}
