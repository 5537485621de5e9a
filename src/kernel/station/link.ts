import type { Clock } from '../../common/clock.js';
import { IwkitError, isIwkitError } from '../../common/errors.js';
import type { Random } from '../../common/random.js';
import { ReasonCode, reasonText } from '../../ieee80211/codes.js';
import { parseElements } from '../../ieee80211/elements.js';
import type { HandshakeEffect } from '../../stack/rsn/effects.js';
import { joinError, quotedSsid } from '../../stack/rsn/failures.js';
import type { Security } from '../../stack/rsn/security.js';
import { Supplicant } from '../../stack/rsn/supplicant.js';
import { securityElements } from '../../stack/rsn/terms.js';
import type { OpenTransport } from '../netlink/transport.js';
import * as nl from '../nl80211/constants.generated.js';
import { parseMlmeEvent, type MlmeEvent } from '../nl80211/mlme-events.js';
import { openNl80211, type Nl80211 } from '../nl80211/socket.js';
import type { CardAbilities } from './abilities.js';
import {
  associateStepwise,
  connect,
  connectOffloaded,
  connectWithoutRsn,
  type WpaSecurity,
} from './association.js';
import type { EapolSocket, OpenEapolSocket } from './eapol-socket.js';
import { FarewellCheck } from './farewell-check.js';
import { Inbox } from './inbox.js';
import type { LinkContext } from './link-context.js';
import { LinkRequests, type LinkEnds } from './requests.js';

/** The machine around a link. Tests put a scripted card in its place. */
export interface Surroundings {
  readonly clock: Clock;
  readonly random: Pick<Random, 'bytes'>;
  readonly openTransport: OpenTransport;
  readonly openEapolSocket: OpenEapolSocket;
}

export interface LinkOptions {
  readonly ends: LinkEnds;
  readonly security: Security;
  readonly abilities: CardAbilities;
  /** Notes a failed Michael check, and says whether TKIP must now rest. */
  readonly onMichaelFailure: () => boolean;
}

/** How long a frame may take to leave, on a card that does not say when it has. */
const SENDING_MS = 30;

/** One association of a card with an access point, from its first frame to its end. */
export class Link {
  private readonly nl80211: Nl80211;
  private readonly context: LinkContext;
  private eapolSocket: EapolSocket | undefined;
  private supplicant: Supplicant | undefined;
  private farewellCheck: FarewellCheck | undefined;
  private isAuthorized = false;
  private isClosed = false;

  constructor(
    readonly options: LinkOptions,
    private readonly surroundings: Surroundings,
  ) {
    const { ends } = options;
    const { clock, random, openTransport } = surroundings;
    const inbox = new Inbox(clock);
    this.nl80211 = openNl80211(openTransport);
    this.context = { ends, inbox, clock, random, requests: new LinkRequests(this.nl80211, ends) };
    this.nl80211.listen(['mlme'], {
      onEvent: (raw) => {
        const event = raw.attributes.u32(nl.ATTR_IFINDEX) === ends.iface.index ? parseMlmeEvent(raw) : null;
        if (event) inbox.push(event);
      },
      // A rekey or the end of the link may be among what was lost. Only a new link is sure to be whole.
      onOverrun: () => inbox.close(this.lost('events of the kernel were lost')),
    });
  }

  /** Null where there is no handshake. */
  get handshakeBy(): 'software' | 'card' | null {
    const { security, abilities } = this.options;
    if (!('terms' in security)) return null;
    return (security.type === 'WPA3' ? abilities.offloadsSae : abilities.offloadsPsk) ? 'card' : 'software';
  }

