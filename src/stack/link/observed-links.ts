import { addressBytes, type MacAddress } from '../../ieee80211/address.js';
import { HeaderOffset } from '../../ieee80211/mac-header.js';
import type { RxFrame } from '../rx/rx-frame.js';
import { Sender } from '../rx/sender.js';
import { AddressTable, addressKey, type AddressKey } from './address-table.js';

/** Two for each station, and one for each access point's groups. */
export const MAX_OBSERVED_LINKS = 16_384;
/** Stragglers come under the key before; the rest are for captures with handshakes that failed. */
const KEYS_PER_ID = 4;

/** One direction between two stations, as a bystander hears it. */
export class ObservedLink<State> extends Sender {
  /** It has delivered a packet since the table was last full. */
  active = false;

  constructor(
    readonly addresses: AddressKey,
    readonly state: State,
  ) {
    super(KEYS_PER_ID);
  }
}

/** The links of an observer. When they are too many, it forgets those that are the least loss. */
export class ObservedLinks<State> {
  private readonly table: AddressTable<ObservedLink<State>>;
  /** The oldest comes first. */
  private links: ObservedLink<State>[] = [];

  constructor(
    hashSeed: number,
    private readonly onForgotten: (link: Sender) => void,
  ) {
    this.table = new AddressTable(MAX_OBSERVED_LINKS, hashSeed);
  }

  /** The receiver and the transmitter lie side by side in a header. Any group counts as all ones. */
  of({ view, start, toGroup }: RxFrame): ObservedLink<State> | undefined {
    const at = start + HeaderOffset.receiver;
    const middle = view.getInt32(at + 4, true);
    const last = view.getInt32(at + 8, true);
    return toGroup
      ? this.table.get(-1, middle | 0xffff, last)
      : this.table.get(view.getInt32(at, true), middle, last);
  }

  /** Makes the link, if it is new. */
  between(transmitter: MacAddress, receiver: MacAddress, newState: () => State): ObservedLink<State> {
    const addresses = addressKey(addressBytes(receiver), addressBytes(transmitter));
    let link = this.table.get(...addresses);
    if (link) return link;
    if (this.links.length >= MAX_OBSERVED_LINKS) this.makeRoom();
    link = new ObservedLink(addresses, newState());
    this.links.push(link);
    this.table.add(addresses, link);
    return link;
  }

  /** A key cannot be learnt again, so links with none go first; then the silent, then the old. */
  private makeRoom(): void {
    const worth = (link: ObservedLink<State>): number => (link.keys.isEmpty ? 0 : 2) + Number(link.active);
    const leastWorth = this.links.toSorted((a, b) => worth(a) - worth(b)).slice(0, MAX_OBSERVED_LINKS / 8);
    for (const link of leastWorth) {
      this.onForgotten(link);
      this.table.delete(link.addresses);
      link.forget();
    }
    this.links = this.links.filter((link) => !link.forgotten);
    for (const link of this.links) link.active = false;
  }
}
