import { buildAction, parseAction } from '../../ieee80211/action-frame.js';
import { ReasonCode } from '../../ieee80211/codes.js';
import { ManagementSubtype, type ManagementFrame } from '../../ieee80211/management-frame.js';
import type { LinkContext } from './link-context.js';

/** dot11AssociationSAQueryRetryTimeout, and as many tries as fit into its maximum of a second. */
const RETRY_MS = 206;
const TRIES = 5;
/** So that a stream of forged frames cannot keep us asking. */
const PAUSE_MS = 1000;
const ACTION_CODE_BYTES = 2;

/**
 * An access point that has restarted no longer has the key to protect its deauthentications, which
 * makes them look forged. A protected question tells the two apart (IEEE 802.11-2020, 11.13).
 */
export class SaQuery {
  /** When to call `tick`. */
  deadlineMs: number | null = null;
  private transactions: number[] = [];
  private quietUntilMs = 0;

  constructor(private readonly link: LinkContext) {
    const response = buildAction({ is: 'sa-query-response', transaction: 0 });
    link.requests.registerFrames(ManagementSubtype.action, response.subarray(0, ACTION_CODE_BYTES));
  }

  onUnprotectedFrame(frame: ManagementFrame): void {
    const saysWeAreUnknown =
      'reason' in frame &&
      (frame.reason === ReasonCode.notAuthenticated || frame.reason === ReasonCode.notAssociated);
    if (saysWeAreUnknown && this.deadlineMs === null && this.link.clock.nowMs() >= this.quietUntilMs)
      this.ask();
  }

  onFrame(frame: ManagementFrame): void {
    const action =
      frame.type === 'action' && frame.source === this.link.ends.bssid ? parseAction(frame.body) : null;
    if (
      typeof action !== 'object' ||
      action?.is !== 'sa-query-response' ||
      !this.transactions.includes(action.transaction)
    )
      return;
    this.transactions = [];
    this.deadlineMs = null;
    this.quietUntilMs = this.link.clock.nowMs() + PAUSE_MS;
  }

  /** False if the access point has indeed forgotten us. */
  tick(): boolean {
    if (this.deadlineMs === null || this.link.clock.nowMs() < this.deadlineMs) return true;
    if (this.transactions.length === TRIES) return false;
    this.ask();
    return true;
  }

  private ask(): void {
    const { requests, random, clock } = this.link;
    const transaction = random.bytes(2).readUInt16LE();
    this.transactions.push(transaction);
    this.deadlineMs = clock.nowMs() + RETRY_MS;
    requests.sendFrame({ type: 'action', body: buildAction({ is: 'sa-query-request', transaction }) });
  }
}
