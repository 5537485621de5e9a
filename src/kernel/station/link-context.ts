import type { Clock } from '../../common/clock.js';
import type { Random } from '../../common/random.js';
import type { Inbox } from './inbox.js';
import type { LinkEnds, LinkRequests } from './requests.js';

/** What each step of a link works with. */
export interface LinkContext {
  readonly ends: LinkEnds;
  readonly requests: LinkRequests;
  readonly inbox: Inbox;
  readonly clock: Clock;
  readonly random: Pick<Random, 'bytes'>;
}
