import { ElementId, buildElement, findElement, parseElements, type Element } from './elements.js';
import { littleEndian16 } from './fields.js';

/** The terms of a block-ack agreement (IEEE 802.11-2020, 9.4.1.13). Only immediate block-ack exists today. */
export interface BlockAckTerms {
  readonly tid: number;
  readonly bufferSize: number;
  readonly amsdu: boolean;
}

/** The Channel Switch Announcement element (9.4.2.18). */
export interface ChannelSwitch {
  /** Stations must not transmit until the switch. */
  readonly quiet: boolean;
  readonly channel: number;
  /** Beacon intervals to go. */
  readonly count: number;
}

/** The action frames that the stack takes part in (9.6). */
export type Action =
  | ({ readonly is: 'channel-switch' } & ChannelSwitch)
  | ({ readonly is: 'addba-request'; readonly token: number; readonly startSequence: number } & BlockAckTerms)
  | ({ readonly is: 'addba-response'; readonly token: number; readonly status: number } & BlockAckTerms)
  | { readonly is: 'delba'; readonly tid: number; readonly initiator: boolean; readonly reason: number }
  | { readonly is: 'sa-query-request' | 'sa-query-response'; readonly transaction: number };

/** Category and action code as one big-endian number, and the length of the fields that follow them. */
const FORMATS = {
  'channel-switch': { code: 0x00_04, length: 0 },
  'addba-request': { code: 0x03_00, length: 7 },
  'addba-response': { code: 0x03_01, length: 7 },
  delba: { code: 0x03_02, length: 4 },
  'sa-query-request': { code: 0x08_00, length: 2 },
  'sa-query-response': { code: 0x08_01, length: 2 },
} as const;

const CODE_LENGTH = 2;
const CHANNEL_SWITCH_LENGTH = 3;
const Terms = { amsdu: 0x0001, immediate: 0x0002, tidShift: 2, tidMask: 0xf, bufferSizeShift: 6 } as const;
const Delba = { initiator: 0x0800, tidShift: 12 } as const;
const SEQUENCE_SHIFT = 4;
const NO_TIMEOUT = 0;

/** Null for an action that is cut short, or that the stack has no use for. */
export function parseAction(body: Buffer): Action | null {
  if (body.length < CODE_LENGTH) return null;
  const fields = body.subarray(CODE_LENGTH);
  const is = (Object.keys(FORMATS) as Action['is'][]).find(
    (name) => FORMATS[name].code === body.readUInt16BE(),
  );
  if (is === undefined || fields.length < FORMATS[is].length) return null;
  switch (is) {
    case 'channel-switch': {
      const announcement = findChannelSwitch(parseElements(fields));
      return announcement && { is, ...announcement };
    }
    case 'addba-request': {
      const startSequence = fields.readUInt16LE(5) >> SEQUENCE_SHIFT;
      return { is, token: fields[0]!, ...parseTerms(fields.readUInt16LE(1)), startSequence };
    }
    case 'addba-response':
      return { is, token: fields[0]!, status: fields.readUInt16LE(1), ...parseTerms(fields.readUInt16LE(3)) };
    case 'delba': {
      const parameters = fields.readUInt16LE();
      const initiator = (parameters & Delba.initiator) !== 0;
      return { is, tid: parameters >> Delba.tidShift, initiator, reason: fields.readUInt16LE(2) };
    }
    case 'sa-query-request':
    case 'sa-query-response':
      return { is, transaction: fields.readUInt16LE() };
  }
}

export function buildAction(action: Action): Buffer {
  const code = Buffer.alloc(CODE_LENGTH);
  code.writeUInt16BE(FORMATS[action.is].code);
  return Buffer.concat([code, ...buildFields(action)]);
}

function buildFields(action: Action): Buffer[] {
  switch (action.is) {
    case 'channel-switch':
      return [buildChannelSwitch(action)];
    case 'addba-request':
      return [
        Buffer.of(action.token),
        littleEndian16(buildTerms(action), NO_TIMEOUT, action.startSequence << SEQUENCE_SHIFT),
      ];
    case 'addba-response':
      return [Buffer.of(action.token), littleEndian16(action.status, buildTerms(action), NO_TIMEOUT)];
    case 'delba':
      return [
        littleEndian16(
          (action.tid << Delba.tidShift) | (action.initiator ? Delba.initiator : 0),
          action.reason,
        ),
      ];
    case 'sa-query-request':
    case 'sa-query-response':
      return [littleEndian16(action.transaction)];
  }
}

function parseTerms(field: number): BlockAckTerms {
  return {
    tid: (field >> Terms.tidShift) & Terms.tidMask,
    bufferSize: field >> Terms.bufferSizeShift,
    amsdu: (field & Terms.amsdu) !== 0,
  };
}

function buildTerms({ tid, bufferSize, amsdu }: BlockAckTerms): number {
  return (
    (bufferSize << Terms.bufferSizeShift) |
    (tid << Terms.tidShift) |
    Terms.immediate |
    (amsdu ? Terms.amsdu : 0)
  );
}

export function findChannelSwitch(elements: readonly Element[]): ChannelSwitch | null {
  const body = findElement(elements, ElementId.channelSwitch)?.body;
  if (!body || body.length < CHANNEL_SWITCH_LENGTH) return null;
  return { quiet: body[0] === 1, channel: body[1]!, count: body[2]! };
}

export function buildChannelSwitch({ quiet, channel, count }: ChannelSwitch): Buffer {
  return buildElement(ElementId.channelSwitch, [Number(quiet), channel, count]);
}
