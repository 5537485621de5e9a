import { Alarm, type Clock } from '../../common/clock.js';
import type { Action } from '../../ieee80211/action-frame.js';
import { TU_MS } from '../../ieee80211/management-frame.js';

/** The defaults of dot11AssociationSAQueryRetryTimeout and ...MaximumTimeout come to five tries. */
const RETRY_MS = 201 * TU_MS;
const MAX_TRIES = 5;
export const SA_QUERY_MS = MAX_TRIES * RETRY_MS;
const TRANSACTION_COUNT = 0x10000;

/**
 * Asks a peer, under protection, whether it still has our keys (IEEE 802.11-2020, 11.13). An unprotected
 * frame that would end the link may be a forgery, or come from a peer that has restarted: this tells which.
 */
export class SaQuery {
  private readonly alarm: Alarm;
  private transaction = 0;
  private asked: number[] = [];

  constructor(
    clock: Clock,
    private readonly send: (action: Action) => void,
  ) {
    this.alarm = new Alarm(clock);
  }

  /** Does nothing while a query is under way. */
  start(onSilence: () => void): void {
    if (!this.alarm.isSet) this.ask(onSilence);
  }

  receive({ is, transaction }: Extract<Action, { transaction: number }>): void {
    if (is === 'sa-query-request') this.send({ is: 'sa-query-response', transaction });
    else if (this.asked.includes(transaction)) this.cancel();
  }

  cancel(): void {
    this.alarm.clear();
    this.asked = [];
  }

  private ask(onSilence: () => void): void {
    if (this.asked.length === MAX_TRIES) {
      this.cancel();
      onSilence();
      return;
    }
    this.transaction = (this.transaction + 1) % TRANSACTION_COUNT;
    this.asked.push(this.transaction);
    this.alarm.set(RETRY_MS, () => this.ask(onSilence));
    this.send({ is: 'sa-query-request', transaction: this.transaction });
  }
}
