import { attr, Attributes, encodeAttributes, type AttributeList } from './attributes.js';
import type { NetlinkMessage } from './message.js';
import type { Listener, NetlinkRequest, NetlinkSocket } from './socket.js';

const GENL_ID_CTRL = 16;
const CTRL_CMD_GETFAMILY = 3;
const CTRL_ATTR_FAMILY_ID = 1;
const CTRL_ATTR_FAMILY_NAME = 2;
const CTRL_ATTR_MCAST_GROUPS = 7;
const CTRL_ATTR_MCAST_GRP_NAME = 1;
const CTRL_ATTR_MCAST_GRP_ID = 2;

/** `struct genlmsghdr`: command, version, two reserved bytes. */
const HEADER_BYTES = 4;
const VERSION = 1;

export interface GenericEvent {
  readonly command: number;
  readonly attributes: Attributes;
}

/** One family of generic netlink, on a socket of its own. `action` completes "Cannot …" in an error. */
export class GenericFamily<Group extends string> {
  private readonly id: number;
  private readonly groups: readonly Attributes[];

  /** Asks the kernel for the family's number; ENOENT if it has no such family. */
  constructor(
    private readonly socket: NetlinkSocket,
    private readonly name: string,
  ) {
    const query = [attr.string(CTRL_ATTR_FAMILY_NAME, name)];
    const [reply] = socket.request(this.encode(GENL_ID_CTRL, CTRL_CMD_GETFAMILY, query, `find ${name}`));
    const family = this.attributesOf(reply);
    this.id = family.u16(CTRL_ATTR_FAMILY_ID) ?? 0;
    this.groups = family.list(CTRL_ATTR_MCAST_GROUPS);
  }

  /** The reply, which is empty if the kernel only acknowledges. A refusal throws a NetlinkError. */
  request(command: number, attributes: AttributeList, action?: string): Attributes {
    return this.attributesOf(this.socket.request(this.encode(this.id, command, attributes, action))[0]);
  }

  dump(command: number, attributes: AttributeList, action?: string): Attributes[] {
    const replies = this.socket.dump(this.encode(this.id, command, attributes, action));
    return replies.map((reply) => this.attributesOf(reply));
  }

  /** Events of these groups and those meant for this socket alone, in the kernel's order, until `close`. */
  listen(groups: readonly Group[], listener: Listener<GenericEvent>): void {
    const ids = this.groups
      .filter((group) => groups.includes(group.string(CTRL_ATTR_MCAST_GRP_NAME) as Group))
      .flatMap((group) => group.u32(CTRL_ATTR_MCAST_GRP_ID) ?? []);
    this.socket.listen(ids, {
      onEvent: (message) => {
        const [command] = message.payload;
        if (message.type !== this.id || command === undefined) return;
        listener.onEvent({ command, attributes: this.attributesOf(message) });
      },
      onOverrun: () => listener.onOverrun(),
    });
  }

  close(): void {
    this.socket.close();
  }

  private encode(
    type: number,
    command: number,
    attributes: AttributeList,
    action = `run ${this.name} command ${command}`,
  ): NetlinkRequest {
    const header = Buffer.of(command, VERSION, 0, 0);
    return {
      type,
      action,
      payload: Buffer.concat([header, encodeAttributes(attributes, this.socket.order)]),
    };
  }

  private attributesOf(message: NetlinkMessage | undefined): Attributes {
    return new Attributes(message?.payload.subarray(HEADER_BYTES) ?? Buffer.alloc(0), this.socket.order);
  }
}
