import { Alarm } from '../../common/clock.js';
import type { MacAddress } from '../../ieee80211/address.js';
import type { AccessPolicy, Admission } from '../rsn/access-policy.js';
import { Authenticator, type AuthenticatorEffect } from '../rsn/authenticator.js';
import { installKey, sendEapol } from './keys.js';
import type { MlmeContext, RekeyKind } from './machine.js';
import type { PersonalSecurity } from './roles.js';

/** The effects whose meaning differs between an access point and an ad-hoc cell. */
export type StationOutcome = Exclude<AuthenticatorEffect, { type: 'use-group-key' | 'send' | 'discard' }>;

/** Runs an authenticator: its timer, its frames and its group keys. */
export class KeyServer {
  private readonly authenticator: Authenticator;
  private readonly alarm: Alarm;

  constructor(
    private readonly context: MlmeContext,
    policy: AccessPolicy,
    { groupRekeyMs, pairwiseRekeyMs }: Pick<PersonalSecurity, 'groupRekeyMs' | 'pairwiseRekeyMs'>,
    private readonly onOutcome: (outcome: StationOutcome) => void,
  ) {
    const { address: bssid, random, data, clock } = context;
    const sentCounter = (keyId: number): number => data.groupKey(keyId)?.lastSent ?? 0;
    this.authenticator = new Authenticator({
      bssid,
      policy,
      random,
      sentCounter,
      groupRekeyMs,
      pairwiseRekeyMs,
    });
    this.alarm = new Alarm(clock);
  }

  start(): void {
    this.run((nowMs) => this.authenticator.start(nowMs));
  }

  stop(): void {
    this.alarm.clear();
  }

  add(station: MacAddress, admission: Admission): void {
    this.run((nowMs) => this.authenticator.addStation(station, admission, nowMs));
  }

  remove(station: MacAddress): void {
    this.run((nowMs) => this.authenticator.removeStation(station, nowMs));
  }

  receive(station: MacAddress, frame: Buffer): void {
    this.run((nowMs) => this.authenticator.receive(station, frame, nowMs));
  }

  rekey(kind: RekeyKind): void {
    if (kind === 'group') this.run((nowMs) => this.authenticator.rekeyGroup(nowMs));
    else
      for (const { address, peer } of this.context.links.all())
        if (peer.authorized) this.run((nowMs) => this.authenticator.rekeyPairwise(address, nowMs));
  }

  private run(input: (nowMs: number) => AuthenticatorEffect[]): void {
    const { context, authenticator } = this;
    for (const effect of input(context.clock.nowMs())) {
      if (effect.type === 'use-group-key') installKey(context, effect.key);
      else if (effect.type === 'send') sendEapol(context, effect.station, effect);
      else if (effect.type !== 'discard') this.onOutcome(effect);
    }
    const { deadlineMs } = authenticator;
    if (deadlineMs === null) this.alarm.clear();
    else
      this.alarm.set(deadlineMs - context.clock.nowMs(), () =>
        this.run((nowMs) => authenticator.tick(nowMs)),
      );
  }
}
