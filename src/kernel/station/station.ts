import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { IwkitError, isIwkitError } from '../../common/errors.js';
import type { JoinResult } from '../../model/link.js';
import { hasErrno } from '../../native/system.js';
import { quotedSsid } from '../../stack/rsn/failures.js';
import { requireUp } from '../nl80211/scan.js';
import type { Card, StationWish } from './card.js';
import { untilUp, whileUp } from './interface-watch.js';
import type { Link, LinkOptions } from './link.js';

export interface StationHost {
  /** For what goes wrong while nobody waits. */
  log(line: string): void;
  /** The station has no network to keep and nothing to do. */
  onIdle(): void;
}

const FIRST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 8000;
/** After a failure that only the network's owner can mend. Access points lock out stations that keep trying. */
const REFUSED_PAUSE_MS = 60_000;

interface Task {
  readonly controller: AbortController;
  readonly ended: Promise<void>;
}

/** Keeps a card on the network that it was last told to join. Each order takes over from the one before. */
export class Station {
  private wish: StationWish | null = null;
  private task: Task | null = null;
  /** The latest link that was made for the wish. */
  private lastLink: LinkOptions | null = null;

  constructor(
    readonly card: Card,
    private readonly host: StationHost,
  ) {}

  /** Brings the interface up if need be. A failure leaves it as it was: down, or on its earlier network. */
  join(wish: StationWish, timeoutMs: number, cancel: AbortSignal): Promise<JoinResult> {
    return this.takeOver(async (controller) => {
      const late = `Joining ${quotedSsid(wish.ssid)} took more than ${timeoutMs / 1000} s.`;
      const timer = setTimeout(() => controller.abort(new IwkitError('timed-out', late)), timeoutMs);
      const abort = (): void => controller.abort(new IwkitError('aborted', 'The join was cancelled.'));
      cancel.addEventListener('abort', abort);
      if (cancel.aborted) abort();
      try {
        const link = this.linkFor(wish) ?? (await this.switchTo(wish, controller.signal));
        this.wish = wish;
        this.lastLink = link.options;
        const { ends, security } = link.options;
        return {
          ssid: ends.ssid,
          bssid: ends.bssid,
          frequencyMhz: ends.frequencyMhz,
          security: security.type,
        };
      } finally {
        clearTimeout(timer);
        cancel.removeEventListener('abort', abort);
      }
    });
  }

  /** Leaves the present network at once, and joins this one whenever the interface is up and it is in reach. */
  follow(wish: StationWish): Promise<void> {
    return this.takeOver(async () => {
      this.card.requireAvailable();
      if (!this.linkFor(wish)) this.card.closeLink();
      this.wish = wish;
      this.lastLink = null;
    });
  }

  leave(): Promise<void> {
    this.wish = null;
    return this.takeOver(async () => {
      this.wish = null;
      this.card.closeLink();
    });
  }

  /** The present link, if it is just what is wished for. */
  private linkFor(wish: StationWish): Link | null {
    return isDeepStrictEqual(wish, this.wish) ? this.card.link : null;
  }

  private async switchTo(wish: StationWish, signal: AbortSignal): Promise<Link> {
    const { card } = this;
    const earlier = card.link;
    card.requireAvailable();
    const wasUp = card.state().link().up;
    if (!wasUp) this.bringUp();
    try {
      return await whileUp(card.kernel, card.iface, signal, (inner) => card.connect(wish, inner));
    } catch (error) {
      // If the way back fails too, `keep` goes on trying.
      if (earlier && !card.link) await card.open(earlier.options, signal).catch(() => undefined);
      if (!wasUp && card.kernel.links.find(card.iface.index)) card.kernel.links.setUp(card.iface, false);
      throw error;
    }
  }

  private bringUp(): void {
    const { kernel, iface } = this.card;
    try {
      kernel.links.setUp(iface, true);
    } catch (error) {
      if (hasErrno(error, 'ERFKILL')) requireUp(kernel, iface);
      throw error;
    }
  }

  /** Joins again whenever the link has ended, until the card has gone or is put to another use. */
  private async keep(wish: StationWish, signal: AbortSignal): Promise<void> {
    const { card } = this;
    let lastTrouble = '';
    for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS)) {
      try {
        this.lastLink = (card.link ?? (await this.rejoin(wish, signal))).options;
        pauseMs = FIRST_PAUSE_MS;
        lastTrouble = '';
        await whileLinked(card, signal);
      } catch (error) {
        if (signal.aborted) return;
        const trouble = (error as Error).message;
        if (trouble !== lastTrouble) this.host.log(`${card.iface.name}: ${trouble}`);
        lastTrouble = trouble;
        // EALREADY: another program has taken the card.
        if (isIwkitError(error, 'device-gone', 'not-supported') || hasErrno(error, 'EALREADY')) break;
        await delay(isIwkitError(error, 'wrong-passphrase') ? REFUSED_PAUSE_MS : pauseMs, undefined, {
          signal,
        });
      }
    }
    this.wish = null;
  }

  private async rejoin(wish: StationWish, signal: AbortSignal): Promise<Link> {
    const { card, lastLink } = this;
    await untilUp(card.kernel, card.iface, signal);
    card.requireAvailable();
    // While the network is away, a WEP twin must not get the passphrase as its key.
    const strict = lastLink && 'terms' in lastLink.security ? { ...wish, wpaOnly: true } : wish;
    return whileUp(card.kernel, card.iface, signal, (inner) =>
      card.connect(strict, inner, lastLink?.ends.frequencyMhz),
    );
  }

  /** Stops what is under way, and runs `work` once that has ended. When no more is asked for, the wish is kept. */
  private takeOver<Result>(work: (controller: AbortController) => Promise<Result>): Promise<Result> {
    const controller = new AbortController();
    this.task?.controller.abort(
      new IwkitError('aborted', `Another command has taken over ${this.card.iface.name}.`),
    );
    const result = Promise.resolve(this.task?.ended).then(() => work(controller));
    const carryOn = (): void => {
      if (this.task?.controller !== controller) return;
      const { wish } = this;
      this.task = null;
      if (wish) this.takeOver(({ signal }) => this.keep(wish, signal)).catch(() => undefined);
      else this.host.onIdle();
    };
    this.task = { controller, ended: result.then(carryOn, carryOn) };
    return result;
  }
}

/** Rejects with what has ended the card's link, or at once when the signal aborts. */
async function whileLinked({ linkEnded }: Card, signal: AbortSignal): Promise<never> {
  signal.throwIfAborted();
  const listening = new AbortController();
  const aborted = once(signal, 'abort', { signal: listening.signal }).then(() => signal.reason as Error);
  throw await Promise.race([linkEnded ?? aborted, aborted]).finally(() => listening.abort());
}
