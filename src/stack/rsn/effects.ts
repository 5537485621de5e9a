import type { JoinFailure } from './failures.js';
import type { TemporalKey } from './terms.js';

/** Why an EAPOL frame was ignored. Anybody can send one, so none of these ends the link. */
export type EapolDiscard =
  | 'not-a-key-frame'
  | 'malformed'
  | 'wrong-descriptor'
  | 'unexpected-message'
  | 'replay'
  | 'bad-mic'
  | 'bad-key-data';

/** What a handshake asks its caller to do, in this order. */
export type HandshakeEffect =
  /**
   * Without `protect` the frame goes in the clear even if a key is installed, since the peer may not
   * have it yet. With it, the frame goes under the key of this moment, not one that a later effect installs.
   */
  | { readonly type: 'send'; readonly frame: Buffer; readonly protect: boolean }
  | { readonly type: 'install-key'; readonly key: TemporalKey }
  /** Open the port. It comes once for an association. */
  | { readonly type: 'authorize' }
  | { readonly type: 'discard'; readonly reason: EapolDiscard }
  /** Deauthenticate with `reasonCode`. The handshake is over. */
  | { readonly type: 'fail'; readonly failure: JoinFailure; readonly reasonCode: number };

export function discard(reason: EapolDiscard): [HandshakeEffect] {
  return [{ type: 'discard', reason }];
}
