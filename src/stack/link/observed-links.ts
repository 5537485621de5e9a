import { Sender } from '../rx/sender.js';
import { AddressTable } from './address-table.js';

/** Two for each station, and one for each access point's groups. */
export const MAX_OBSERVED_LINKS = 16_384;
/** Stragglers come under the key before; the rest are for captures with handshakes that failed. */
const KEYS_PER_ID = 4;

/** One direction between two stations, as a bystander hears it. */
export class ObservedLink<State> extends Sender {
  /** It has delivered a packet since the table was last full. */
  active = false;

  constructor(
    readonly transmitter: Buffer,
    readonly receiver: Buffer,
    readonly state: State,
  ) {
    super(KEYS_PER_ID);
  }
}

/** The links of an observer. When they are too many, it forgets those that are the least loss. */
export class ObservedLinks<State> {
  readonly table: AddressTable<ObservedLink<State>>;
  /** The oldest comes first. */
  private links: ObservedLink<State>[] = [];

  constructor(
    hashSeed: number,
    private readonly onForgotten: (link: Sender) => void,
  ) {
    this.table = new AddressTable(MAX_OBSERVED_LINKS, hashSeed);
  }

  add(transmitter: Buffer, receiver: Buffer, state: State): ObservedLink<State> {
    if (this.links.length >= MAX_OBSERVED_LINKS) this.makeRoom();
    const link = new ObservedLink(transmitter, receiver, state);
    this.links.push(link);
    this.table.add(link, transmitter, receiver);
    return link;
  }

  /** A key cannot be learnt again, so links with none go first; then the silent, then the old. */
  private makeRoom(): void {
    const worth = (link: ObservedLink<State>): number => (link.keys.isEmpty ? 0 : 2) + Number(link.active);
    const leastWorth = this.links.toSorted((a, b) => worth(a) - worth(b)).slice(0, MAX_OBSERVED_LINKS / 8);
    for (const link of leastWorth) {
      this.onForgotten(link);
      this.table.delete(link, link.transmitter, link.receiver);
      link.forget();
    }
    this.links = this.links.filter((link) => !link.forgotten);
    for (const link of this.links) link.active = false;
  }
}
