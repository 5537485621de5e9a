/** Why a join fails, in the same words on every kind of interface. */
import { IwkitError } from '../../common/errors.js';
import { reasonText, statusText } from '../../ieee80211/codes.js';
import { ssidText } from '../../ieee80211/ssid.js';

export type JoinFailure =
  | {
      readonly cause:
        'not-found' | 'wrong-passphrase' | 'element-mismatch' | 'bad-group-key' | 'bad-sae-commit';
    }
  /** Firmware that does the handshake itself does not tell a wrong passphrase from a lost frame. */
  | { readonly cause: 'card-gave-up' }
  | { readonly cause: 'no-answer'; readonly step: 'authentication' | 'association' | 'handshake' }
  | { readonly cause: 'refused'; readonly status: number }
  | { readonly cause: 'deauthenticated'; readonly reason: number };

export function quotedSsid(ssid: Buffer): string {
  return `"${ssidText(ssid)}"`;
}

export function joinError(ssid: Buffer, failure: JoinFailure): IwkitError {
  const name = quotedSsid(ssid);
  const accessPoint = `The access point of ${name}`;
  switch (failure.cause) {
    case 'not-found':
      return new IwkitError('network-not-found', `The network ${name} was not found.`, {
        hint: 'See what is in reach with `iwkit scan`. Upper and lower case differ.',
      });
    case 'wrong-passphrase':
      return new IwkitError('wrong-passphrase', `Wrong passphrase for ${name}.`, {
        hint: 'Check it and try again. Case and spaces count.',
      });
    case 'card-gave-up':
      return new IwkitError(
        'wrong-passphrase',
        `The card's handshake with ${name} failed: the passphrase is probably wrong.`,
        {
          hint: 'The card gives no reason. A weak signal can have the same effect.',
        },
      );
    case 'no-answer':
      return new IwkitError('timed-out', `${accessPoint} did not answer during the ${failure.step}.`, {
        hint: 'It may be out of reach: move closer and try again.',
      });
    case 'refused':
      return new IwkitError(
        'join-refused',
        `${accessPoint} refused the join: ${statusText(failure.status)}.`,
      );
    case 'deauthenticated':
      return new IwkitError(
        'join-refused',
        `${accessPoint} broke off the join: ${reasonText(failure.reason)}.`,
      );
    case 'element-mismatch':
      return new IwkitError('join-refused', `${accessPoint} has other security than its beacons advertise.`, {
        hint: 'Its settings have just changed, or somebody forges its beacons. Try again.',
      });
    case 'bad-group-key':
      return new IwkitError('join-refused', `${accessPoint} sent no usable group key.`);
    case 'bad-sae-commit':
      return new IwkitError('join-refused', `${accessPoint} sent an invalid SAE commit.`);
  }
}
