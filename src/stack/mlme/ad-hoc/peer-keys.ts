import type { MacAddress } from '../../../ieee80211/address.js';
import type { ReceivedEapol } from '../../link/host.js';
import type { AccessPolicy, Admission } from '../../rsn/access-policy.js';
import { KeyInfo, parseEapolKey } from '../../rsn/eapol-key.js';
import { suiteOf } from '../../rsn/terms.js';
import { KeyClient, type HandshakeOutcome } from '../key-client.js';
import { KeyServer, type StationOutcome } from '../key-server.js';
import { installKey } from '../keys.js';
import type { MlmeContext, RekeyKind } from '../machine.js';
import type { PersonalSecurity } from '../roles.js';

export interface PeerKeyHooks {
  onAuthorized(peer: MacAddress): void;
  onFailed(peer: MacAddress, reasonCode: number): void;
}

type Side = 'authenticator' | 'supplicant';

interface Pairing {
  readonly client: KeyClient;
  /** The peer has answered, so it has forgotten any earlier keys of ours. */
  hasAnswered: boolean;
  readonly finished: Set<Side>;
}

/**
 * WPA in an ad-hoc cell (IEEE 802.11-2020, 12.6.1.3.3). Each two members run two handshakes, one each way.
 * Both carry their authenticator's group key; the one from the higher address also gives the pairwise key.
 */
export class PeerKeys {
  private readonly admission: Admission;
  private readonly server: KeyServer;
  private readonly pairings = new Map<MacAddress, Pairing>();

  constructor(
    private readonly context: MlmeContext,
    policy: AccessPolicy,
    security: PersonalSecurity,
    private readonly hooks: PeerKeyHooks,
  ) {
    this.admission = policy.adHocAdmission();
    this.server = new KeyServer(context, policy, security, (outcome) =>
      this.onOutcome(outcome.station, 'authenticator', outcome),
    );
  }

  start(): void {
    this.server.start();
  }

  stop(): void {
    this.server.stop();
  }

  add(peer: MacAddress): void {
    const client = new KeyClient(this.context, peer, this.admission, (outcome) =>
      this.onOutcome(peer, 'supplicant', outcome),
    );
    this.pairings.set(peer, { client, hasAnswered: false, finished: new Set() });
  }

  remove(peer: MacAddress): void {
    this.pairings.get(peer)?.client.stop();
    if (this.pairings.delete(peer)) this.server.remove(peer);
  }

  awaitsAnswer(peer: MacAddress): boolean {
    return this.pairings.get(peer)?.hasAnswered === false;
  }

  onAnswer(peer: MacAddress): void {
    const pairing = this.pairings.get(peer);
    if (!pairing || pairing.hasAnswered) return;
    pairing.hasAnswered = true;
    this.server.add(peer, this.admission);
  }

  receive(message: ReceivedEapol): void {
    const { source, payload } = message;
    const key = parseEapolKey(payload, suiteOf(this.admission.terms).micLength);
    if (typeof key === 'string') return;
    this.onAnswer(source);
    if (key.info & KeyInfo.ack) this.pairings.get(source)?.client.receive(message);
    else this.server.receive(source, payload);
  }

  rekey(kind: RekeyKind): void {
    this.server.rekey(kind);
  }

  private onOutcome(peer: MacAddress, side: Side, outcome: HandshakeOutcome | StationOutcome): void {
    const { context, hooks } = this;
    const pairing = this.pairings.get(peer);
    if (!pairing) return;
    if (outcome.type === 'fail') hooks.onFailed(peer, outcome.reasonCode);
    if (outcome.type === 'authorize' && pairing.finished.add(side).size === 2) hooks.onAuthorized(peer);
    if (outcome.type !== 'install-key') return;
    const keyGiver: Side = context.address > peer ? 'authenticator' : 'supplicant';
    if (outcome.key.kind === 'group') installKey(context, outcome.key, { peer, group: true });
    else if (side === keyGiver) installKey(context, outcome.key, { peer });
  }
}
