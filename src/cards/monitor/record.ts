/** What is written down before a card is borrowed, so that it can be given back even after a crash. */
import type { Kernel } from '../../kernel/kernel.js';
import { listInterfaces, type WirelessInterface } from '../../kernel/nl80211/interface.js';
import { recall, remember, type RecordKind } from '../../kernel/remembered/files.js';

export interface Loan {
  /** Of the soft interface that runs on the card. */
  readonly name: string;
  readonly wasUp: boolean;
}

export const LOAN: RecordKind<Loan | null> = {
  name: 'attached',
  secret: false,
  empty: null,
  encode: (loan) => loan,
  decode(json) {
    if (json === null) return null;
    const { name, wasUp } = json as Partial<Record<keyof Loan, unknown>>;
    if (typeof name !== 'string' || typeof wasUp !== 'boolean') throw new TypeError('Not a loan.');
    return { name, wasUp };
  },
};

/** The card that is noted as running `name`. */
export function findLender({ nl80211 }: Kernel, name: string): WirelessInterface | undefined {
  return listInterfaces(nl80211).find((iface) => recall(LOAN, iface)?.name === name);
}

/** Puts the interface back as it was found. The monitors must be gone. Only within `whileLocked`. */
export function endLoan({ links }: Kernel, iface: WirelessInterface): void {
  if (recall(LOAN, iface)?.wasUp) links.setUp(iface, true);
  remember(LOAN, iface, null);
}
