/** A-MSDUs. The bit that marks one is not authenticated, so what it claims is checked with suspicion. */
import { SUBFRAME_HEADER_LENGTH, paddedLength, subframeEnd } from '../../ieee80211/amsdu.js';
import { EthernetOffset, RFC_1042_PREFIX } from '../../ieee80211/ethernet.js';
import { FrameFlag } from '../../ieee80211/frame-control.js';
import { HeaderOffset, isGroupAt } from '../../ieee80211/mac-header.js';
import { sameBytes } from '../../common/bytes.js';
import { ADDRESS_LENGTH } from '../../ieee80211/address.js';
import type { RxDropReason } from '../drops.js';
import { makeBodyWritable } from './deliver.js';
import { isAddressAt } from './filter.js';
import type { Receiver, RxVerdict } from './receiver.js';
import type { RxFrame } from './rx-frame.js';

export function admitAggregate(frame: RxFrame): RxVerdict {
  return frame.toGroup ? 'amsdu-to-group' : 'continue';
}

export function splitAggregate(frame: RxFrame, rx: Receiver): RxVerdict {
  const defect = frame.key?.cipher.robust === false ? 'amsdu-weak-cipher' : defectOf(frame);
  if (defect) return defect;

  makeBodyWritable(frame, rx);
  const { body, bodyView, bodyEnd } = frame;
  for (let start = frame.bodyStart; start < bodyEnd;) {
    const end = subframeEnd(body, start);
    frame.setBody(body, bodyView, start + SUBFRAME_HEADER_LENGTH, end);
    rx.resume(frame, splitAggregate);
    start += paddedLength(end - start);
  }
  return 'consumed';
}

/** One bad subframe condemns them all, so they are all measured before any is delivered. */
function defectOf({ body, bodyStart, bodyEnd }: RxFrame): RxDropReason | null {
  let start = bodyStart;
  do {
    if (start + SUBFRAME_HEADER_LENGTH > bodyEnd) return 'amsdu-malformed';
    // An ordinary frame with its A-MSDU bit flipped has a SNAP header where the destination should be.
    if (isAddressAt(body, start, RFC_1042_PREFIX)) return 'amsdu-injection';
    const end = subframeEnd(body, start);
    if (end > bodyEnd) return 'amsdu-malformed';
    start += paddedLength(end - start);
  } while (start < bodyEnd);
  return null;
}

/** An end of the link that is no access point or bridge speaks and listens for itself alone. */
export function checkSubframe(frame: RxFrame): RxVerdict {
  const { body, bodyStart, bytes, start } = frame;
  const matches = (inPacket: number, inHeader: number): boolean =>
    sameBytes(body, bodyStart + inPacket, bytes, start + inHeader, ADDRESS_LENGTH);
  const destinationFits =
    frame.has(FrameFlag.toDs) ||
    isGroupAt(body, bodyStart) ||
    matches(EthernetOffset.destination, HeaderOffset.receiver);
  const sourceFits = frame.has(FrameFlag.fromDs) || matches(EthernetOffset.source, HeaderOffset.transmitter);
  return destinationFits && sourceFits ? 'continue' : 'amsdu-foreign-address';
}
