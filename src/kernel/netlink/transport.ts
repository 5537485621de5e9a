import { HOST_ORDER, writeInteger, type ByteOrder } from '../../common/byte-order.js';
import { Descriptor } from '../../native/descriptor.js';
import { hasErrno, system } from '../../native/system.js';

export const NETLINK_ROUTE = 0;
export const NETLINK_GENERIC = 16;

const AF_NETLINK = 16;
const SOCKADDR_NL_BYTES = 12;
const SOL_NETLINK = 270;
const NETLINK_ADD_MEMBERSHIP = 1;
const NETLINK_EXT_ACK = 11;
/** The kernel fills the datagrams of a dump up to 32 KiB, and no attribute exceeds 64. */
const MAX_DATAGRAM_BYTES = 128 << 10;
const EVENT_QUEUE_BYTES = 1 << 20;

/** Datagrams to and from the kernel. Tests put a recording in its place. */
export interface NetlinkTransport {
  readonly order: ByteOrder;
  send(datagram: Buffer): void;
  /** Null if nothing waits; `overrun` if something was lost for lack of room. */
  receive(): Buffer | 'overrun' | null;
  subscribe(group: number): void;
  /** Keeps the process alive until `close`. */
  watch(onReadable: () => void): void;
  close(): void;
}

export type OpenTransport = (protocol: number) => NetlinkTransport;

/** Every socket reads into this, and copies out what it got. */
let landing: Buffer | undefined;

export const openKernelTransport: OpenTransport = (protocol) =>
  Descriptor.socket(AF_NETLINK, 'SOCK_RAW', protocol).setUp((socket) => {
    const address = Buffer.alloc(SOCKADDR_NL_BYTES);
    writeInteger(address, 0, 2, AF_NETLINK);
    system().bind(socket.fd, address);
    askForExplanations(socket);
    return {
      order: HOST_ORDER,
      send: (datagram) => system().send(socket.fd, datagram),
      receive: () => receive(socket),
      subscribe: (group) => socket.setOption(SOL_NETLINK, NETLINK_ADD_MEMBERSHIP, group),
      watch(onReadable) {
        socket.growReceiveQueue(EVENT_QUEUE_BYTES);
        socket.watch(onReadable);
      },
      close: () => socket.close(),
    };
  });

function askForExplanations(socket: Descriptor): void {
  try {
    socket.setOption(SOL_NETLINK, NETLINK_EXT_ACK, 1);
  } catch (error) {
    // Linux has had them since 4.12.
    if (!hasErrno(error, 'ENOPROTOOPT')) throw error;
  }
}

function receive(socket: Descriptor): Buffer | 'overrun' | null {
  landing ??= Buffer.allocUnsafeSlow(MAX_DATAGRAM_BYTES);
  try {
    const length = system().receive(socket.fd, landing);
    if (length === null) return null;
    return length > landing.length ? 'overrun' : Buffer.from(landing.subarray(0, length));
  } catch (error) {
    if (hasErrno(error, 'ENOBUFS')) return 'overrun';
    throw error;
  }
}
