/** The last stages: a frame becomes what the layer above expects, and goes there. */
import { copyBytes } from '../../common/bytes.js';
import { SUBFRAME_HEADER_LENGTH } from '../../ieee80211/amsdu.js';
import {
  ETHERNET_HEADER_LENGTH,
  EthernetOffset,
  SNAP_LENGTH,
  snapEtherType,
} from '../../ieee80211/ethernet.js';
import { FrameFlag, setFrameFlag } from '../../ieee80211/frame-control.js';
import { copyAddress, destinationOffset, sourceOffset } from '../../ieee80211/mac-header.js';
import type { LinkReceiver } from './link-receiver.js';
import type { Receiver, RxVerdict } from './receiver.js';
import { Trait, type RxFrame } from './rx-frame.js';

export function deliverManagement(frame: RxFrame, rx: Receiver): RxVerdict {
  const bytes = frame.joinedWithBody(frame.headerLength);
  setFrameFlag(bytes, FrameFlag.protected, false);
  rx.deliverManagement(frame, bytes);
  return 'consumed';
}

/** A body that needed no decrypting still lies in the caller's buffer, which is not ours to write to. */
export function makeBodyWritable(frame: RxFrame, { scratch }: Receiver): void {
  if (frame.body !== frame.bytes) return;
  const length = frame.bodyEnd - frame.bodyStart;
  const start = scratch.claim(length);
  copyBytes(frame.body, frame.bodyStart, frame.bodyEnd, scratch.bytes, start);
  frame.setBody(scratch.bytes, scratch.view, start, start + length);
}

/** The longest payload whose length an IEEE 802.3 header can give without its being read as a type. */
const MAX_LLC_LENGTH = 0x05ff;

/** Writes an Ethernet header in front of the payload, and over its SNAP header if that only names a type. */
export function convertToEthernet(frame: RxFrame, rx: Receiver): RxVerdict {
  const length = frame.bodyEnd - frame.bodyStart;
  if (length === 0) return 'short-body';
  const etherType = snapEtherType(frame.bodyView, frame.bodyStart, frame.bodyEnd, rx.isBridge);
  if (etherType === 0 && length > MAX_LLC_LENGTH) return 'too-long';

  makeBodyWritable(frame, rx);
  const { body, bodyView, bodyStart, view, start, frameControl } = frame;
  const header = bodyStart + (etherType === 0 ? 0 : SNAP_LENGTH) - ETHERNET_HEADER_LENGTH;
  if (frame.is(Trait.aggregate)) {
    const subframe = bodyStart - SUBFRAME_HEADER_LENGTH;
    body.copyWithin(header, subframe, subframe + EthernetOffset.type);
  } else {
    copyAddress(view, start + destinationOffset(frameControl), bodyView, header + EthernetOffset.destination);
    copyAddress(view, start + sourceOffset(frameControl), bodyView, header + EthernetOffset.source);
  }
  if (etherType === 0) body.writeUInt16BE(length, header + EthernetOffset.type);
  frame.bodyStart = header;
  frame.etherType = etherType;
  return 'continue';
}

export function deliverPacket(frame: RxFrame, rx: Receiver): RxVerdict {
  rx.deliverPacket(frame);
  return 'consumed';
}

/** The card's hardware has done what it can, and the host must do the rest. */
export function handToHost(frame: RxFrame, rx: LinkReceiver): RxVerdict {
  rx.handToHost(frame);
  return 'consumed';
}
