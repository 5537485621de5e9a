import type { MacAddress } from '../../ieee80211/address.js';
import { EtherType } from '../../ieee80211/ethernet.js';
import { littleEndian16 } from '../../ieee80211/fields.js';
import { buildManagementFrame, type ManagementBody } from '../../ieee80211/management-frame.js';
import { AKM_SUITES, CIPHER_SUITES } from '../../ieee80211/suites.js';
import { hasErrno } from '../../native/system.js';
import { COUNTER_LENGTH } from '../../stack/rsn/eapol-key.js';
import type { SaeMessage } from '../../stack/rsn/sae/messages.js';
import type { RsnTerms, TemporalKey } from '../../stack/rsn/terms.js';
import { attr, type AttributeList, type Attributes } from '../netlink/attributes.js';
import { connect } from '../nl80211/connect.js';
import * as nl from '../nl80211/constants.generated.js';
import { registerFrames } from '../nl80211/frames.js';
import { on, type InterfaceId } from '../nl80211/interface.js';
import type { Nl80211 } from '../nl80211/socket.js';

/** The two ends of a link. */
export interface LinkEnds {
  readonly iface: InterfaceId;
  readonly address: MacAddress;
  readonly ssid: Buffer;
  readonly bssid: MacAddress;
  readonly frequencyMhz: number;
}

/** Who runs the handshakes of a WPA link, and with what. */
export type KeyManagement =
  | { readonly by: 'software'; readonly controlPort: boolean }
  | { readonly by: 'card'; readonly secret: Buffer };

const AUTHORIZED = 1 << nl.STA_FLAG_AUTHORIZED;

/**
 * What a station asks of nl80211 for one link. The link belongs to the socket: when that closes, or
 * the process dies, the kernel disconnects, so a card is never left with keys that nobody renews.
 */
export class LinkRequests {
  constructor(
    private readonly nl80211: Nl80211,
    private readonly ends: LinkEnds,
  ) {}

  /** Open system, or with a message, one step of SAE. */
  authenticate(sae?: SaeMessage): void {
    this.request(nl.CMD_AUTHENTICATE, 'authenticate', [
      ...this.network(),
      attr.u32(nl.ATTR_AUTH_TYPE, sae ? nl.AUTHTYPE_SAE : nl.AUTHTYPE_OPEN_SYSTEM),
      sae &&
        attr.bytes(
          nl.ATTR_AUTH_DATA,
          Buffer.concat([littleEndian16(sae.sequence), littleEndian16(sae.status), sae.body]),
        ),
    ]);
  }

  associate(terms: RsnTerms, keys: KeyManagement): void {
    this.request(nl.CMD_ASSOCIATE, 'associate', [...this.ownedNetwork(), ...rsnAttributes(terms, keys)]);
  }

  connectWithRsn(terms: RsnTerms, keys: KeyManagement): void {
    const isSae = terms.akm === 'SAE';
    this.request(nl.CMD_CONNECT, 'connect', [
      ...this.ownedNetwork(),
      ...rsnAttributes(terms, keys),
      attr.flag(nl.ATTR_PRIVACY),
      attr.u32(nl.ATTR_AUTH_TYPE, isSae ? nl.AUTHTYPE_SAE : nl.AUTHTYPE_OPEN_SYSTEM),
      keys.by === 'card' && attr.bytes(isSae ? nl.ATTR_SAE_PASSWORD : nl.ATTR_PMK, keys.secret),
      keys.by === 'software' && isSae && attr.flag(nl.ATTR_EXTERNAL_AUTH_SUPPORT),
    ]);
  }

  /** The kernel runs such a link by itself, so this one alone outlives the socket. */
  connectWithoutRsn(wepKey: Buffer | null): void {
    connect(this.nl80211, this.ends.iface, this.ends, { slots: [wepKey], txSlot: 0 });
  }

  /** Tells a card how the SAE that it handed to us has ended. */
  finishExternalAuth(status: number, pmkid?: Buffer): void {
    this.request(nl.CMD_EXTERNAL_AUTH, 'finish the authentication', [
      attr.bytes(nl.ATTR_SSID, this.ends.ssid),
      attr.address(nl.ATTR_BSSID, this.ends.bssid),
      attr.u16(nl.ATTR_STATUS_CODE, status),
      pmkid && attr.bytes(nl.ATTR_PMKID, pmkid),
    ]);
  }

  /** Undoes `authenticate` and `associate`. */
  deauthenticate(reason: number): void {
    this.request(nl.CMD_DEAUTHENTICATE, 'deauthenticate', [
      this.peer(),
      attr.u16(nl.ATTR_REASON_CODE, reason),
    ]);
  }

  /** Undoes `connect`. */
  disconnect(reason: number): void {
    this.request(nl.CMD_DISCONNECT, 'disconnect', [attr.u16(nl.ATTR_REASON_CODE, reason)]);
  }

