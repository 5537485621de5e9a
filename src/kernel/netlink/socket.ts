import type { ByteOrder } from '../../common/byte-order.js';
import { IwkitError } from '../../common/errors.js';
import { system } from '../../native/system.js';
import { NetlinkError } from './error.js';
import {
  encodeMessage,
  NLM_F_ACK,
  NLM_F_DUMP,
  NLM_F_DUMP_INTR,
  NLM_F_REQUEST,
  NLMSG_DONE,
  NLMSG_ERROR,
  parseMessages,
  parseVerdict,
  type NetlinkMessage,
} from './message.js';
import type { NetlinkTransport } from './transport.js';

const MAX_DUMP_TRIES = 8;
/** How many datagrams one turn of the event loop takes, so that a flood cannot starve the rest. */
const DATAGRAMS_PER_TURN = 256;

export interface NetlinkRequest {
  readonly type: number;
  readonly payload: Buffer;
  /** For errors: what is being asked, as it would follow "Cannot". */
  readonly action: string;
}

export interface Listener<Event> {
  onEvent(event: Event): void;
  /** Events were lost: whatever the listener believes about the kernel's state, it must read again. */
  onOverrun(): void;
}

/**
 * Requests are synchronous, as they are in the kernel: it handles one inside `send`, and makes each
 * part of a dump inside `recv`. So there is never anything to wait for, and no request can hang.
 */
export class NetlinkSocket {
  private sequence = 0;
  private listener: Listener<NetlinkMessage> | undefined;
  /** Events in order of arrival. Those that come amid a reply wait here until the request has returned. */
  private readonly events: (NetlinkMessage | 'overrun')[] = [];

  constructor(private readonly transport: NetlinkTransport) {}

  get order(): ByteOrder {
    return this.transport.order;
  }

  /** The replies that came before the acknowledgement. */
  request(request: NetlinkRequest): NetlinkMessage[] {
    return this.exchange(request, NLM_F_ACK).replies;
  }

  /**
   * A dump during which the list changed may skip or repeat entries, so it is made again. A list that
   * never holds still (the scan results of a crowded place) is taken as it is in the end.
   */
  dump(request: NetlinkRequest): NetlinkMessage[] {
    for (let tries = 1; ; tries++) {
      const { replies, interrupted } = this.exchange(request, NLM_F_DUMP);
      if (!interrupted || tries === MAX_DUMP_TRIES) return replies;
    }
  }

  /** Delivers the groups' events and those sent to this socket alone, and keeps the process alive until `close`. */
  listen(groups: readonly number[], listener: Listener<NetlinkMessage>): void {
    this.listener = listener;
    this.transport.watch(() => {
      this.collectEvents();
      this.deliverEvents();
    });
    for (const group of groups) this.transport.subscribe(group);
  }

  close(): void {
    this.listener = undefined;
    this.transport.close();
  }

  private exchange(
    { type, payload, action }: NetlinkRequest,
    flags: number,
  ): { replies: NetlinkMessage[]; interrupted: boolean } {
    // A full queue would have no room for the reply.
    if (this.listener) this.collectEvents(Infinity);
    const sequence = (this.sequence = (this.sequence % 0xffff_ffff) + 1);
    this.transport.send(encodeMessage({ type, flags: flags | NLM_F_REQUEST, sequence, payload }, this.order));

    const replies: NetlinkMessage[] = [];
    let interrupted = false;
    try {
      for (let messages = this.receive(); messages; messages = this.receive()) {
        for (const message of messages) {
          if (message.sequence !== sequence) {
            this.keepEvent(message);
            continue;
          }
          interrupted ||= (message.flags & NLM_F_DUMP_INTR) !== 0;
          if (message.type === NLMSG_ERROR || message.type === NLMSG_DONE) {
            this.checkVerdict(message, action);
            return { replies, interrupted };
          }
          replies.push(message);
        }
      }
    } finally {
      if (this.events.length > 0) setImmediate(() => this.deliverEvents());
    }
    throw incompleteReply(action);
  }

  private checkVerdict(message: NetlinkMessage, action: string): void {
    const verdict = parseVerdict(message, this.order);
    if (!verdict) throw incompleteReply(action);
    if (verdict.errno === 0) return;
    throw new NetlinkError(action, system().errnoName(verdict.errno | 0), verdict.explanation);
  }

  private receive(): NetlinkMessage[] | null {
    const datagram = this.transport.receive();
    if (datagram !== 'overrun') return datagram && parseMessages(datagram, this.order);
    this.keepEvent(datagram);
    return [];
  }

  private keepEvent(event: NetlinkMessage | 'overrun'): void {
    if (this.listener) this.events.push(event);
  }

  private collectEvents(limit = DATAGRAMS_PER_TURN): void {
    for (let count = 0; count < limit; count++) {
      const messages = this.receive();
      if (!messages) return;
      this.events.push(...messages);
    }
  }

  private deliverEvents(): void {
    for (let event = this.events.shift(); event; event = this.events.shift()) {
      if (event === 'overrun') this.listener?.onOverrun();
      else this.listener?.onEvent(event);
    }
  }
}

function incompleteReply(action: string): IwkitError {
  return new IwkitError('bad-reply', `Cannot ${action}: the kernel's reply is incomplete.`);
}
