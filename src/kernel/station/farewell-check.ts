import { buildAction, parseAction, type Action } from '../../ieee80211/action-frame.js';
import { ReasonCode } from '../../ieee80211/codes.js';
import { ManagementSubtype, type ManagementFrame } from '../../ieee80211/management-frame.js';
import { SaQuery } from '../../stack/mlme/sa-query.js';
import type { LinkContext } from './link-context.js';

const ACTION_CODE_BYTES = 2;

/**
 * On a protected link the kernel drops a deauthentication that comes in the clear, and answers the access
 * point's SA Queries. It is left to us to ask whether the frame was true after all.
 */
export class FarewellCheck {
  private readonly query: SaQuery;

  constructor(
    private readonly link: LinkContext,
    private readonly onForgotten: () => void,
  ) {
    const response = buildAction({ is: 'sa-query-response', transaction: 0 });
    link.requests.registerFrames(ManagementSubtype.action, response.subarray(0, ACTION_CODE_BYTES));
    this.query = new SaQuery(link.clock, (action) => this.send(action));
  }

  onUnprotectedFrame(frame: ManagementFrame): void {
    const unknownStation: number[] = [ReasonCode.notAuthenticated, ReasonCode.notAssociated];
    if ('reason' in frame && unknownStation.includes(frame.reason)) this.query.start(this.onForgotten);
  }

  onFrame(frame: ManagementFrame): void {
    if (frame.type !== 'action' || frame.source !== this.link.ends.bssid) return;
    const action = parseAction(frame.body);
    if (action?.is === 'sa-query-response') this.query.receive(action);
  }

  cancel(): void {
    this.query.cancel();
  }

  private send(action: Action): void {
    try {
      this.link.requests.sendFrame({ type: 'action', body: buildAction(action) });
    } catch {
      // It counts as a query that went unanswered.
    }
  }
}
