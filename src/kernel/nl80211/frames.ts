import { attr } from '../netlink/attributes.js';
import * as nl from './constants.generated.js';
import { on, type InterfaceId } from './interface.js';
import type { Nl80211 } from './socket.js';

const SUBTYPE_SHIFT = 4;

/** Asks for the management frames of a subtype whose body starts so, for as long as the socket is open. */
export function registerFrames(nl80211: Nl80211, id: InterfaceId, subtype: number, start: Buffer): void {
  const match = [
    attr.u16(nl.ATTR_FRAME_TYPE, subtype << SUBTYPE_SHIFT),
    attr.bytes(nl.ATTR_FRAME_MATCH, start),
  ];
  nl80211.request(nl.CMD_REGISTER_FRAME, [on(id), ...match], `listen for management frames on ${id.name}`);
}
