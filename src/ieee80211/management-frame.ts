import { ADDRESS_LENGTH, addressBytes, readAddress, type MacAddress } from './address.js';
import { littleEndian16 } from './fields.js';

/** Bits of the Capability Information field (IEEE 802.11-2020, 9.4.1.4). */
export const CapabilityBit = {
  ess: 0x0001,
  ibss: 0x0002,
  privacy: 0x0010,
  shortPreamble: 0x0020,
  spectrumManagement: 0x0100,
  shortSlotTime: 0x0400,
} as const;

/** The Authentication Algorithm Number field (9.4.1.1). */
export const AuthAlgorithm = { open: 0, sharedKey: 1, fastTransition: 2, sae: 3 } as const;

/** One time unit (TU), in which beacon intervals and timeouts are counted. */
export const TU_MS = 1.024;

export interface Beacon {
  readonly type: 'beacon' | 'probe-response';
  readonly timestampUs: bigint;
  readonly beaconIntervalTu: number;
  readonly capability: number;
  readonly elements: Buffer;
}

export interface ProbeRequest {
  readonly type: 'probe-request';
  readonly elements: Buffer;
}

export interface Authentication {
  readonly type: 'authentication';
  readonly algorithm: number;
  readonly sequence: number;
  readonly status: number;
  /** What follows the status: elements, or the fields of SAE. */
  readonly body: Buffer;
}

export interface AssociationRequest {
  readonly type: 'association-request';
  readonly capability: number;
  readonly listenInterval: number;
  /** The access point that is being left. With one, the frame is a Reassociation Request. */
  readonly currentAp: MacAddress | null;
  readonly elements: Buffer;
}

export interface AssociationResponse {
  readonly type: 'association-response';
  readonly reassociation: boolean;
  readonly capability: number;
  readonly status: number;
  readonly associationId: number;
  readonly elements: Buffer;
}

export interface Farewell {
  readonly type: 'deauthentication' | 'disassociation';
  readonly reason: number;
}

export interface ActionBody {
  readonly type: 'action';
  /** From the category on; `parseAction` reads it. */
  readonly body: Buffer;
}

export type ManagementBody =
  Beacon | ProbeRequest | Authentication | AssociationRequest | AssociationResponse | Farewell | ActionBody;

export interface ManagementAddresses {
  readonly destination: MacAddress;
  readonly source: MacAddress;
  readonly bssid: MacAddress;
}

/** Its buffers are views of the bytes that it was read from: copy what must outlive them. */
export type ManagementFrame<Body extends ManagementBody = ManagementBody> = ManagementAddresses & Body;

export type ManagementParseFailure = 'short-header' | 'not-management' | 'unknown-subtype' | 'short-body';

/** Subtypes of management frames (table 9-1). */
export const ManagementSubtype = {
  associationRequest: 0,
  associationResponse: 1,
  reassociationRequest: 2,
  reassociationResponse: 3,
  probeRequest: 4,
  probeResponse: 5,
  beacon: 8,
  disassociation: 10,
  authentication: 11,
  deauthentication: 12,
  action: 13,
} as const;

/** The length of the fixed fields that open each body (9.3.3). */
const FIXED_LENGTH: Readonly<Record<number, number>> = {
  [ManagementSubtype.associationRequest]: 4,
  [ManagementSubtype.associationResponse]: 6,
  [ManagementSubtype.reassociationRequest]: 10,
  [ManagementSubtype.reassociationResponse]: 6,
  [ManagementSubtype.probeRequest]: 0,
  [ManagementSubtype.probeResponse]: 12,
  [ManagementSubtype.beacon]: 12,
  [ManagementSubtype.disassociation]: 2,
  [ManagementSubtype.authentication]: 6,
  [ManagementSubtype.deauthentication]: 2,
  [ManagementSubtype.action]: 1,
};

const HEADER_LENGTH = 24;
const HT_CONTROL_LENGTH = 4;
const VERSION_AND_TYPE_MASK = 0x0f;
const SUBTYPE_SHIFT = 4;
const HT_CONTROL_FLAG = 0x80;
const Offset = { destination: 4, source: 10, bssid: 16 } as const;
/** The two top bits of an association ID are set on the air (9.4.1.8). */
const ASSOCIATION_ID_MARK = 0xc000;

