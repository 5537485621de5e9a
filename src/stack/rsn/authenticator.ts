import type { MacAddress } from '../../ieee80211/address.js';
import type { Admission } from './access-policy.js';
import { GroupKeys, type GroupKeyOptions } from './group-keys.js';
import { StationHandshake, type StationEffect } from './station-handshake.js';
import type { TemporalKey } from './terms.js';

export interface AuthenticatorOptions extends GroupKeyOptions {
  readonly bssid: MacAddress;
  /** Without them, keys are renewed only on request. */
  readonly groupRekeyMs?: number | undefined;
  readonly pairwiseRekeyMs?: number | undefined;
}

export type AuthenticatorEffect =
  /** After a `fail`, the station is forgotten. */
  | (Exclude<StationEffect, { type: 'group-rekey-request' }> & { readonly station: MacAddress })
  /** Install this group or management key, and send under it from now on. */
  | { readonly type: 'use-group-key'; readonly key: TemporalKey };

/** The keys of one BSS: a handshake with each station, and the group keys that they share. */
export class Authenticator {
  private readonly stations = new Map<MacAddress, StationHandshake>();
  private readonly groupKeys: GroupKeys;
  private groupRekeyAtMs: number | null = null;

  constructor(private readonly options: AuthenticatorOptions) {
    this.groupKeys = new GroupKeys(options);
  }

  /** When to call `tick`. Any call may change it. */
  get deadlineMs(): number | null {
    let earliest = this.groupRekeyAtMs ?? Infinity;
    for (const { deadlineMs } of this.stations.values())
      earliest = Math.min(earliest, deadlineMs ?? Infinity);
    return earliest === Infinity ? null : earliest;
  }

  /** Call it once, before the first beacon. */
  start(nowMs: number): AuthenticatorEffect[] {
    return this.useActiveKeys(nowMs);
  }

  /** Call it once the association response is sent. It takes the place of an earlier association. */
  addStation(station: MacAddress, admission: Admission, nowMs: number): AuthenticatorEffect[] {
    const { groupKeys } = this;
    this.stations.set(station, new StationHandshake({ ...this.options, ...admission, station, groupKeys }));
    return this.rekeyPairwise(station, nowMs);
  }

  removeStation(station: MacAddress, nowMs: number): AuthenticatorEffect[] {
    this.stations.delete(station);
    return this.finishGroupRekey(nowMs);
  }

  /** `frame` starts at the EAPOL header. Nothing of it is kept. */
  receive(station: MacAddress, frame: Buffer, nowMs: number): AuthenticatorEffect[] {
    if (!this.stations.has(station)) return [{ type: 'discard', reason: 'unexpected-message', station }];
    return this.drive([station], nowMs, (handshake) => handshake.receive(frame, nowMs));
  }

  tick(nowMs: number): AuthenticatorEffect[] {
    const effects = this.drive([...this.stations.keys()], nowMs, (handshake) => handshake.tick(nowMs));
    const isDue = this.groupRekeyAtMs !== null && nowMs >= this.groupRekeyAtMs;
    return isDue ? [...effects, ...this.rekeyGroup(nowMs)] : effects;
  }

  rekeyPairwise(station: MacAddress, nowMs: number): AuthenticatorEffect[] {
    return this.drive([station], nowMs, (handshake) => handshake.renewPairwiseKey(nowMs));
  }

  /** Hands out new group keys. They come into use when every station has them, or has been dropped. */
  rekeyGroup(nowMs: number): AuthenticatorEffect[] {
    this.groupRekeyAtMs = null;
    this.groupKeys.prepareNext();
    return this.drive([...this.stations.keys()], nowMs, (handshake) => handshake.proceed(nowMs));
  }

  private drive(
    stations: readonly MacAddress[],
    nowMs: number,
    input: (handshake: StationHandshake) => StationEffect[],
  ): AuthenticatorEffect[] {
    const effects: AuthenticatorEffect[] = [];
    for (const station of stations) {
      const handshake = this.stations.get(station);
      for (const effect of handshake ? input(handshake) : []) {
        if (effect.type === 'fail') this.stations.delete(station);
        if (effect.type === 'group-rekey-request') effects.push(...this.rekeyGroup(nowMs));
        else effects.push({ ...effect, station });
      }
    }
    return [...effects, ...this.finishGroupRekey(nowMs)];
  }

  private finishGroupRekey(nowMs: number): AuthenticatorEffect[] {
    const { next } = this.groupKeys;
    if (!next) return [];
    for (const { isAuthorized, heldSerial } of this.stations.values())
      if (isAuthorized && heldSerial < next.serial) return [];
    this.groupKeys.activateNext();
    return this.useActiveKeys(nowMs);
  }

  private useActiveKeys(nowMs: number): AuthenticatorEffect[] {
    const { groupRekeyMs } = this.options;
    const { group, management } = this.groupKeys.active;
    this.groupRekeyAtMs = groupRekeyMs === undefined ? null : nowMs + groupRekeyMs;
    return (management ? [group, management] : [group]).map((key) => ({ type: 'use-group-key', key }));
  }
}
