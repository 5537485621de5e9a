/** Divides the work on one frame between the card and the stack. */
import type { Cipher } from './crypto/cipher.js';
import type { CardAbilities } from './data-card.js';

/** The jobs that a card can take over, as bits. Each stage of the chains belongs to one. */
export const Work = {
  encapsulation: 0x01,
  michael: 0x02,
  fragmentation: 0x04,
  ivBuilding: 0x08,
  encryption: 0x10,
  decryption: 0x20,
  reassembly: 0x40,
} as const;
export const ALL_WORK = 0x7f;

/** What decides the division for one frame. */
export interface FrameNeeds {
  readonly cipher: Cipher | undefined;
  /** It is a fragment, or may have to become several. */
  readonly fragmented: boolean;
  readonly management: boolean;
}

/**
 * A frame goes to the card once and does not come back, so the card gets the end of the chain: from the
 * last step backwards, up to the first one that the frame needs and the card cannot do.
 */
export function transmitShare(card: CardAbilities, needs: FrameNeeds, hostEncrypt: boolean): number {
  const { cipher } = needs;
  let share = 0;
  if (cipher) {
    if (hostEncrypt || !card.encryption.includes(cipher.name)) return share;
    share |= Work.encryption;
    if (!card.ivBuilding) return share;
    share |= Work.ivBuilding;
  }
  if (needs.fragmented) {
    if (!card.fragmentation) return share;
    share |= Work.fragmentation;
  }
  if (cipher?.msduCheck) {
    if (!card.michael) return share;
    share |= Work.michael;
  }
  return card.encapsulation && !needs.management ? share | Work.encapsulation : share;
}

/** Likewise, the card gets the beginning of the receive chain, for as far as it can go. */
export function receiveShare(card: CardAbilities, needs: FrameNeeds, hostDecrypt: boolean): number {
  const { cipher } = needs;
  let share = 0;
  if (cipher) {
    if (hostDecrypt || !card.decryption.includes(cipher.name)) return share;
    share |= Work.decryption;
  }
  if (needs.management) return share;
  if (cipher?.msduCheck) {
    if (!card.michael || (needs.fragmented && !card.reassembly)) return share;
    share |= Work.michael;
  }
  if (!card.reassembly) return share;
  return share | Work.reassembly | (card.encapsulation ? Work.encapsulation : 0);
}
