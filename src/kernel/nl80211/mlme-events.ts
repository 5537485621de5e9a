/** The events of the `mlme` group that concern a station, and those that go to the owner of its link. */
import type { MacAddress } from '../../ieee80211/address.js';
import { StatusCode } from '../../ieee80211/codes.js';
import { parseManagementFrame, type ManagementFrame } from '../../ieee80211/management-frame.js';
import type { Attributes } from '../netlink/attributes.js';
import type { GenericEvent } from '../netlink/generic.js';
import * as nl from './constants.generated.js';

export type MlmeEvent =
  /** An answer to `authenticate`, or a frame for which we have registered. */
  | { readonly type: 'frame'; readonly frame: ManagementFrame }
  /** A deauthentication or disassociation that the kernel dropped, since it lacked protection. */
  | { readonly type: 'unprotected-frame'; readonly frame: ManagementFrame }
  | { readonly type: 'no-answer'; readonly step: 'authentication' | 'association' }
  | { readonly type: 'refused'; readonly status: number }
  | { readonly type: 'connected'; readonly requestElements: Buffer | null; readonly isAuthorized: boolean }
  | { readonly type: 'disconnected'; readonly reason: number; readonly byAccessPoint: boolean }
  | { readonly type: 'eapol'; readonly source: MacAddress | null; readonly frame: Buffer }
  | { readonly type: 'michael-failure'; readonly kind: 'pairwise' | 'group' }
  | { readonly type: 'external-auth'; readonly bssid: MacAddress | null }
  | { readonly type: 'eapol-sent' | 'port-authorized' | 'roamed' };

export function parseMlmeEvent({ command, attributes }: GenericEvent): MlmeEvent | null {
  switch (command) {
    case nl.CMD_AUTHENTICATE:
      return attributes.has(nl.ATTR_TIMED_OUT)
        ? { type: 'no-answer', step: 'authentication' }
        : withFrame('frame', attributes);
    case nl.CMD_FRAME:
      return withFrame('frame', attributes);
    case nl.CMD_UNPROT_DEAUTHENTICATE:
    case nl.CMD_UNPROT_DISASSOCIATE:
      return withFrame('unprotected-frame', attributes);
    case nl.CMD_CONNECT:
      return parseConnectResult(attributes);
    case nl.CMD_DISCONNECT: {
      const reason = attributes.u16(nl.ATTR_REASON_CODE) ?? 0;
      return { type: 'disconnected', reason, byAccessPoint: attributes.has(nl.ATTR_DISCONNECTED_BY_AP) };
    }
    case nl.CMD_CONTROL_PORT_FRAME: {
      const frame = attributes.bytes(nl.ATTR_FRAME);
      return frame && { type: 'eapol', source: attributes.address(nl.ATTR_MAC), frame };
    }
    case nl.CMD_MICHAEL_MIC_FAILURE:
      return {
        type: 'michael-failure',
        kind: attributes.u32(nl.ATTR_KEY_TYPE) === nl.KEYTYPE_GROUP ? 'group' : 'pairwise',
      };
    case nl.CMD_EXTERNAL_AUTH: {
      const starts = attributes.u32(nl.ATTR_EXTERNAL_AUTH_ACTION) === nl.EXTERNAL_AUTH_START;
      return starts ? { type: 'external-auth', bssid: attributes.address(nl.ATTR_BSSID) } : null;
    }
    case nl.CMD_CONTROL_PORT_FRAME_TX_STATUS:
      return { type: 'eapol-sent' };
    case nl.CMD_PORT_AUTHORIZED:
      return { type: 'port-authorized' };
    case nl.CMD_ROAM:
      return { type: 'roamed' };
    default:
      return null;
  }
}

/** The kernel sends it after `associate` as well as after `connect`. */
function parseConnectResult(attributes: Attributes): MlmeEvent {
  if (attributes.has(nl.ATTR_TIMED_OUT)) {
    const gotPastAuthentication = attributes.u32(nl.ATTR_TIMEOUT_REASON) === nl.TIMEOUT_ASSOC;
    return { type: 'no-answer', step: gotPastAuthentication ? 'association' : 'authentication' };
  }
  const status = attributes.u16(nl.ATTR_STATUS_CODE) ?? StatusCode.unspecified;
  if (status !== StatusCode.success) return { type: 'refused', status };
  const requestElements = attributes.bytes(nl.ATTR_REQ_IE);
  return { type: 'connected', requestElements, isAuthorized: attributes.has(nl.ATTR_PORT_AUTHORIZED) };
}

function withFrame(type: 'frame' | 'unprotected-frame', attributes: Attributes): MlmeEvent | null {
  const frame = parseManagementFrame(attributes.bytes(nl.ATTR_FRAME) ?? Buffer.alloc(0));
  return typeof frame === 'string' ? null : { type, frame };
}
