import { TID_COUNT } from '../../ieee80211/mac-header.js';
import { KeyRing } from '../crypto/key-ring.js';
import type { NumberWindow } from '../crypto/replay.js';
import type { PartialMsdu } from './fragment-cache.js';

/** Sequence numbers run apart in each TID, and then in these two (IEEE 802.11-2020, table 10-6). */
export const Stream = { plainData: TID_COUNT, management: TID_COUNT + 1 } as const;

/** What the receive chain remembers about the frames of one transmitter to one receiver. */
export class Sender {
  readonly keys: KeyRing;
  /** By stream: the Sequence Control of the last frame. */
  readonly lastSequence: (number | undefined)[] = [];
  /** By stream, for an observer: the sequence numbers of frames that carry no packet number. */
  readonly recentSequences: (NumberWindow | undefined)[] = [];
  /** The oldest comes first. */
  readonly partials: PartialMsdu[] = [];
  /** It has left its table; a frame that was matched with it must be looked up again. */
  forgotten = false;

  constructor(keysPerId: number) {
    this.keys = new KeyRing(keysPerId);
  }

  inheritManagementSequence(earlier: Sender): void {
    this.lastSequence[Stream.management] = earlier.lastSequence[Stream.management];
  }

  forget(): void {
    this.forgotten = true;
    this.keys.remove();
  }
}
