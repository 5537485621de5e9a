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

type Side = 'host' | 'card';

/** Does one side's share of the work on a batch, stage by stage, and returns the packets that are left. */
export function runTransmitChain(batch: readonly TxPacket[], link: Link, side: Side): TxPacket[] {
  const packets = batch.slice();
  for (const step of TX_CHAIN) {
    if ('run' in step) runStage(step.run, step.work, packets, link, side);
    else step.runAll(packets.filter((packet) => sideOf(step.work, packet) === side));
  }
  for (const packet of packets) {
    packet.mpdus = packet.drafts.map(({ buffer, start, end }) => buffer.subarray(start, end));
    if (side === 'card') packet.cardWork = 0;
  }
  return packets;
}

function sideOf(work: number, { cardWork }: TxPacket): Side {
  return cardWork & work ? 'card' : 'host';
}

/** Takes out of `packets` those that the stage drops or consumes. */
function runStage(stage: TxStage, work: number, packets: TxPacket[], link: Link, side: Side): void {
  let previous: TxPacket | undefined;
  let passed = 0;
  for (const packet of packets) {
    const verdict = sideOf(work, packet) === side ? stage(packet, link, previous) : 'continue';
    if (verdict === 'continue') packets[passed++] = previous = packet;
    else if (verdict !== 'consumed') link.txDrops.count(verdict);
  }
  if (passed < packets.length) packets.length = passed;
}
