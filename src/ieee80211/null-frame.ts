import { addressBytes, type MacAddress } from './address.js';
import { littleEndian16 } from './fields.js';
import { DataSubtypeBit, Direction, FrameFlag, FrameType } from './frame-control.js';

export interface NullFrame {
  readonly receiver: MacAddress;
  readonly transmitter: MacAddress;
  readonly direction: 'toAccessPoint' | 'fromAccessPoint';
  /** The sender will not be listening after this frame. */
  readonly dozing?: boolean;
}

/** A data frame with no data (IEEE 802.11-2020, 9.3.2.1): it tells of power saving, or asks for an ACK. */
export function buildNullFrame({ receiver, transmitter, direction, dozing }: NullFrame): Buffer {
  const flags = Direction[direction] | (dozing ? FrameFlag.powerManagement : 0);
  const bssid = direction === 'toAccessPoint' ? receiver : transmitter;
  return Buffer.concat([
    littleEndian16(FrameType.data | DataSubtypeBit.noPayload | flags, 0),
    ...[receiver, transmitter, bssid].map(addressBytes),
    littleEndian16(0),
  ]);
}
