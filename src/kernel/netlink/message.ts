import { readSigned, readUnsigned, writeInteger, type ByteOrder } from '../../common/byte-order.js';
import { aligned, Attributes } from './attributes.js';

export const NLMSG_ERROR = 2;
export const NLMSG_DONE = 3;

export const NLM_F_REQUEST = 0x001;
export const NLM_F_ACK = 0x004;
export const NLM_F_DUMP_INTR = 0x010;
export const NLM_F_DUMP = 0x300;
const NLM_F_CAPPED = 0x100;
const NLM_F_ACK_TLVS = 0x200;

const NLMSGERR_ATTR_MSG = 1;
const HEADER_BYTES = 16;
const STATUS_BYTES = 4;

export interface NetlinkMessage {
  readonly type: number;
  readonly flags: number;
  /** That of the request which it answers; 0 in an event. */
  readonly sequence: number;
  readonly payload: Buffer;
}

export function encodeMessage({ type, flags, sequence, payload }: NetlinkMessage, order: ByteOrder): Buffer {
  const bytes = Buffer.alloc(aligned(HEADER_BYTES + payload.length));
  writeInteger(bytes, 0, 4, HEADER_BYTES + payload.length, order);
  writeInteger(bytes, 4, 2, type, order);
  writeInteger(bytes, 6, 2, flags, order);
  writeInteger(bytes, 8, 4, sequence, order);
  payload.copy(bytes, HEADER_BYTES);
  return bytes;
}

/** Splits a datagram. A message that overruns it is left out, with all that follows. */
export function parseMessages(datagram: Buffer, order: ByteOrder): NetlinkMessage[] {
  const messages: NetlinkMessage[] = [];
  for (let start = 0; start + HEADER_BYTES <= datagram.length;) {
    const length = readUnsigned(datagram, start, 4, order);
    if (length < HEADER_BYTES || start + length > datagram.length) break;
    messages.push({
      type: readUnsigned(datagram, start + 4, 2, order),
      flags: readUnsigned(datagram, start + 6, 2, order),
      sequence: readUnsigned(datagram, start + 8, 4, order),
      payload: datagram.subarray(start + HEADER_BYTES, start + length),
    });
    start += aligned(length);
  }
  return messages;
}

/** How a request ended. */
export interface Verdict {
  /** 0 for success. */
  readonly errno: number;
  /** The kernel's own words: the extended acknowledgement. */
  readonly explanation: string | null;
}

/** Reads NLMSG_ERROR, which is also the acknowledgement, or the NLMSG_DONE of a dump. Null if it is cut. */
export function parseVerdict({ type, flags, payload }: NetlinkMessage, order: ByteOrder): Verdict | null {
  if (payload.length < STATUS_BYTES + (type === NLMSG_ERROR ? HEADER_BYTES : 0)) return null;
  const errno = Math.max(-readSigned(payload, 0, 4, order), 0);
  if (!(flags & NLM_F_ACK_TLVS)) return { errno, explanation: null };

  // An error quotes the request: its header if capped, or else all of it.
  let quoted = 0;
  if (type === NLMSG_ERROR)
    quoted = flags & NLM_F_CAPPED ? HEADER_BYTES : aligned(readUnsigned(payload, STATUS_BYTES, 4, order));
  const details = new Attributes(payload.subarray(STATUS_BYTES + quoted), order);
  return { errno, explanation: details.string(NLMSGERR_ATTR_MSG) };
}
