/** The receive chain: every frame of a live link, a virtual card's hardware or a capture goes down this list. */
import { ALL_WORK, Work } from '../offload.js';
import { admitAggregate, checkSubframe, splitAggregate } from './aggregate.js';
import { acceptCardsDecryption, decrypt } from './decrypt.js';
import { convertToEthernet, deliverManagement, deliverPacket, handToHost } from './deliver.js';
import { dropDuplicate, dropLateDuplicate, rememberSequence } from './duplicates.js';
import { filterAddresses } from './filter.js';
import { checkHeader, findSender, handToMonitor, handleControl, measureSignal } from './intake.js';
import { checkMichael, checkReplay, enforceCountermeasures } from './integrity.js';
import type { LinkReceiver } from './link-receiver.js';
import { checkManagementProtection } from './management-protection.js';
import { enforcePort } from './port.js';
import { reassemble } from './reassemble.js';
import type { RxStage, RxStep } from './receiver.js';
import { reorder } from './reorder.js';
import { Trait } from './rx-frame.js';

/**
 * A stage runs where its `work` is done; with `unless`, it stands in for work that is done elsewhere. With
 * `on`, it is only for frames that have that trait.
 */
type Step = { readonly work: number; readonly unless?: number; readonly on?: number } & (
  | { readonly run: RxStage; readonly only?: 'observer' }
  | { readonly run: RxStage<LinkReceiver>; readonly only: 'link' | 'host' | 'card' }
);

export const RX_CHAIN: readonly Step[] = [
  { run: handToMonitor, work: ALL_WORK, only: 'host' },
  { run: handleControl, on: Trait.irregular, work: ALL_WORK, only: 'host' },
  { run: checkHeader, on: Trait.irregular, work: ALL_WORK },
  // Before the filter, since a watched station counts whoever it talks to.
  { run: measureSignal, work: Work.encapsulation, only: 'link' },
  { run: filterAddresses, work: ALL_WORK, only: 'link' },
  { run: findSender, work: ALL_WORK },
  { run: dropDuplicate, on: Trait.retry, work: Work.reassembly },
  // Before the replay check, which needs frames in the order in which they were sent.
  { run: reorder, work: Work.reassembly, only: 'link' },
  { run: decrypt, work: Work.decryption },
  { run: acceptCardsDecryption, work: ALL_WORK, unless: Work.decryption, only: 'host' },
  // After decryption, or a damaged frame would make a duplicate of its own retry.
  { run: rememberSequence, work: Work.reassembly },
  { run: dropLateDuplicate, on: Trait.unnumbered, work: Work.reassembly, only: 'observer' },
  { run: enforceCountermeasures, on: Trait.michael, work: Work.reassembly, only: 'link' },
  { run: checkReplay, work: Work.reassembly },
  { run: reassemble, on: Trait.fragment, work: Work.reassembly },
  // After the replay check, or replaying a frame with another priority would start the countermeasures.
  { run: checkMichael, on: Trait.michael, work: Work.michael },
  { run: checkManagementProtection, on: Trait.management, work: Work.encapsulation, only: 'link' },
  { run: deliverManagement, on: Trait.management, work: Work.encapsulation },
  { run: admitAggregate, on: Trait.aggregate, work: Work.encapsulation, only: 'link' },
  // The stages after this one run for each subframe.
  { run: splitAggregate, on: Trait.aggregate, work: Work.encapsulation },
  { run: convertToEthernet, work: Work.encapsulation },
  { run: checkSubframe, on: Trait.aggregate, work: Work.encapsulation, only: 'link' },
  { run: enforcePort, work: Work.encapsulation, only: 'link' },
  { run: deliverPacket, work: Work.encapsulation },
  { run: handToHost, work: 0, only: 'card' },
];

/** The stages for one side of a live link: its host, or its card's hardware. */
export function linkChain(side: 'host' | 'card', work: number): RxStep<LinkReceiver>[] {
  const applies = (step: Step): boolean =>
    (step.only === undefined || step.only === 'link' || step.only === side) &&
    (step.work === 0 || (step.work & work) !== 0) &&
    ((step.unless ?? 0) & work) === 0;
  return RX_CHAIN.filter(applies).map(({ run, on = Trait.any }) => ({ run, on }));
}

/** An observer has no card to help it, and no address, port or agreements of its own. */
export const OBSERVER_CHAIN: readonly RxStep[] = RX_CHAIN.flatMap((step) =>
  step.only === undefined || step.only === 'observer' ? [{ run: step.run, on: step.on ?? Trait.any }] : [],
);
