import type { WorkSplit, Worker } from '../../model/link.js';
import { Work, receiveShare, transmitShare } from '../offload.js';
import type { Link } from './link.js';

/** Asks the same two functions that divide each frame, about a data frame under the link's cipher. */
export function describeWork({ abilities, settings, keys, peers }: Link): Omit<WorkSplit, 'handshake'> {
  const pairwise = peers.all().find((peer) => !peer.keys.isEmpty)?.keys;
  const cipher = (pairwise ?? keys.group).keys[0]?.cipher;
  const sending = (fragmented: boolean): number =>
    transmitShare(abilities, { cipher, fragmented, management: false }, settings.hostEncrypt);
  const receiving = receiveShare(
    abilities,
    { cipher, fragmented: true, management: false },
    settings.hostDecrypt,
  );
  const worker = (onCard: number | boolean): Worker => (onCard ? 'card' : 'software');
  return {
    mlme: worker(abilities.mlme),
    encapsulation: worker(sending(settings.fragmentThreshold !== null) & Work.encapsulation),
    fragmentation: worker(sending(true) & Work.fragmentation),
    reassembly: worker(receiving & Work.reassembly),
    encryption: cipher ? worker(sending(false) & Work.encryption) : null,
    decryption: cipher ? worker(receiving & Work.decryption) : null,
  };
}
