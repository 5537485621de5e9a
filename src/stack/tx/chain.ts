/** The transmit chain: every packet of a live link goes down this list, in the host and then in the card. */
import type { TxDropReason } from '../drops.js';
import type { Link } from '../link/link.js';
import { Work } from '../offload.js';
import { checkPort, divideWork, selectKey } from './admit.js';
import { aggregate, assignSequence, encapsulate, takeManagement } from './encapsulate.js';
import { chooseProtection, fragment } from './fragment.js';
import { classify } from './priority.js';
import { addMichael, buildIv, encrypt, signManagement } from './protect.js';
import type { TxPacket } from './tx-packet.js';

export type TxVerdict = 'continue' | 'consumed' | TxDropReason;
/** `previous` is the last packet of the batch that this stage has let through. */
export type TxStage = (packet: TxPacket, link: Link, previous: TxPacket | undefined) => TxVerdict;
/** A stage that takes all its packets at once, so as to enter the addon once. */
export type TxBatchStage = (packets: readonly TxPacket[]) => void;

/** `work` is 0 for a stage that no card can take over. */
type Step = { readonly work: number } & ({ readonly run: TxStage } | { readonly runAll: TxBatchStage });

export const TX_CHAIN: readonly Step[] = [
  { run: checkPort, work: 0 },
  { run: classify, work: 0 },
  { run: selectKey, work: 0 },
  { run: divideWork, work: 0 },
  { run: signManagement, work: 0 },
  { run: takeManagement, work: 0 },
  { run: aggregate, work: Work.encapsulation },
  { run: encapsulate, work: Work.encapsulation },
  // After the stages that refuse packets: a gap in the numbers would stall the peer's reorder buffer.
  { run: assignSequence, work: Work.encapsulation },
  { run: chooseProtection, work: Work.encapsulation },
  { runAll: addMichael, work: Work.michael },
  { run: fragment, work: Work.fragmentation },
  { run: buildIv, work: Work.ivBuilding },
  { runAll: encrypt, work: Work.encryption },
];

/** Does one side's share of the work on a batch, stage by stage, and returns the packets that are left. */
export function runTransmitChain(
  batch: readonly TxPacket[],
  link: Link,
  side: 'host' | 'card',
): readonly TxPacket[] {
  let packets = batch;
  for (const step of TX_CHAIN) {
    const isOurs = (packet: TxPacket): boolean => ((packet.cardWork & step.work) !== 0) === (side === 'card');
    if ('runAll' in step) {
      step.runAll(packets.filter(isOurs));
      continue;
    }
    const passed: TxPacket[] = [];
    for (const packet of packets) {
      const verdict = isOurs(packet) ? step.run(packet, link, passed.at(-1)) : 'continue';
      if (verdict === 'continue') passed.push(packet);
      else if (verdict !== 'consumed') link.txDrops.count(verdict);
    }
    packets = passed;
  }
  for (const packet of packets) {
    packet.mpdus = packet.drafts.map(({ buffer, start, end }) => buffer.subarray(start, end));
    if (side === 'card') packet.cardWork = 0;
  }
  return packets;
}
