/** From nothing to an association, in each of the ways that cards have. A failure throws the join's error. */
import { StatusCode } from '../../ieee80211/codes.js';
import { littleEndian16 } from '../../ieee80211/fields.js';
import { AuthAlgorithm, ManagementSubtype, type Authentication } from '../../ieee80211/management-frame.js';
import { pskOf } from '../../stack/rsn/credentials.js';
import { joinError, type JoinFailure } from '../../stack/rsn/failures.js';
import type { SaeMessage } from '../../stack/rsn/sae/messages.js';
import { SaeStation } from '../../stack/rsn/sae/station.js';
import type { Security } from '../../stack/rsn/security.js';
import type { MlmeEvent } from '../nl80211/mlme-events.js';
import type { LinkContext } from './link-context.js';
import type { KeyManagement } from './requests.js';

export type WpaSecurity = Extract<Security, { terms: unknown }>;
type Connected = Extract<MlmeEvent, { type: 'connected' }>;

export interface Association {
  readonly pmk: Buffer;
  /** What the card really sent: firmware may build the RSN element itself. */
  readonly requestElements: Buffer | null;
}

/** The kernel and the firmware report their own time-outs sooner. This one is for a driver that stays silent. */
const STEP_TIMEOUT_MS = 10_000;
const SAE_RETRY_MS = 1000;
const SAE_TRIES = 4;
/** An access point drops a station that has the wrong PSK within this time. */
const OFFLOAD_GRACE_MS = 5000;

/** Open and WEP networks, on any card: for SoftMAC the kernel takes the steps. */
export async function connectWithoutRsn(link: LinkContext, wepKey: Buffer | null): Promise<void> {
  link.requests.connectWithoutRsn(wepKey);
  await awaitConnection(link, (status) =>
    wepKey && status === StatusCode.challengeFailure
      ? { cause: 'wrong-passphrase' }
      : { cause: 'refused', status },
  );
}

/** SoftMAC. */
export async function associateStepwise(
  link: LinkContext,
  security: WpaSecurity,
  keys: KeyManagement,
): Promise<Association> {
  let pmk: Buffer;
  if (security.type === 'WPA3') {
    // The kernel repeats each message by itself.
    ({ pmk } = await runSae(link, security, {
      send: (message) => link.requests.authenticate(message),
      tries: 1,
      waitMs: STEP_TIMEOUT_MS,
    }));
  } else {
    pmk = pskOf(security.passphrase, link.ends.ssid);
    await authenticateOpenly(link);
  }
  link.requests.associate(security.terms, keys);
  return { pmk, ...(await awaitConnection(link)) };
}

/** FullMAC, with the handshakes left to us. */
export async function connect(
  link: LinkContext,
  security: WpaSecurity,
  keys: KeyManagement,
): Promise<Association> {
  if (security.type === 'WPA3')
    link.requests.registerFrames(ManagementSubtype.authentication, littleEndian16(AuthAlgorithm.sae));
  link.requests.connectWithRsn(security.terms, keys);
  const pmk =
    security.type === 'WPA3'
      ? await authenticateExternally(link, security)
      : pskOf(security.passphrase, link.ends.ssid);
  return { pmk, ...(await awaitConnection(link)) };
}

/** FullMAC, with the handshakes done by the card. It resolves when the port is open. */
export async function connectOffloaded(link: LinkContext, security: WpaSecurity): Promise<void> {
  const { requests, inbox, clock, ends } = link;
  const secret = security.type === 'WPA3' ? security.passphrase : pskOf(security.passphrase, ends.ssid);
  requests.connectWithRsn(security.terms, { by: 'card', secret });
  const vague: number[] = [StatusCode.unspecified, StatusCode.challengeFailure, StatusCode.sequenceTimeout];
  const { isAuthorized } = await awaitConnection(link, (status) =>
    vague.includes(status) ? { cause: 'card-gave-up' } : { cause: 'refused', status },
  );
  if (isAuthorized || requests.isAuthorized()) return;
  // Some drivers report the connection only after the handshake, and then say no more.
  const event = await inbox.take(
    clock.nowMs() + OFFLOAD_GRACE_MS,
    isOneOf('port-authorized', 'disconnected'),
  );
  if (event?.type === 'disconnected') throw joinError(ends.ssid, { cause: 'card-gave-up' });
}