/** Reads a frame that has no FCS. One that was protected must have been decrypted, and its IV taken out. */
export function parseManagementFrame(frame: Buffer): ManagementFrame | ManagementParseFailure {
  if (frame.length < HEADER_LENGTH) return 'short-header';
  if ((frame[0]! & VERSION_AND_TYPE_MASK) !== 0) return 'not-management';
  const subtype = frame[0]! >> SUBTYPE_SHIFT;
  const fixedLength = FIXED_LENGTH[subtype];
  if (fixedLength === undefined) return 'unknown-subtype';
  const body = frame.subarray(HEADER_LENGTH + (frame[1]! & HT_CONTROL_FLAG ? HT_CONTROL_LENGTH : 0));
  if (body.length < fixedLength) return 'short-body';
  return Object.assign(parseBody(subtype, body, body.subarray(fixedLength)), {
    destination: readAddress(frame, Offset.destination),
    source: readAddress(frame, Offset.source),
    bssid: readAddress(frame, Offset.bssid),
  });
}

function parseBody(subtype: number, body: Buffer, elements: Buffer): ManagementBody {
  const word = (index: number): number => body.readUInt16LE(2 * index);
  switch (subtype) {
    case ManagementSubtype.beacon:
    case ManagementSubtype.probeResponse:
      return {
        type: subtype === ManagementSubtype.beacon ? 'beacon' : 'probe-response',
        timestampUs: body.readBigUInt64LE(),
        beaconIntervalTu: word(4),
        capability: word(5),
        elements,
      };
    case ManagementSubtype.probeRequest:
      return { type: 'probe-request', elements };
    case ManagementSubtype.authentication:
      return {
        type: 'authentication',
        algorithm: word(0),
        sequence: word(1),
        status: word(2),
        body: elements,
      };
    case ManagementSubtype.associationRequest:
    case ManagementSubtype.reassociationRequest:
      return {
        type: 'association-request',
        capability: word(0),
        listenInterval: word(1),
        currentAp:
          subtype === ManagementSubtype.reassociationRequest
            ? readAddress(body, body.length - elements.length - ADDRESS_LENGTH)
            : null,
        elements,
      };
    case ManagementSubtype.associationResponse:
    case ManagementSubtype.reassociationResponse:
      return {
        type: 'association-response',
        reassociation: subtype === ManagementSubtype.reassociationResponse,
        capability: word(0),
        status: word(1),
        associationId: word(2) & ~ASSOCIATION_ID_MARK,
        elements,
      };
    case ManagementSubtype.deauthentication:
      return { type: 'deauthentication', reason: word(0) };
    case ManagementSubtype.disassociation:
      return { type: 'disassociation', reason: word(0) };
    default:
      return { type: 'action', body };
  }
}

/** Duration and sequence number are left at zero, for the transmit chain and the card to fill in. */
export function buildManagementFrame(frame: ManagementFrame): Buffer {
  const [subtype, ...body] = buildBody(frame);
  return Buffer.concat([
    littleEndian16(subtype << SUBTYPE_SHIFT, 0),
    addressBytes(frame.destination),
    addressBytes(frame.source),
    addressBytes(frame.bssid),
    littleEndian16(0),
    ...body,
  ]);
}

function buildBody(body: ManagementBody): [subtype: number, ...parts: Buffer[]] {
  switch (body.type) {
    case 'beacon':
    case 'probe-response': {
      const timestamp = Buffer.alloc(BigUint64Array.BYTES_PER_ELEMENT);
      timestamp.writeBigUInt64LE(BigInt.asUintN(64, body.timestampUs));
      const subtype = body.type === 'beacon' ? ManagementSubtype.beacon : ManagementSubtype.probeResponse;
      return [subtype, timestamp, littleEndian16(body.beaconIntervalTu, body.capability), body.elements];
    }
    case 'probe-request':
      return [ManagementSubtype.probeRequest, body.elements];
    case 'authentication':
      return [
        ManagementSubtype.authentication,
        littleEndian16(body.algorithm, body.sequence, body.status),
        body.body,
      ];
    case 'association-request': {
      const fields = littleEndian16(body.capability, body.listenInterval);
      return body.currentAp === null
        ? [ManagementSubtype.associationRequest, fields, body.elements]
        : [ManagementSubtype.reassociationRequest, fields, addressBytes(body.currentAp), body.elements];
    }
    case 'association-response':
      return [
        body.reassociation ? ManagementSubtype.reassociationResponse : ManagementSubtype.associationResponse,
        littleEndian16(body.capability, body.status, body.associationId | ASSOCIATION_ID_MARK),
        body.elements,
      ];
    case 'deauthentication':
    case 'disassociation':
      return [ManagementSubtype[body.type], littleEndian16(body.reason)];
    case 'action':
      return [ManagementSubtype.action, body.body];
  }
}
