import { sameBytes } from '../../common/bytes.js';
import { ADDRESS_LENGTH } from '../../ieee80211/address.js';
import { DIRECTION_MASK, Direction } from '../../ieee80211/frame-control.js';
import { HeaderOffset, bssidOffset, isGroupAt } from '../../ieee80211/mac-header.js';
import type { LinkMode } from '../link/settings.js';
import type { LinkReceiver } from './link-receiver.js';
import type { RxVerdict } from './receiver.js';
import type { RxFrame } from './rx-frame.js';

export function isAddressAt(bytes: Buffer, offset: number, address: Buffer): boolean {
  return sameBytes(bytes, offset, address, 0, ADDRESS_LENGTH);
}

function incomingDirection(mode: LinkMode): number {
  if (mode === 'managed') return Direction.fromAccessPoint;
  return mode === 'master' ? Direction.toAccessPoint : Direction.direct;
}

/** Lets in management frames for us or for a group, and data of our own network that travels the right way. */
export function filterAddresses(frame: RxFrame, rx: LinkReceiver): RxVerdict {
  const { link } = rx;
  const { bytes, start, frameControl } = frame;
  if (!frame.toGroup && !isAddressAt(bytes, start + HeaderOffset.receiver, link.addressBytes))
    return 'not-for-us';
  if (isAddressAt(bytes, start + HeaderOffset.transmitter, link.addressBytes)) return 'own-echo';
  if (isGroupAt(bytes, start + HeaderOffset.transmitter)) return 'unknown-peer';
  if (frame.isManagement) return 'continue';

  const { bssid } = link;
  const offset = bssidOffset(frameControl);
  if (bssid === null || (offset !== null && !isAddressAt(bytes, start + offset, bssid)))
    return 'foreign-network';

  const bridged = rx.peerOf(frame)?.fourAddress === true;
  if (offset === null) return bridged && !frame.toGroup ? 'continue' : 'wrong-direction';
  // A bridge gets its own copy of what goes to the group.
  if (bridged && frame.toGroup) return 'not-for-us';
  return (frameControl & DIRECTION_MASK) === incomingDirection(link.settings.mode)
    ? 'continue'
    : 'wrong-direction';
}
