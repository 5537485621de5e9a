import type { MacAddress } from '../ieee80211/address.js';
import type { Key } from './crypto/key.js';
import { DATA_CIPHERS } from './crypto/registry.js';
import type { TxPacket } from './tx/tx-packet.js';

/** What a card's hardware does. The stack does the rest. */
export interface CardAbilities {
  /** It takes and gives Ethernet frames: headers, sequence numbers, A-MSDUs and the port are its work. */
  readonly encapsulation: boolean;
  readonly fragmentation: boolean;
  /** With the checks that must come before it: duplicates, block-ack reordering and replays. */
  readonly reassembly: boolean;
  /** The names of the ciphers. */
  readonly encryption: readonly string[];
  readonly decryption: readonly string[];
  /** TKIP's check over a whole MSDU, in both directions. */
  readonly michael: boolean;
  /** It numbers the frames that it encrypts, and writes their security headers. */
  readonly ivBuilding: boolean;
  /** It scans, authenticates and associates by itself. */
  readonly mlme: boolean;
}

/** A bare radio. */
export const SOFT_MAC: CardAbilities = {
  encapsulation: false,
  fragmentation: false,
  reassembly: false,
  encryption: [],
  decryption: [],
  michael: false,
  ivBuilding: false,
  mlme: false,
};

const EVERY_CIPHER = DATA_CIPHERS.map(({ name }) => name);

/** A radio with a cipher engine. */
export const HALF_MAC: CardAbilities = {
  ...SOFT_MAC,
  encryption: EVERY_CIPHER,
  decryption: EVERY_CIPHER,
  michael: true,
  ivBuilding: true,
};

/** A card that looks like Ethernet. */
export const FULL_MAC: CardAbilities = {
  ...HALF_MAC,
  encapsulation: true,
  fragmentation: true,
  reassembly: true,
  mlme: true,
};

/** The side of a card that carries frames. It hands what it hears to `DataPath.receive`. */
export interface DataCard {
  readonly abilities: CardAbilities;
  /**
   * Takes packets, in order. The card does each one's `cardWork` before it returns; queues, rates, the
   * Duration field, acknowledgements, retries and the FCS are always its own.
   */
  transmit(packets: readonly TxPacket[]): void;
}

/** A frame without its FCS, as a card hands it up. The stack never writes to it, nor keeps it. */
export interface ReceivedFrame {
  readonly bytes: Buffer;
  readonly signalDbm?: number | null;
  readonly noiseDbm?: number | null;
  /** Comes back as `RxFrame.tag`. */
  readonly tag?: number;
  /**
   * The `Work` that the card has done. A decrypted frame keeps its Protected bit and its security header,
   * and has lost the trailers that were checked. After `encapsulation`, `bytes` is an Ethernet frame.
   */
  readonly done?: number;
  /** The key that the card decrypted with. Without it, the stack takes the frame's key ID at its word. */
  readonly key?: Key | null;
  /** With an Ethernet frame: the peer that it came from. */
  readonly transmitter?: MacAddress;
}
