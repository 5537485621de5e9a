import { readUnsigned, writeInteger } from '../common/byte-order.js';
import { Descriptor } from './descriptor.js';
import { PacketPort } from './packet-port.js';
import { system } from './system.js';

const AF_PACKET = 17;
const ETH_P_ALL = 3;
const SOL_PACKET = 263;
const PACKET_STATISTICS = 6;
const SOCKADDR_LL_BYTES = 20;
/** About a second of a busy channel. */
const RECEIVE_QUEUE_BYTES = 8 << 20;

/** Every frame of one interface, with its link-layer header: radiotap, on a monitor. Needs CAP_NET_RAW. */
export class PacketSocket extends PacketPort {
  private drops = 0;

  /** With `etherType`, only the frames of that protocol. */
  static open(interfaceIndex: number, etherType = ETH_P_ALL): PacketSocket {
    // Protocol 0 receives nothing, so no other interface's frame slips in before the bind.
    return Descriptor.socket(AF_PACKET, 'SOCK_RAW', 0).setUp((socket) => {
      const { SOL_SOCKET, SO_TIMESTAMPNS } = system().constants;
      socket.setOption(SOL_SOCKET, SO_TIMESTAMPNS, 1);
      socket.growReceiveQueue(RECEIVE_QUEUE_BYTES);
      const address = Buffer.alloc(SOCKADDR_LL_BYTES);
      writeInteger(address, 0, 2, AF_PACKET);
      address.writeUInt16BE(etherType, 2);
      writeInteger(address, 4, 4, interfaceIndex);
      system().bind(socket.fd, address);
      return new PacketSocket(socket, 'receivePackets');
    });
  }

  /** Frames that the kernel has dropped since the opening, because they were not read in time. */
  droppedPackets(): number {
    // struct tpacket_stats: packets, drops. Reading resets it.
    const statistics = Buffer.alloc(8);
    system().getOption(this.descriptor.fd, SOL_PACKET, PACKET_STATISTICS, statistics);
    return (this.drops += readUnsigned(statistics, 4, 4));
  }
}
