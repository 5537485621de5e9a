import { ADDRESS_LENGTH, addressBytes, readAddress, type MacAddress } from '../../ieee80211/address.js';
import { PacketBatch } from '../../native/packet-batch.js';
import { PacketSocket } from '../../native/packet-socket.js';
import { ETHERTYPE_EAPOL, type LinkEnds } from './requests.js';

export interface EapolSocket {
  send(frame: Buffer): void;
  close(): void;
}

export type OpenEapolSocket = (
  ends: LinkEnds,
  onFrame: (source: MacAddress, frame: Buffer) => void,
) => EapolSocket;

const HEADER_BYTES = 2 * ADDRESS_LENGTH + 2;
const SLOT_BYTES = 2048;

/** EAPOL as Ethernet frames on the interface itself, for drivers that have no control port. */
export const openEapolSocket: OpenEapolSocket = ({ iface, address, bssid }, onFrame) => {
  const header = Buffer.concat([addressBytes(bssid), addressBytes(address)], HEADER_BYTES);
  header.writeUInt16BE(ETHERTYPE_EAPOL, 2 * ADDRESS_LENGTH);
  const socket = PacketSocket.open(iface.index, ETHERTYPE_EAPOL);
  const onPackets = (batch: PacketBatch): void => {
    for (let index = 0; index < batch.count; index++) {
      const packet = batch.packet(index);
      if (packet.length > HEADER_BYTES)
        onFrame(readAddress(packet, ADDRESS_LENGTH), Buffer.from(packet.subarray(HEADER_BYTES)));
    }
  };
  // An interface that goes down or away ends the link through nl80211 too.
  socket.listen({ onPackets, onError: () => undefined }, new PacketBatch(SLOT_BYTES));
  return {
    send: (frame) => void socket.write([Buffer.concat([header, frame])]),
    close: () => socket.close(),
  };
};
