import type { MacAddress } from '../../ieee80211/address.js';
import type { ControlFrame } from '../../ieee80211/control-frame.js';
import type { Signal } from '../../model/signal.js';
import type { Key } from '../crypto/key.js';
import type { RxFrame } from '../rx/rx-frame.js';

export interface ReceivedEapol {
  readonly source: MacAddress;
  /** From the EAPOL header on. It is the host's to keep. */
  readonly payload: Buffer;
  /** The key that it came under, or null. Answer under the same: the peer may not have the next one yet. */
  readonly key: Key | null;
}

export type DataPathEvent =
  | {
      readonly type: 'michael-failure';
      readonly address: MacAddress;
      readonly keyId: number;
      readonly group: boolean;
      readonly packetNumber: number;
      /** It was the second in a minute: TKIP has stopped, and the MLME must end the associations. */
      readonly countermeasures: boolean;
    }
  | { readonly type: 'spy-threshold'; readonly address: MacAddress; readonly signal: Signal }
  /** Data from a station that is not associated. If the host adds it as a peer at once, the frame goes on. */
  | { readonly type: 'unknown-sender'; readonly address: MacAddress }
  /** A deauthentication or disassociation that lacked its protection, and was dropped: a cue for SA Query. */
  | { readonly type: 'unprotected-disconnect'; readonly address: MacAddress; readonly reasonCode: number }
  /** The third frame of a shared-key authentication that no key decrypts. */
  | { readonly type: 'bad-challenge'; readonly address: MacAddress };

/**
 * What is above a data path. It may call back into the data path from any of these. An `RxFrame` is reused
 * as soon as the call returns.
 */
export interface DataPathHost {
  /** An Ethernet frame. The bytes are lent for the call: copy what must outlive it. */
  packet(ethernet: Buffer): void;
  eapol(message: ReceivedEapol): void;
  /** A management frame that has passed its checks, whole and decrypted. The bytes are the host's to keep. */
  management(bytes: Buffer, frame: RxFrame): void;
  control?(frame: ControlFrame): void;
  /** Every frame that the card hands up with its 802.11 header, before any check. */
  monitor?(frame: RxFrame): void;
  event(event: DataPathEvent): void;
}
