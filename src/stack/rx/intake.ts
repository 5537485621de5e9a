/** The first stages: is this a frame at all, who sent it, and how well was it heard? */
import { parseControlFrame } from '../../ieee80211/control-frame.js';
import { DataSubtypeBit, FrameType, TYPE_MASK, isData, isManagement } from '../../ieee80211/frame-control.js';
import { HeaderOffset } from '../../ieee80211/mac-header.js';
import type { LinkReceiver } from './link-receiver.js';
import type { Receiver, RxVerdict } from './receiver.js';
import type { RxFrame } from './rx-frame.js';

export function handToMonitor(frame: RxFrame, { link }: LinkReceiver): RxVerdict {
  link.host.monitor?.(frame);
  return link.settings.mode === 'monitor' ? 'consumed' : 'continue';
}

/** Acknowledgements and CTS are the card's business; the stack acts only on a block-ack request. */
export function handleControl(frame: RxFrame, { link }: LinkReceiver): RxVerdict {
  if ((frame.frameControl & TYPE_MASK) !== FrameType.control) return 'continue';
  const control = parseControlFrame(frame.bytes.subarray(frame.start, frame.end));
  if (typeof control === 'string') return control === 'short-header' ? control : 'unknown-type';
  if (control.receiver !== link.address) return 'not-for-us';
  if (control.type === 'block-ack-request')
    link.peers.get(control.transmitter)?.reorderBuffers.get(control.tid)?.skipTo(control.startSequence);
  link.host.control?.(control);
  return 'consumed';
}

/** Says what is wrong with an irregular frame. Every later stage can rely on a whole header. */
export function checkHeader(frame: RxFrame): RxVerdict {
  if (frame.headerLength !== 0) return 'too-long';
  const control = frame.frameControl;
  if (isData(control) || isManagement(control)) return 'short-header';
  // Only an observer gets this far with a control frame, and has no use for it.
  return (control & TYPE_MASK) === FrameType.control ? 'consumed' : 'unknown-type';
}

export function measureSignal(frame: RxFrame, rx: LinkReceiver): RxVerdict {
  rx.link.spy.record(frame.bytes, frame.start + HeaderOffset.transmitter, frame);
  rx.peerOf(frame)?.signal.record(frame);
  return 'continue';
}

export function findSender(frame: RxFrame, rx: Receiver): RxVerdict {
  if (frame.sender === null || frame.sender.forgotten) frame.sender = rx.lookUp(frame);
  if (frame.sender === null) {
    const verdict = rx.admit(frame);
    if (verdict !== 'continue') return verdict;
  }
  // A Null frame has now done all that it is for: it has shown that its sender is there.
  return !frame.isManagement && frame.has(DataSubtypeBit.noPayload) ? 'consumed' : 'continue';
}
