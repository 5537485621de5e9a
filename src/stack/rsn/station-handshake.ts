import type { Random } from '../../common/random.js';
import type { MacAddress } from '../../ieee80211/address.js';
import { ReasonCode } from '../../ieee80211/codes.js';
import { parseElements } from '../../ieee80211/elements.js';
import type { Admission } from './access-policy.js';
import { AuthenticatorMessages } from './authenticator-messages.js';
import {
  KeyInfo,
  NONCE_LENGTH,
  hasValidMic,
  keyMessageOf,
  parseEapolKey,
  type EapolKey,
} from './eapol-key.js';
import { discard, type HandshakeEffect } from './effects.js';
import type { JoinFailure } from './failures.js';
import type { GroupKeys, KeyGeneration } from './group-keys.js';
import { derivePtk, type Ptk } from './key-derivation.js';
import { repeatsElements } from './terms.js';

export type StationEffect =
  | HandshakeEffect
  /** The station has seen a frame fail its Michael check. It counts towards TKIP's countermeasures. */
  | { readonly type: 'michael-report'; readonly kind: 'pairwise' | 'group' }
  | { readonly type: 'group-rekey-request' };

export interface StationHandshakeOptions extends Admission {
  readonly bssid: MacAddress;
  readonly station: MacAddress;
  readonly groupKeys: GroupKeys;
  readonly random: Pick<Random, 'bytes'>;
  readonly pairwiseRekeyMs?: number | undefined;
}

const RETRY_MS = 1000;
const MAX_TRIES = 4;

type Step =
  | { readonly awaits: 'message-2'; readonly aNonce: Buffer }
  | { readonly awaits: 'message-4'; readonly aNonce: Buffer; readonly ptk: Ptk; readonly keys: KeyGeneration }
  | { readonly awaits: 'group-2'; readonly ptk: Ptk; readonly keys: KeyGeneration };

/** The authenticator's side of the handshakes with one station (IEEE 802.11-2020, 12.7.6 and 12.7.7). */
export class StationHandshake {
  /** Of a retransmission, or between handshakes, of the next pairwise rekey. */
  deadlineMs: number | null = null;
  isAuthorized = false;
  /** The newest generation of group keys that the station has acknowledged. */
  heldSerial = 0;

  private readonly messages: AuthenticatorMessages;
  private step: Step | null = null;
  /** The replay counters of the tries of this step: a reply to any of them will do. */
  private tries: bigint[] = [];
  /** The replay counter of the message 2 on which message 3 is built. */
  private answeredCounter = 0n;
  private sawBadMic = false;
  private installed: Ptk | null = null;
  private rekeyAtMs: number | null = null;
  private requestCounter = -1n;

  constructor(private readonly options: StationHandshakeOptions) {
    this.messages = new AuthenticatorMessages(options.terms, options.groupKeys, options.random);
  }

  /** Starts a 4-way handshake, as soon as no other is under way. */
  renewPairwiseKey(nowMs: number): StationEffect[] {
    this.rekeyAtMs = nowMs;
    return this.proceed(nowMs);
  }

  /** Starts the handshake that is due, if one is and no other is under way. */
  proceed(nowMs: number): StationEffect[] {
    if (this.step) return [];
    const keys = this.options.groupKeys.after(this.heldSerial);
    if (this.installed && keys) return this.begin({ awaits: 'group-2', ptk: this.installed, keys }, nowMs);
    this.deadlineMs = this.rekeyAtMs;
    if (this.rekeyAtMs === null || nowMs < this.rekeyAtMs) return [];
    return this.begin({ awaits: 'message-2', aNonce: this.options.random.bytes(NONCE_LENGTH) }, nowMs);
  }

  tick(nowMs: number): StationEffect[] {
    if (this.deadlineMs === null || nowMs < this.deadlineMs) return [];
    if (!this.step) return this.proceed(nowMs);
    if (this.tries.length < MAX_TRIES) return this.transmit(this.step, nowMs);
    const { awaits } = this.step;
    const failure: JoinFailure =
      awaits === 'message-2' && this.sawBadMic
        ? { cause: 'wrong-passphrase' }
        : { cause: 'no-answer', step: 'handshake' };
    const reasonCode = awaits === 'group-2' ? ReasonCode.groupKeyTimeout : ReasonCode.fourWayTimeout;
    return [{ type: 'fail', failure, reasonCode }];
  }

