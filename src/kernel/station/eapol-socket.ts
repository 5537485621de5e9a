import { addressBytes, readAddress, type MacAddress } from '../../ieee80211/address.js';
import { ETHERNET_HEADER_LENGTH, EtherType, EthernetOffset } from '../../ieee80211/ethernet.js';
import { PacketBatch } from '../../native/packet-batch.js';
import { PacketSocket } from '../../native/packet-socket.js';
import type { LinkEnds } from './requests.js';

export interface EapolSocket {
  send(frame: Buffer): void;
  close(): void;
}

export type OpenEapolSocket = (
  ends: LinkEnds,
  onFrame: (source: MacAddress, frame: Buffer) => void,
) => EapolSocket;

const SLOT_BYTES = 2048;

/** EAPOL as Ethernet frames on the interface itself, for drivers that have no control port. */
export const openEapolSocket: OpenEapolSocket = ({ iface, address, bssid }, onFrame) => {
  const header = Buffer.concat([addressBytes(bssid), addressBytes(address)], ETHERNET_HEADER_LENGTH);
  header.writeUInt16BE(EtherType.eapol, EthernetOffset.type);
  const socket = PacketSocket.open(iface.index, EtherType.eapol);
  const onPackets = (batch: PacketBatch): void => {
    for (let index = 0; index < batch.count; index++) {
      const packet = batch.packet(index);
      if (packet.length > ETHERNET_HEADER_LENGTH)
        onFrame(
          readAddress(packet, EthernetOffset.source),
          Buffer.from(packet.subarray(ETHERNET_HEADER_LENGTH)),
        );
    }
  };
  // An interface that goes down or away ends the link through nl80211 too.
  socket.listen({ onPackets, onError: () => undefined }, new PacketBatch(SLOT_BYTES));
  return {
    send: (frame) => void socket.write([Buffer.concat([header, frame])]),
    close: () => socket.close(),
  };
};
