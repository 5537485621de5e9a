/** The bodies of SAE's Authentication frames (IEEE 802.11-2020, 9.3.3.11 and 12.4.7). */
import { StatusCode } from '../../../ieee80211/codes.js';
import {
  ElementId,
  ExtensionId,
  buildElement,
  findExtension,
  parseElements,
} from '../../../ieee80211/elements.js';
import { littleEndian16 } from '../../../ieee80211/fields.js';
import type { SaeMethod } from '../terms.js';
import { GROUP, NUMBER_LENGTH } from './curve.js';

/** An Authentication frame of the algorithm SAE. `body` is what follows the status code. */
export interface SaeMessage {
  readonly sequence: number;
  readonly status: number;
  readonly body: Buffer;
}

export const Sequence = { commit: 1, confirm: 2 } as const;

/** Why a message was ignored or refused. */
export type SaeDiscard =
  | 'malformed'
  | 'unexpected-message'
  | 'unsupported-group'
  | 'invalid-scalar'
  | 'invalid-element'
  | 'reflection'
  | 'bad-token'
  | 'bad-confirm'
  | 'group-downgrade';

export interface Commit {
  /** The scalar, and then the element. */
  readonly values: Buffer;
  readonly token: Buffer | undefined;
  /** The groups, two bytes each, that the sender has tried in vain. */
  readonly rejectedGroups: Buffer | undefined;
  readonly hasPasswordIdentifier: boolean;
}

export const GROUP_LENGTH = 2;
const VALUES_LENGTH = 3 * NUMBER_LENGTH;
/** Of the tokens that we hand out. */
export const TOKEN_LENGTH = 32;
/** What fits into the container element. */
const MAX_TOKEN_LENGTH = 254;

/** A commit tells its method by its status code. */
export const COMMIT_STATUS: Readonly<Record<SaeMethod, number>> = {
  'hash-to-element': StatusCode.saeHashToElement,
  'hunting-and-pecking': StatusCode.success,
};

/** Hunting-and-pecking puts a token before the values, and hash-to-element into an element after them. */
export function buildCommit(method: SaeMethod, values: Buffer, token?: Buffer): SaeMessage {
  const carried = token ? [tokenField(method, token)] : [];
  const fields = method === 'hash-to-element' ? [values, ...carried] : [...carried, values];
  return {
    sequence: Sequence.commit,
    status: COMMIT_STATUS[method],
    body: Buffer.concat([littleEndian16(GROUP), ...fields]),
  };
}

export function parseCommit(method: SaeMethod, body: Buffer): Commit | 'malformed' | 'unsupported-group' {
  if (body.length < GROUP_LENGTH) return 'malformed';
  if (body.readUInt16LE() !== GROUP) return 'unsupported-group';
  const fields = body.subarray(GROUP_LENGTH);
  if (fields.length < VALUES_LENGTH) return 'malformed';
  const tokenLength = method === 'hunting-and-pecking' && startsWithToken(fields) ? TOKEN_LENGTH : 0;
  const elements = parseElements(fields.subarray(tokenLength + VALUES_LENGTH));
  return {
    values: Buffer.from(fields.subarray(tokenLength, tokenLength + VALUES_LENGTH)),
    token:
      tokenLength > 0
        ? fields.subarray(0, tokenLength)
        : findExtension(elements, ExtensionId.antiCloggingToken),
    rejectedGroups:
      method === 'hash-to-element' ? findExtension(elements, ExtensionId.rejectedGroups) : undefined,
    hasPasswordIdentifier: findExtension(elements, ExtensionId.passwordIdentifier) !== undefined,
  };
}

/** A bare token has no length field: it is there if the extra bytes are not a password identifier. */
function startsWithToken(fields: Buffer): boolean {
  const extra = fields.subarray(VALUES_LENGTH);
  const [first] = parseElements(extra);
  const isIdentifier =
    first?.bytes.length === extra.length && findExtension([first], ExtensionId.passwordIdentifier);
  return extra.length >= TOKEN_LENGTH && !isIdentifier;
}

export function buildTokenRequest(method: SaeMethod, token: Buffer): SaeMessage {
  const body = Buffer.concat([littleEndian16(GROUP), tokenField(method, token)]);
  return { sequence: Sequence.commit, status: StatusCode.antiCloggingTokenRequired, body };
}

export function parseTokenRequest(method: SaeMethod, body: Buffer): Buffer | null {
  const field = body.subarray(GROUP_LENGTH);
  const token =
    method === 'hash-to-element' ? findExtension(parseElements(field), ExtensionId.antiCloggingToken) : field;
  return token?.length && token.length <= MAX_TOKEN_LENGTH ? Buffer.from(token) : null;
}

function tokenField(method: SaeMethod, token: Buffer): Buffer {
  return method === 'hash-to-element'
    ? buildElement(ElementId.extension, [ExtensionId.antiCloggingToken], token)
    : token;
}