  registerFrames(subtype: number, start: Buffer): void {
    registerFrames(this.nl80211, this.ends.iface, subtype, start);
  }

  sendFrame(body: ManagementBody): void {
    const { address, bssid, frequencyMhz } = this.ends;
    this.request(nl.CMD_FRAME, 'send a management frame', [
      attr.u32(nl.ATTR_WIPHY_FREQ, frequencyMhz),
      attr.bytes(
        nl.ATTR_FRAME,
        buildManagementFrame({ ...body, destination: bssid, source: address, bssid }),
      ),
    ]);
  }

  sendEapol(frame: Buffer, protect: boolean): void {
    this.request(nl.CMD_CONTROL_PORT_FRAME, 'send a handshake frame', [
      this.peer(),
      attr.u16(nl.ATTR_CONTROL_PORT_ETHERTYPE, EtherType.eapol),
      attr.bytes(nl.ATTR_FRAME, frame),
      !protect && attr.flag(nl.ATTR_CONTROL_PORT_NO_ENCRYPT),
    ]);
  }

  installKey({ kind, cipher, index, bytes, receiveCounter }: TemporalKey): void {
    const counter = Buffer.alloc(COUNTER_LENGTH);
    counter.writeUIntLE(receiveCounter, 0, COUNTER_LENGTH);
    this.request(nl.CMD_NEW_KEY, `install a ${cipher} key`, [
      kind === 'pairwise' && this.peer(),
      attr.nested(nl.ATTR_KEY, [
        attr.u32(nl.KEY_CIPHER, CIPHER_SUITES[cipher]),
        attr.u8(nl.KEY_IDX, index),
        attr.bytes(nl.KEY_DATA, bytes),
        attr.bytes(nl.KEY_SEQ, counter),
      ]),
    ]);
  }

  /** Lets traffic pass. Many FullMAC cards have no such switch, and go by the keys. */
  authorize(): void {
    const flags = attr.u32s(nl.ATTR_STA_FLAGS2, [AUTHORIZED, AUTHORIZED]);
    try {
      this.request(nl.CMD_SET_STATION, 'open the port', [this.peer(), flags]);
    } catch (error) {
      if (!hasErrno(error, 'EOPNOTSUPP')) throw error;
    }
  }

  /** False also if the card does not tell. */
  isAuthorized(): boolean {
    try {
      const station = this.request(nl.CMD_GET_STATION, 'read the link', [this.peer()]);
      const [known = 0, set = 0] = station.nested(nl.ATTR_STA_INFO).u32s(nl.STA_INFO_STA_FLAGS);
      return (known & set & AUTHORIZED) !== 0;
    } catch (error) {
      if (hasErrno(error, 'EOPNOTSUPP', 'ENOENT')) return false;
      throw error;
    }
  }

  private request(command: number, action: string, attributes: AttributeList): Attributes {
    const { iface } = this.ends;
    return this.nl80211.request(command, [on(iface), ...attributes], `${action} on ${iface.name}`);
  }

  private peer(): AttributeList[number] {
    return attr.address(nl.ATTR_MAC, this.ends.bssid);
  }

  private network(): AttributeList {
    return [
      this.peer(),
      attr.bytes(nl.ATTR_SSID, this.ends.ssid),
      attr.u32(nl.ATTR_WIPHY_FREQ, this.ends.frequencyMhz),
    ];
  }

  private ownedNetwork(): AttributeList {
    return [...this.network(), attr.flag(nl.ATTR_SOCKET_OWNER)];
  }
}

function rsnAttributes(terms: RsnTerms, keys: KeyManagement): AttributeList {
  // Only cards that do SAE themselves know version 3; kernels before 5.3 refuse it.
  const rsnVersion = terms.akm === 'SAE' && keys.by === 'card' ? nl.WPA_VERSION_3 : nl.WPA_VERSION_2;
  const controlPort = keys.by === 'software' && keys.controlPort;
  return [
    attr.bytes(nl.ATTR_IE, terms.stationElements),
    attr.u32(nl.ATTR_WPA_VERSIONS, terms.protocol === 'WPA' ? nl.WPA_VERSION_1 : rsnVersion),
    attr.u32(nl.ATTR_AKM_SUITES, AKM_SUITES[terms.akm]),
    attr.u32(nl.ATTR_CIPHER_SUITES_PAIRWISE, CIPHER_SUITES[terms.pairwiseCipher]),
    attr.u32(nl.ATTR_CIPHER_SUITE_GROUP, CIPHER_SUITES[terms.groupCipher]),
    terms.managementCipher && attr.u32(nl.ATTR_USE_MFP, nl.MFP_REQUIRED),
    attr.flag(nl.ATTR_CONTROL_PORT),
    controlPort && attr.u16(nl.ATTR_CONTROL_PORT_ETHERTYPE, EtherType.eapol),
    controlPort && attr.flag(nl.ATTR_CONTROL_PORT_OVER_NL80211),
  ];
}
