/** Data frames as values, for programs and tests. The chains read the same offsets in place. */
import { addressBytes, readAddress, type MacAddress } from './address.js';
import {
  DIRECTION_MASK,
  DataSubtypeBit,
  Direction,
  FrameFlag,
  FrameType,
  isData,
  isQosData,
  readFrameControl,
} from './frame-control.js';
import {
  FRAGMENT_MASK,
  HT_CONTROL_LENGTH,
  HeaderOffset,
  MIN_HEADER_LENGTH,
  QOS_CONTROL_LENGTH,
  QosBit,
  SEQUENCE_SHIFT,
  destinationOffset,
  headerLength,
  qosOffset,
  sourceOffset,
} from './mac-header.js';

const FLAG_NAMES = ['moreFragments', 'retry', 'powerManagement', 'moreData', 'protected'] as const;
export type DataFrameFlag = (typeof FLAG_NAMES)[number];

export interface QosControl {
  readonly tid: number;
  readonly noAck?: boolean;
  readonly amsdu?: boolean;
  readonly htControl?: number;
}

export interface DataFrame {
  readonly direction: keyof typeof Direction;
  readonly receiver: MacAddress;
  readonly transmitter: MacAddress;
  /** The same as `receiver`, unless the frame goes to an access point or has four addresses. */
  readonly destination: MacAddress;
  /** The same as `transmitter`, unless the frame comes from an access point or has four addresses. */
  readonly source: MacAddress;
  /** Only for `direct`; an access point's address is its BSSID. */
  readonly bssid?: MacAddress;
  readonly sequence: number;
  readonly fragment?: number;
  readonly durationUs?: number;
  readonly flags?: readonly DataFrameFlag[];
  readonly qos?: QosControl;
  /** A view of the bytes that were parsed, still encrypted if they were. Null in a Null frame. */
  readonly body: Buffer | null;
}

const DIRECTIONS = Object.keys(Direction) as (keyof typeof Direction)[];

/** Reads a frame that has no FCS. */
export function parseDataFrame(frame: Buffer): DataFrame | 'short-header' | 'not-data' {
  if (frame.length < MIN_HEADER_LENGTH) return 'short-header';
  const control = readFrameControl(frame);
  if (!isData(control)) return 'not-data';
  if (frame.length < headerLength(control)) return 'short-header';

  const direction = DIRECTIONS.find((name) => Direction[name] === (control & DIRECTION_MASK))!;
  const sequenceControl = frame.readUInt16LE(HeaderOffset.sequenceControl);
  return {
    direction,
    receiver: readAddress(frame, HeaderOffset.receiver),
    transmitter: readAddress(frame, HeaderOffset.transmitter),
    destination: readAddress(frame, destinationOffset(control)),
    source: readAddress(frame, sourceOffset(control)),
    ...(direction === 'direct' && { bssid: readAddress(frame, HeaderOffset.address3) }),
    sequence: sequenceControl >> SEQUENCE_SHIFT,
    fragment: sequenceControl & FRAGMENT_MASK,
    durationUs: frame.readUInt16LE(HeaderOffset.duration),
    flags: FLAG_NAMES.filter((name) => control & FrameFlag[name]),
    ...(isQosData(control) && { qos: parseQos(frame.subarray(qosOffset(control), headerLength(control))) }),
    body: control & DataSubtypeBit.noPayload ? null : frame.subarray(headerLength(control)),
  };
}

function parseQos(fields: Buffer): QosControl {
  const bits = fields.readUInt16LE();
  return {
    tid: bits & QosBit.tid,
    noAck: (bits & QosBit.ackPolicy) === QosBit.noAck,
    amsdu: (bits & QosBit.amsdu) !== 0,
    ...(fields.length > QOS_CONTROL_LENGTH && { htControl: fields.readUInt32LE(QOS_CONTROL_LENGTH) }),
  };
}

export function buildDataFrame(frame: DataFrame): Buffer {
  const { qos, body, sequence, fragment = 0 } = frame;
  const control = frameControlOf(frame);
  const header = Buffer.alloc(headerLength(control));
  header.writeUInt16LE(control);
  header.writeUInt16LE(frame.durationUs ?? 0, HeaderOffset.duration);
  if (frame.bssid !== undefined) header.set(addressBytes(frame.bssid), HeaderOffset.address3);
  header.set(addressBytes(frame.destination), destinationOffset(control));
  header.set(addressBytes(frame.source), sourceOffset(control));
  header.set(addressBytes(frame.receiver), HeaderOffset.receiver);
  header.set(addressBytes(frame.transmitter), HeaderOffset.transmitter);
  header.writeUInt16LE((sequence << SEQUENCE_SHIFT) | fragment, HeaderOffset.sequenceControl);
  if (qos) {
    const bits = qos.tid | (qos.noAck ? QosBit.noAck : 0) | (qos.amsdu ? QosBit.amsdu : 0);
    header.writeUInt16LE(bits, qosOffset(control));
    if (qos.htControl !== undefined) header.writeUInt32LE(qos.htControl, header.length - HT_CONTROL_LENGTH);
  }
  return body ? Buffer.concat([header, body]) : header;
}

function frameControlOf({ direction, flags = [], qos, body }: DataFrame): number {
  return (
    FrameType.data |
    Direction[direction] |
    (body ? 0 : DataSubtypeBit.noPayload) |
    (qos ? DataSubtypeBit.qos : 0) |
    (qos?.htControl === undefined ? 0 : FrameFlag.order) |
    flags.reduce((bits, name) => bits | FrameFlag[name], 0)
  );
}
