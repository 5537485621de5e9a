import { readFileSync } from 'node:fs';
import { readUnsigned, writeInteger } from '../common/byte-order.js';
import { IwkitError } from '../common/errors.js';
import { orNull } from '../common/or-null.js';
import type { MacAddress } from '../ieee80211/address.js';
import { isInterfaceName } from '../native/interface-request.js';
import { hasErrno } from '../native/system.js';
import { attr, Attributes, encodeAttributes, type AttributeList } from './netlink/attributes.js';
import type { NetlinkMessage } from './netlink/message.js';
import { NetlinkSocket, type Listener, type NetlinkRequest } from './netlink/socket.js';
import { NETLINK_ROUTE, openKernelTransport } from './netlink/transport.js';
import type { InterfaceId } from './nl80211/interface.js';

const RTM_NEWLINK = 16;
const RTM_DELLINK = 17;
const RTM_GETLINK = 18;
const RTM_SETLINK = 19;
const RTNLGRP_LINK = 1;

const IFLA_ADDRESS = 1;
const IFLA_IFNAME = 3;
const IFLA_MTU = 4;
const IFLA_WIRELESS = 11;
const IFLA_CARRIER_UP_COUNT = 47;
const IFF_UP = 1;
const IFF_LOWER_UP = 0x1_0000;
const AF_UNSPEC = 0;

/** `struct ifinfomsg` */
const INFO = { family: 0, hardwareType: 2, index: 4, flags: 8, change: 12, bytes: 16 } as const;

/** A network interface of any kind, as rtnetlink describes it. */
export interface Link extends InterfaceId {
  readonly up: boolean;
  readonly address: MacAddress | null;
  /** ARPHRD_*: 1 is Ethernet, 803 is 802.11 under radiotap. */
  readonly hardwareType: number;
  /** How often it has had a carrier and lost it: on a station, the associations that have ended. */
  readonly carrierLosses: number;
}

export interface LinkEvent extends Link {
  /** It was deleted, or moved to another namespace. */
  readonly removed: boolean;
  /** The event stream of Wireless Extensions. */
  readonly wireless: Buffer | null;
}

/** The network interfaces of this namespace, through an rtnetlink socket of its own. */
export class Links {
  private readonly socket: NetlinkSocket;

  constructor(openTransport = openKernelTransport) {
    this.socket = new NetlinkSocket(openTransport(NETLINK_ROUTE));
  }

  /** By name or index; null if there is none. */
  find(which: string | number): Link | null {
    if (typeof which === 'string' && !isInterfaceName(which)) return null;
    const request =
      typeof which === 'string'
        ? this.encode(RTM_GETLINK, `find ${which}`, 0, [attr.string(IFLA_IFNAME, which)])
        : this.encode(RTM_GETLINK, `find interface ${which}`, which);
    try {
      const [reply] = this.socket.request(request);
      return reply ? this.parse(reply) : null;
    } catch (error) {
      if (hasErrno(error, 'ENODEV')) return null;
      throw error;
    }
  }

  setUp({ index, name }: InterfaceId, up: boolean): void {
    const request = this.encode(RTM_SETLINK, `bring ${name} ${up ? 'up' : 'down'}`, index);
    writeInteger(request.payload, INFO.flags, 4, up ? IFF_UP : 0, this.socket.order);
    writeInteger(request.payload, INFO.change, 4, IFF_UP, this.socket.order);
    this.socket.request(request);
  }

  setAddress({ index, name }: InterfaceId, address: MacAddress): void {
    const attributes = [attr.address(IFLA_ADDRESS, address)];
    this.socket.request(this.encode(RTM_SETLINK, `change the address of ${name}`, index, attributes));
  }

  setMtu({ index, name }: InterfaceId, bytes: number): void {
    this.socket.request(
      this.encode(RTM_SETLINK, `change the MTU of ${name}`, index, [attr.u32(IFLA_MTU, bytes)]),
    );
  }

  /** Every change of any interface, until `close`. */
  listen(listener: Listener<LinkEvent>): void {
    this.socket.listen([RTNLGRP_LINK], {
      onEvent: (message) => {
        const event = this.parse(message);
        if (event) listener.onEvent(event);
      },
      onOverrun: () => listener.onOverrun(),
    });
  }

  close(): void {
    this.socket.close();
  }

  private encode(
    type: number,
    action: string,
    index: number,
    attributes: AttributeList = [],
  ): NetlinkRequest {
    const info = Buffer.alloc(INFO.bytes);
    writeInteger(info, INFO.index, 4, index, this.socket.order);
    return { type, action, payload: Buffer.concat([info, encodeAttributes(attributes, this.socket.order)]) };
  }

  private parse({ type, payload }: NetlinkMessage): LinkEvent | null {
    const { order } = this.socket;
    if (payload.length < INFO.bytes || (type !== RTM_NEWLINK && type !== RTM_DELLINK)) return null;
    // A bridge announces the coming and going of its ports with the same messages, under its own family.
    if (payload[INFO.family] !== AF_UNSPEC) return null;
    const attributes = new Attributes(payload.subarray(INFO.bytes), order);
    const flags = readUnsigned(payload, INFO.flags, 4, order);
    return {
      index: readUnsigned(payload, INFO.index, 4, order),
      name: attributes.string(IFLA_IFNAME) ?? '',
      up: (flags & IFF_UP) !== 0,
      address: attributes.address(IFLA_ADDRESS),
      hardwareType: readUnsigned(payload, INFO.hardwareType, 2, order),
      // The kernel's own count of losses also has the one with which a driver starts.
      carrierLosses: (attributes.u32(IFLA_CARRIER_UP_COUNT) ?? 0) - (flags & IFF_LOWER_UP ? 1 : 0),
      removed: type === RTM_DELLINK,
      wireless: attributes.bytes(IFLA_WIRELESS),
    };
  }
}

export function interfaceGone({ name }: InterfaceId): IwkitError {
  return new IwkitError('device-gone', `The interface ${name} has gone.`);
}

/** Every network interface, in the order of /proc/net/dev, which is the order of the classic commands. */
export function linkNames(): string[] {
  const table = orNull(() => readFileSync('/proc/net/dev', 'utf8')) ?? '';
  return [...table.matchAll(/^ *([^\s:]+):/gm)].flatMap(([, name]) => name ?? []);
}
