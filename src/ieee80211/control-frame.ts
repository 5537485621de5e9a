/** Control frames (IEEE 802.11-2020, 9.3.1). */
import { ADDRESS_LENGTH, addressBytes, readAddress, type MacAddress } from './address.js';
import { littleEndian16 } from './fields.js';
import { FrameKind, FrameType, KIND_MASK, TYPE_MASK, readFrameControl } from './frame-control.js';
import { HeaderOffset, SEQUENCE_SHIFT } from './mac-header.js';

interface Addressed {
  readonly receiver: MacAddress;
  readonly transmitter: MacAddress;
  readonly durationUs: number;
}

interface BlockAckFields extends Addressed {
  readonly tid: number;
  readonly startSequence: number;
}

export type ControlFrame =
  | ({ readonly type: 'cts' | 'ack' } & Omit<Addressed, 'transmitter'>)
  | ({ readonly type: 'rts' } & Addressed)
  | ({ readonly type: 'ps-poll'; readonly associationId: number } & Omit<Addressed, 'durationUs'>)
  | ({ readonly type: 'block-ack-request' } & BlockAckFields)
  /** Bit n of the bitmap, lowest first, acknowledges frame `startSequence + n`. */
  | ({ readonly type: 'block-ack'; readonly bitmap: Buffer } & BlockAckFields);

export type ControlParseFailure = 'short-header' | 'not-control' | 'unknown-subtype';

const ONE_ADDRESS_LENGTH = HeaderOffset.receiver + ADDRESS_LENGTH;
const TWO_ADDRESS_LENGTH = HeaderOffset.transmitter + ADDRESS_LENGTH;
const BlockAckOffset = { control: 16, startSequence: 18, bitmap: 20 } as const;
const MIN_BITMAP_LENGTH = 8;

/** Of the variants of block-ack (table 9-27), only the compressed one is in use. */
const BlockAckControl = { variantMask: 0x001e, compressed: 0x0004, tidShift: 12 } as const;
/** The two top bits of the Duration/ID field say that it holds an ID (table 9-9). */
const ID_MARK = 0xc000;

const MIN_LENGTH: Readonly<Record<number, number>> = {
  [FrameKind.cts]: ONE_ADDRESS_LENGTH,
  [FrameKind.ack]: ONE_ADDRESS_LENGTH,
  [FrameKind.rts]: TWO_ADDRESS_LENGTH,
  [FrameKind.psPoll]: TWO_ADDRESS_LENGTH,
  [FrameKind.blockAckRequest]: BlockAckOffset.bitmap,
  [FrameKind.blockAck]: BlockAckOffset.bitmap + MIN_BITMAP_LENGTH,
};

/** Reads a frame that has no FCS. */
export function parseControlFrame(frame: Buffer): ControlFrame | ControlParseFailure {
  if (frame.length < ONE_ADDRESS_LENGTH) return 'short-header';
  const kind = readFrameControl(frame) & KIND_MASK;
  if ((kind & TYPE_MASK) !== FrameType.control) return 'not-control';
  const minLength = MIN_LENGTH[kind];
  if (minLength === undefined) return 'unknown-subtype';
  if (frame.length < minLength) return 'short-header';

  const durationUs = frame.readUInt16LE(HeaderOffset.duration);
  const receiver = readAddress(frame, HeaderOffset.receiver);
  if (kind === FrameKind.cts) return { type: 'cts', receiver, durationUs };
  if (kind === FrameKind.ack) return { type: 'ack', receiver, durationUs };

  const transmitter = readAddress(frame, HeaderOffset.transmitter);
  if (kind === FrameKind.rts) return { type: 'rts', receiver, transmitter, durationUs };
  if (kind === FrameKind.psPoll)
    return { type: 'ps-poll', receiver, transmitter, associationId: durationUs & ~ID_MARK };

  const control = frame.readUInt16LE(BlockAckOffset.control);
  if ((control & BlockAckControl.variantMask) !== BlockAckControl.compressed) return 'unknown-subtype';
  const tid = control >> BlockAckControl.tidShift;
  const startSequence = frame.readUInt16LE(BlockAckOffset.startSequence) >> SEQUENCE_SHIFT;
  const fields = { receiver, transmitter, durationUs, tid, startSequence };
  return kind === FrameKind.blockAck
    ? { type: 'block-ack', ...fields, bitmap: frame.subarray(BlockAckOffset.bitmap) }
    : { type: 'block-ack-request', ...fields };
}

export function buildControlFrame(frame: ControlFrame): Buffer {
  const build = (kind: number, durationOrId: number, ...rest: Buffer[]): Buffer =>
    Buffer.concat([littleEndian16(kind, durationOrId), addressBytes(frame.receiver), ...rest]);
  switch (frame.type) {
    case 'cts':
    case 'ack':
      return build(FrameKind[frame.type], frame.durationUs);
    case 'rts':
      return build(FrameKind.rts, frame.durationUs, addressBytes(frame.transmitter));
    case 'ps-poll':
      return build(FrameKind.psPoll, frame.associationId | ID_MARK, addressBytes(frame.transmitter));
    case 'block-ack-request':
      return build(FrameKind.blockAckRequest, frame.durationUs, ...blockAckFields(frame));
    case 'block-ack':
      return build(FrameKind.blockAck, frame.durationUs, ...blockAckFields(frame), frame.bitmap);
  }
}

function blockAckFields({ transmitter, tid, startSequence }: BlockAckFields): Buffer[] {
  const control = BlockAckControl.compressed | (tid << BlockAckControl.tidShift);
  return [addressBytes(transmitter), littleEndian16(control, startSequence << SEQUENCE_SHIFT)];
}
