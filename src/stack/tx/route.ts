/** Which station a frame is sent to. */
import { ADDRESS_LENGTH, type MacAddress } from '../../ieee80211/address.js';
import { ETHERNET_HEADER_LENGTH, EthernetOffset } from '../../ieee80211/ethernet.js';
import { isManagement, readFrameControl } from '../../ieee80211/frame-control.js';
import { HeaderOffset, MAX_MSDU_LENGTH, headerLength, isGroupAt } from '../../ieee80211/mac-header.js';
import type { TxDropReason } from '../drops.js';
import type { Link } from '../link/link.js';
import type { Peer } from '../link/peer.js';
import { isAddressAt } from '../rx/filter.js';
import { msduLength } from './encapsulate.js';
import { TxPacket } from './tx-packet.js';

export type Routed = TxPacket[] | TxDropReason;

/** One packet, or from an access point with bridges several. None goes back over the bridge `origin`. */
export function route(ethernet: Buffer, link: Link, nowMs: number, origin?: MacAddress): Routed {
  if (ethernet.length < ETHERNET_HEADER_LENGTH || msduLength(ethernet) === 0) return 'malformed';
  if (msduLength(ethernet) > MAX_MSDU_LENGTH) return 'too-long';
  const { bssid, peers } = link;
  const { mode } = link.settings;
  if (bssid === null || mode === 'monitor') return 'not-connected';

  const to = (peer: Peer | null): TxPacket => {
    const receiver = peer?.addressBytes ?? Buffer.from(ethernet.subarray(0, ADDRESS_LENGTH));
    return new TxPacket([ethernet], false, receiver, peer, nowMs);
  };
  const peer = mode === 'managed' ? peers.at(bssid, 0) : peers.at(ethernet, EthernetOffset.destination);
  if (mode === 'master') {
    if (peer?.associated) return [to(peer)];
    const bridges = peers
      .all()
      .filter((other) => other.fourAddress && other.authorized && other.address !== origin);
    const packets = [...(isGroupAt(ethernet, 0) ? [null] : []), ...bridges].map(to);
    return packets.length > 0 ? packets : 'unknown-peer';
  }
  if (mode === 'managed' && !peer?.associated) return 'not-connected';
  // Three addresses leave no room for a source other than the transmitter.
  if (!peer?.fourAddress && !isAddressAt(ethernet, EthernetOffset.source, link.addressBytes))
    return 'foreign-source';
  return [to(peer ?? null)];
}

/** With `underWep`, the frame is the answer to a shared-key challenge. */
export function routeManagement(
  frame: Buffer,
  { peers, keys }: Link,
  nowMs: number,
  underWep: boolean,
): Routed {
  const control = readFrameControl(frame);
  const bodyLength = frame.length - headerLength(control);
  if (!isManagement(control) || bodyLength < 0) return 'malformed';
  if (bodyLength > MAX_MSDU_LENGTH) return 'too-long';
  const receiver = Buffer.from(frame.subarray(HeaderOffset.receiver, HeaderOffset.transmitter));
  const packet = new TxPacket([frame], true, receiver, peers.at(receiver, 0) ?? null, nowMs);
  if (underWep) packet.chosenKey = keys.unicastKey(null);
  return packet.chosenKey === null ? 'no-key' : [packet];
}
