import type { RxFrame } from './rx-frame.js';
import type { Sender } from './sender.js';

export const FRAGMENT_TIMEOUT_MS = 2000;
const MAX_PARTIALS_PER_SENDER = 4;
/** However many senders there are. */
export const MAX_PARTIALS = 512;

/** An MSDU of which the first fragments have come. */
export interface PartialMsdu {
  readonly sender: Sender;
  /** The headers of the first fragment, with its key and its time. */
  readonly first: RxFrame;
  readonly payloads: Buffer[];
  length: number;
  lastPacketNumber: number;
}

/** Keeps partial MSDUs with their senders, and bounds their number. */
export class FragmentCache {
  /** The oldest comes first. */
  private readonly all = new Set<PartialMsdu>();

  /** `onAbandoned` hears of each MSDU that will never be whole. */
  constructor(private readonly onAbandoned: (first: RxFrame) => void) {}

  add(partial: PartialMsdu): void {
    const { partials } = partial.sender;
    if (partials.length >= MAX_PARTIALS_PER_SENDER) this.giveUp(partials[0]!);
    const [oldest] = this.all;
    if (oldest && this.all.size >= MAX_PARTIALS) this.giveUp(oldest);
    partials.push(partial);
    this.all.add(partial);
  }

  remove(partial: PartialMsdu): void {
    const { partials } = partial.sender;
    if (this.all.delete(partial)) partials.splice(partials.indexOf(partial), 1);
  }

  giveUp(partial: PartialMsdu): void {
    this.remove(partial);
    this.onAbandoned(partial.first);
  }

  /** Gives up all that one sender has begun, or all that anyone has. */
  abandon(sender?: Sender): void {
    for (const partial of [...(sender?.partials ?? this.all)]) this.giveUp(partial);
  }
}