async function authenticateOpenly(link: LinkContext): Promise<void> {
  link.requests.authenticate();
  const answer = await awaitAuthentication(link, AuthAlgorithm.open, link.clock.nowMs() + STEP_TIMEOUT_MS);
  if (!answer) throw joinError(link.ends.ssid, { cause: 'no-answer', step: 'authentication' });
  if (answer.status !== StatusCode.success)
    throw joinError(link.ends.ssid, { cause: 'refused', status: answer.status });
}

/** The card stops in mid-connect, and has us run SAE with frames of our own. */
async function authenticateExternally(
  link: LinkContext,
  security: WpaSecurity & { type: 'WPA3' },
): Promise<Buffer> {
  const { requests, inbox, clock, ends } = link;
  const event = await inbox.take(
    clock.nowMs() + STEP_TIMEOUT_MS,
    isOneOf('external-auth', 'refused', 'no-answer'),
  );
  if (event?.type === 'refused') throw joinError(ends.ssid, { cause: 'refused', status: event.status });
  if (event?.type !== 'external-auth' || event.bssid !== ends.bssid)
    throw joinError(ends.ssid, { cause: 'no-answer', step: 'authentication' });

  const send = (message: SaeMessage): void =>
    requests.sendFrame({ type: 'authentication', algorithm: AuthAlgorithm.sae, ...message });
  const { pmk, pmkid } = await runSae(link, security, { send, tries: SAE_TRIES, waitMs: SAE_RETRY_MS }).catch(
    (error: unknown) => {
      requests.finishExternalAuth(StatusCode.unspecified);
      throw error;
    },
  );
  requests.finishExternalAuth(StatusCode.success, pmkid);
  return pmk;
}

interface SaeCarrier {
  readonly send: (message: SaeMessage) => void;
  /** Of each message. */
  readonly tries: number;
  readonly waitMs: number;
}

async function runSae(
  link: LinkContext,
  { passphrase, saeMethod }: WpaSecurity & { type: 'WPA3' },
  carrier: SaeCarrier,
): Promise<{ pmk: Buffer; pmkid: Buffer }> {
  const { ends, clock, random } = link;
  const sae = new SaeStation({ ...ends, passphrase, method: saeMethod, random });
  const send = (message: SaeMessage, tries: number): { tries: number; deadlineMs: number } => {
    carrier.send(message);
    return { tries, deadlineMs: clock.nowMs() + carrier.waitMs };
  };

  let sent = send(sae.nextMessage(), 1);
  while (true) {
    const answer = await awaitAuthentication(link, AuthAlgorithm.sae, sent.deadlineMs);
    if (!answer) {
      if (sent.tries === carrier.tries) throw joinError(ends.ssid, sae.explainSilence());
      sent = send(sae.nextMessage(), sent.tries + 1);
      continue;
    }
    const effect = sae.receive(answer);
    if (effect.type === 'accepted') return effect;
    if (effect.type === 'fail') throw joinError(ends.ssid, effect.failure);
    if (effect.type === 'send') sent = send(effect.message, 1);
  }
}

/** Null if none comes. */
async function awaitAuthentication(
  { inbox, ends }: LinkContext,
  algorithm: number,
  deadlineMs: number,
): Promise<Authentication | null> {
  while (true) {
    const event = await inbox.take(deadlineMs, isOneOf('frame', 'no-answer'));
    if (event?.type !== 'frame') return null;
    const { frame } = event;
    if (frame.type === 'authentication' && frame.algorithm === algorithm && frame.source === ends.bssid)
      return frame;
  }
}

/** Message 1 of the handshake may overtake this news, and stays in the inbox. */
async function awaitConnection(
  { inbox, clock, ends }: LinkContext,
  explainRefusal = (status: number): JoinFailure => ({ cause: 'refused', status }),
): Promise<Connected> {
  const deadlineMs = clock.nowMs() + STEP_TIMEOUT_MS;
  while (true) {
    const event = await inbox.take(deadlineMs, isOneOf('connected', 'refused', 'no-answer', 'disconnected'));
    // That is the late news of the link before this one.
    if (event?.type === 'disconnected') continue;
    if (event?.type === 'connected') return event;
    if (event?.type === 'refused') throw joinError(ends.ssid, explainRefusal(event.status));
    throw joinError(ends.ssid, {
      cause: 'no-answer',
      step: event?.type === 'no-answer' ? event.step : 'association',
    });
  }
}

function isOneOf(...types: MlmeEvent['type'][]): (event: MlmeEvent) => boolean {
  return ({ type }) => types.includes(type);
}