  receive(frame: Buffer, nowMs: number): StationEffect[] {
    const { step } = this;
    const { suite } = this.messages;
    const key = parseEapolKey(frame, suite.micLength);
    if (typeof key === 'string') return discard(key);
    // The descriptor type goes unchecked: some WPA2 stations send that of WPA in message 4.
    if ((key.info & KeyInfo.descriptorVersion) !== suite.descriptorVersion)
      return discard('wrong-descriptor');
    const message = keyMessageOf(key);
    if (message === 'request') return this.onRequest(key, nowMs);
    if (message === 'message-2' && step?.awaits === 'message-4') return this.onLateMessage2(key, step, nowMs);
    if (message !== step?.awaits) return discard('unexpected-message');
    if (!this.tries.includes(key.replayCounter)) return discard('replay');
    if (step.awaits === 'message-2') return this.onMessage2(key, step.aNonce, nowMs);
    if (!hasValidMic(key, suite, step.ptk.kck)) return discard('bad-mic');

    this.step = null;
    const effects = step.awaits === 'message-4' ? [this.install(step.ptk, nowMs)] : [];
    // WPA's message 3 has no group key, and its stations expect one after every 4-way handshake.
    const lacksGroupKey = step.awaits === 'message-4' && this.options.terms.protocol === 'WPA';
    this.heldSerial = lacksGroupKey ? 0 : Math.max(this.heldSerial, step.keys.serial);
    if (!lacksGroupKey && !this.isAuthorized) effects.push({ type: 'authorize' });
    this.isAuthorized ||= !lacksGroupKey;
    return [...effects, ...this.proceed(nowMs)];
  }

  private onMessage2(key: EapolKey, aNonce: Buffer, nowMs: number): StationEffect[] {
    const { terms, groupKeys } = this.options;
    const ptk = this.derive(aNonce, key.nonce);
    if (!hasValidMic(key, this.messages.suite, ptk.kck)) {
      this.sawBadMic = true;
      return discard('bad-mic');
    }
    if (!repeatsElements(terms, 'station', parseElements(key.data)))
      return [
        { type: 'fail', failure: { cause: 'element-mismatch' }, reasonCode: ReasonCode.elementMismatch },
      ];
    this.answeredCounter = key.replayCounter;
    return this.begin({ awaits: 'message-4', aNonce, ptk, keys: groupKeys.active }, nowMs);
  }

  /** Some stations answer a repeated message 1 with a new nonce, and then know only the PTK of that one. */
  private onLateMessage2(
    key: EapolKey,
    step: Step & { awaits: 'message-4' },
    nowMs: number,
  ): StationEffect[] {
    if (key.replayCounter <= this.answeredCounter) return discard('replay');
    const isNew = !this.derive(step.aNonce, key.nonce).kck.equals(step.ptk.kck);
    return isNew ? this.onMessage2(key, step.aNonce, nowMs) : discard('unexpected-message');
  }

  private onRequest(key: EapolKey, nowMs: number): StationEffect[] {
    if (!this.installed) return discard('unexpected-message');
    if (key.replayCounter <= this.requestCounter) return discard('replay');
    if (!hasValidMic(key, this.messages.suite, this.installed.kck)) return discard('bad-mic');
    this.requestCounter = key.replayCounter;
    const kind = key.info & KeyInfo.pairwise ? 'pairwise' : 'group';
    if (!(key.info & KeyInfo.error))
      return kind === 'pairwise' ? this.renewPairwiseKey(nowMs) : [{ type: 'group-rekey-request' }];
    // Without TKIP there is no Michael, and a report must not be able to stop the BSS for a minute.
    const { pairwiseCipher, groupCipher } = this.options.terms;
    const isTkip = (kind === 'pairwise' ? pairwiseCipher : groupCipher) === 'TKIP';
    return isTkip ? [{ type: 'michael-report', kind }] : discard('unexpected-message');
  }

  private install(ptk: Ptk, nowMs: number): StationEffect {
    const { terms, pairwiseRekeyMs } = this.options;
    this.installed = ptk;
    this.rekeyAtMs = pairwiseRekeyMs === undefined ? null : nowMs + pairwiseRekeyMs;
    const key = {
      kind: 'pairwise',
      cipher: terms.pairwiseCipher,
      index: 0,
      bytes: ptk.tk,
      receiveCounter: 0,
    } as const;
    return { type: 'install-key', key };
  }

  private begin(step: Step, nowMs: number): StationEffect[] {
    this.step = step;
    this.tries = [];
    return this.transmit(step, nowMs);
  }

  private transmit(step: Step, nowMs: number): StationEffect[] {
    const frame = this.frameFor(step);
    this.tries.push(this.messages.replayCounter);
    this.deadlineMs = nowMs + RETRY_MS;
    return [{ type: 'send', frame, protect: this.installed !== null }];
  }

  private frameFor(step: Step): Buffer {
    switch (step.awaits) {
      case 'message-2':
        return this.messages.message1(step.aNonce);
      case 'message-4':
        return this.messages.message3(step.aNonce, step.ptk, step.keys);
      case 'group-2':
        return this.messages.groupMessage(step.ptk, step.keys);
    }
  }

  private derive(aNonce: Buffer, sNonce: Buffer): Ptk {
    const { pmk, bssid, station } = this.options;
    return derivePtk(this.messages.suite, pmk, { authenticator: bssid, supplicant: station, aNonce, sNonce });
  }
}
