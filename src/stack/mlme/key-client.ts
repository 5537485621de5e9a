import { Alarm } from '../../common/clock.js';
import type { MacAddress } from '../../ieee80211/address.js';
import type { ReceivedEapol } from '../link/host.js';
import type { Admission } from '../rsn/access-policy.js';
import type { HandshakeEffect } from '../rsn/effects.js';
import type { JoinFailure } from '../rsn/failures.js';
import { Supplicant } from '../rsn/supplicant.js';
import { sendEapol } from './keys.js';
import type { MlmeContext } from './machine.js';

/** The effects whose meaning differs between a station and a member of an ad-hoc cell. */
export type HandshakeOutcome = Exclude<HandshakeEffect, { type: 'send' | 'discard' }>;

/** Runs a supplicant: its timer and its frames. */
export class KeyClient {
  private readonly supplicant: Supplicant;
  private readonly alarm: Alarm;

  constructor(
    private readonly context: MlmeContext,
    private readonly authenticator: MacAddress,
    admission: Admission,
    private readonly onOutcome: (outcome: HandshakeOutcome) => void,
  ) {
    const { address, random, clock } = context;
    this.supplicant = new Supplicant({ ...admission, address, bssid: authenticator, random }, clock.nowMs());
    this.alarm = new Alarm(clock);
    this.watchDeadline();
  }

  stop(): void {
    this.alarm.clear();
  }

  receive({ payload, key }: ReceivedEapol): void {
    this.perform(this.supplicant.receive(payload), key);
  }

  reportMichaelFailure(kind: 'pairwise' | 'group'): void {
    this.perform(this.supplicant.reportMichaelFailure(kind));
  }

  explainDeauthentication(reason: number): JoinFailure {
    return this.supplicant.explainDeauthentication(reason);
  }

  /** The deadline never moves, except to go. */
  private watchDeadline(): void {
    const { clock } = this.context;
    const { deadlineMs } = this.supplicant;
    if (deadlineMs === null) return;
    this.alarm.set(deadlineMs - clock.nowMs(), () =>
      this.perform(this.supplicant.tick(Math.max(clock.nowMs(), deadlineMs))),
    );
  }

  /** An answer goes under the key that the question came with: the other end may not have the next one yet. */
  private perform(effects: readonly HandshakeEffect[], askedUnder: ReceivedEapol['key'] = null): void {
    const { context, authenticator } = this;
    for (const effect of effects) {
      if (effect.type === 'discard') continue;
      if (effect.type !== 'send') this.onOutcome(effect);
      else if (effect.protect && askedUnder)
        context.data.sendEapol(authenticator, effect.frame, context.clock.nowMs(), askedUnder);
      else sendEapol(context, authenticator, effect);
    }
  }
}
