import type { MacAddress } from '../../ieee80211/address.js';
import { parseElements } from '../../ieee80211/elements.js';
import { parseManagementFrame } from '../../ieee80211/management-frame.js';
import { MAX_OBSERVED_LINKS } from '../../stack/link/observed-links.js';
import { KeyInfo, parseEapolKey } from '../../stack/rsn/eapol-key.js';
import { Association, type KeySink } from './association.js';
import type { Keyring } from './keyring.js';
import { unpooled, type Network, type Networks } from './networks.js';

/** As many as the receive chain has links for. */
const MAX_ASSOCIATIONS = MAX_OBSERVED_LINKS / 2;

/** Takes the frames that name networks and exchange keys to the associations that they belong to. */
export class KeyFollower {
  /** When the recent ones are too many they become the older, and those before them are forgotten. */
  private recent = new Map<string, Association>();
  private older = new Map<string, Association>();

  constructor(
    private readonly networks: Networks,
    private readonly keyring: Keyring,
    private readonly keys: KeySink,
  ) {}

  onManagement(bytes: Buffer): void {
    const frame = parseManagementFrame(bytes);
    if (typeof frame === 'string') return;
    if (frame.type === 'beacon' || frame.type === 'probe-response') {
      this.networks.of(frame.bssid).hearBeacon(frame);
    } else if (frame.type === 'association-request' || frame.type === 'association-response') {
      const network = this.networks.of(frame.bssid);
      const elements = parseElements(unpooled(frame.elements));
      const isRequest = frame.type === 'association-request';
      if (isRequest) network.learnName(elements);
      const association = this.associationOf(
        frame.bssid,
        isRequest ? frame.source : frame.destination,
        network,
      );
      association.onAssociation(isRequest ? 'request' : 'response', elements);
    }
  }

  onEapol(payload: Buffer, transmitter: MacAddress, receiver: MacAddress, network: Network): void {
    const message = parseEapolKey(unpooled(payload));
    if (typeof message === 'string') return;
    const association =
      message.info & KeyInfo.ack
        ? this.associationOf(transmitter, receiver, network)
        : this.associationOf(receiver, transmitter, network);
    association.onKeyMessage(message);
  }

  private associationOf(authenticator: MacAddress, supplicant: MacAddress, network: Network): Association {
    const pair = authenticator + supplicant;
    const association =
      this.recent.get(pair) ??
      this.older.get(pair) ??
      new Association(authenticator, supplicant, network, this.keyring, this.keys);
    this.recent.set(pair, association);
    if (this.recent.size > MAX_ASSOCIATIONS) {
      this.older = this.recent;
      this.recent = new Map();
    }
    return association;
  }
}
