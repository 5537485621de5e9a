import { addressBytes } from '../../ieee80211/address.js';
import { EtherType, EthernetOffset } from '../../ieee80211/ethernet.js';
import type { Link } from '../link/link.js';
import type { Peer } from '../link/peer.js';
import { isAddressAt } from './filter.js';
import type { LinkReceiver } from './link-receiver.js';
import type { RxVerdict } from './receiver.js';
import type { RxFrame } from './rx-frame.js';

/** Where EAPOL goes when its sender does not know whom to ask (IEEE 802.1X-2020, table 11-1). */
const PAE_GROUP_ADDRESS = addressBytes('01:80:c2:00:00:03');

/** The plaintext and 802.1X port rules, for each packet. */
export function enforcePort(frame: RxFrame, rx: LinkReceiver): RxVerdict {
  const { link } = rx;
  const peer = rx.peerOf(frame);
  // The host may have sent the peer away on seeing an earlier subframe.
  if (peer === null) return 'unknown-peer';
  if (frame.etherType === EtherType.eapol) return checkEapol(frame, link, peer);
  if (frame.key === null && link.keys.protects(peer)) return 'unprotected';
  if (!peer.authorized) return 'port-closed';
  const ownBroadcast =
    frame.toGroup && isAddressAt(frame.body, frame.bodyStart + EthernetOffset.source, link.addressBytes);
  return ownBroadcast ? 'own-echo' : 'continue';
}

function checkEapol({ body, bodyStart, key }: RxFrame, link: Link, peer: Peer): RxVerdict {
  if (!isAddressAt(body, bodyStart, link.addressBytes) && !isAddressAt(body, bodyStart, PAE_GROUP_ADDRESS))
    return 'eapol-misaddressed';
  // A handshake message may be repeated in the clear, but not by a peer that has shown it has the key.
  const peerHasKey = peer.keys.keys.some(({ firstUsedMs }) => firstUsedMs !== null);
  return key === null && peerHasKey ? 'unprotected' : 'continue';
}
