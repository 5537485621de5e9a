/** Joins the remembered network when its interface comes up, as the kernel did for Wireless Extensions. */
import { z } from 'zod';
import { isIwkitError } from '../../common/errors.js';
import { InterfaceState } from '../../kernel/interface-state.js';
import { openKernel } from '../../kernel/kernel.js';
import { Links } from '../../kernel/links.js';
import type { InterfaceId } from '../../kernel/nl80211/interface.js';
import { whileLocked } from '../../kernel/remembered/files.js';
import { pursueWish } from '../../kernel/remembered/pursue.js';
import type { Host, HostContext } from '../host.js';

export interface LinkUpApi {
  /** The interface's remembered settings have changed. It is watched for as long as they call for a join. */
  review(params: InterfaceId): void;
}

interface Watched {
  readonly id: InterfaceId;
  readonly release: () => void;
  up: boolean;
}

class LinkUpWatcher {
  private readonly kernel = openKernel();
  private readonly changes = new Links();
  private readonly watched = new Map<number, Watched>();

  constructor(private readonly context: HostContext) {
    this.changes.listen({
      onEvent: ({ index, up }) => {
        const watched = this.watched.get(index);
        if (watched) void this.serve(watched, up);
      },
      onOverrun: () => {
        for (const watched of this.watched.values()) void this.serve(watched, false);
      },
    });
  }

  async review(id: InterfaceId): Promise<void> {
    const watched = this.watched.get(id.index) ?? { id, release: this.context.hold(), up: false };
    this.watched.set(id.index, watched);
    // The link may have come up while the service was starting.
    await this.serve(watched, watched.up);
  }

  close(): void {
    this.changes.close();
    this.kernel.close();
  }

  /** `reportedUp` comes from an event, and so shows a fall that is over by the time that we look. */
  private async serve(watched: Watched, reportedUp: boolean): Promise<void> {
    watched.up &&= reportedUp;
    try {
      await whileLocked(() => {
        const state = new InterfaceState(this.kernel, watched.id);
        const hasRisen = state.link().up && !watched.up;
        watched.up = state.link().up;
        if (!callsForJoin(state)) this.drop(watched);
        // A name on the interface means that somebody has started a join already.
        else if (hasRisen && state.iface().ssid === null) pursueWish(state);
      });
    } catch (error) {
      if (isIwkitError(error, 'device-gone')) this.drop(watched);
      else this.context.log(`Join at link-up on ${watched.id.name}: ${(error as Error).message}`);
    }
  }

  private drop(watched: Watched): void {
    if (this.watched.get(watched.id.index) !== watched) return;
    this.watched.delete(watched.id.index);
    watched.release();
  }
}

/** An ad-hoc cell is joined again at every link-up. A station forgets its network when the association ends. */
function callsForJoin(state: InterfaceState): boolean {
  const mode = state.joiningMode();
  if (mode === null || state.wish().ssid === null) return false;
  return mode === 'ad-hoc' || (state.secrets().passphrase === null && state.bss() === null);
}

export function createHost(context: HostContext): Host<LinkUpApi> {
  const watcher = new LinkUpWatcher(context);
  return {
    methods: {
      review: {
        params: z.object({ index: z.int32().positive(), name: z.string() }),
        run: (id) => watcher.review(id),
      },
    },
    close: () => watcher.close(),
  };
}