  /** Resolves when the link carries traffic. If it rejects, the link is closed. */
  async establish(): Promise<void> {
    const { security } = this.options;
    try {
      if ('terms' in security) await this.establishWpa(security);
      else await connectWithoutRsn(this.context, security.type === 'WEP' ? security.key : null);
      this.isAuthorized = true;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Answers rekeys for as long as the link lasts, and resolves with what ended it. */
  async maintain(): Promise<Error> {
    try {
      while (true) await this.step();
    } catch (error) {
      this.close();
      return error as Error;
    }
  }

  /** Says goodbye to the access point, and makes `establish` or `maintain` end with `cause`. */
  close(cause: Error = this.lost('it was closed'), reasonCode: number = ReasonCode.leaving): void {
    if (this.isClosed) return;
    this.isClosed = true;
    const { inbox, requests } = this.context;
    inbox.close(cause);
    this.farewellCheck?.cancel();
    try {
      if (this.options.abilities.stepwise && this.handshakeBy) requests.deauthenticate(reasonCode);
      else requests.disconnect(reasonCode);
    } catch (error) {
      // The link, or the card, has gone first.
      if (!isIwkitError(error)) throw error;
    } finally {
      this.eapolSocket?.close();
      this.nl80211.close();
    }
  }

  private async establishWpa(security: WpaSecurity): Promise<void> {
    const { context } = this;
    const { ends, inbox, clock, random } = context;
    const { stepwise, controlPort } = this.options.abilities;
    if (this.handshakeBy === 'card') return connectOffloaded(context, security);

    if (!controlPort)
      this.eapolSocket = this.surroundings.openEapolSocket(ends, (source, frame) =>
        inbox.push({ type: 'eapol', source, frame }),
      );
    // The firmware of a FullMAC card makes its own SA Queries.
    if (stepwise && security.terms.managementCipher)
      this.farewellCheck = new FarewellCheck(context, () =>
        this.close(this.lost('the access point has forgotten it')),
      );
    const associate = stepwise ? associateStepwise : connect;
    const { pmk, requestElements } = await associate(context, security, { by: 'software', controlPort });

    const sent = securityElements(parseElements(requestElements ?? Buffer.alloc(0)), security.terms.protocol);
    const terms = sent.length > 0 ? { ...security.terms, stationElements: sent } : security.terms;
    this.supplicant = new Supplicant({ ...ends, terms, pmk, random }, clock.nowMs());
    while (!this.isAuthorized) await this.step();
  }

  /** Deals with the next event or deadline. It throws when the link is over. */
  private async step(): Promise<void> {
    const { inbox, clock } = this.context;
    const event = await inbox.take(this.supplicant?.deadlineMs ?? null);
    if (event) await this.handle(event);
    await this.perform(this.supplicant?.tick(clock.nowMs()));
  }

  private async handle(event: MlmeEvent): Promise<void> {
    const { supplicant, farewellCheck } = this;
    switch (event.type) {
      case 'eapol':
        return event.source === this.options.ends.bssid
          ? this.perform(supplicant?.receive(event.frame))
          : undefined;
      case 'michael-failure':
        await this.perform(supplicant?.reportMichaelFailure(event.kind));
        if (this.options.onMichaelFailure())
          this.fail(this.lost('two frames have failed their Michael check'), ReasonCode.michaelFailure);
        return;
      case 'unprotected-frame':
        return this.isAuthorized ? farewellCheck?.onUnprotectedFrame(event.frame) : undefined;
      case 'frame':
        return farewellCheck?.onFrame(event.frame);
      case 'roamed':
        throw this.lost('the card has associated anew');
      case 'disconnected':
        throw this.explainDisconnection(event);
    }
  }

  private explainDisconnection({ reason, byAccessPoint }: MlmeEvent & { type: 'disconnected' }): IwkitError {
    const { ssid } = this.options.ends;
    if (this.isAuthorized || !this.supplicant) return this.lost(reasonText(reason));
    // FullMAC drivers do not all say who ended it, so a reason that speaks for itself comes first.
    const failure = this.supplicant.explainDeauthentication(reason);
    const isOurSide = !byAccessPoint && failure.cause === 'deauthenticated';
    return joinError(ssid, isOurSide ? { cause: 'no-answer', step: 'handshake' } : failure);
  }

  private async perform(effects: readonly HandshakeEffect[] = []): Promise<void> {
    const { requests, ends } = this.context;
    for (const effect of effects) {
      if (effect.type === 'send') await this.sendEapol(effect.frame, effect.protect);
      else if (effect.type === 'install-key') requests.installKey(effect.key);
      else if (effect.type === 'fail') this.fail(joinError(ends.ssid, effect.failure), effect.reasonCode);
      else if (effect.type === 'authorize') {
        requests.authorize();
        this.isAuthorized = true;
      }
    }
  }

  /** A frame takes the key of the moment at which it leaves the queue, so the next key must wait for it. */
  private async sendEapol(frame: Buffer, protect: boolean): Promise<void> {
    const { requests, inbox, clock } = this.context;
    if (this.eapolSocket) this.eapolSocket.send(frame);
    else requests.sendEapol(frame, protect);
    if (protect || this.eapolSocket)
      await inbox.take(clock.nowMs() + SENDING_MS, ({ type }) => type === 'eapol-sent');
  }

  private fail(error: IwkitError, reasonCode: number): never {
    this.close(error, reasonCode);
    throw error;
  }

  private lost(why: string): IwkitError {
    return new IwkitError(
      'not-connected',
      `The link to ${quotedSsid(this.options.ends.ssid)} has ended: ${why}.`,
    );
  }
}
