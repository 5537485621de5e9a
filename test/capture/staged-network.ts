/** The frames of a network whose keys are known, made one by one, for tests and benchmarks to arrange. */
import { createHash } from 'node:crypto';
import { BROADCAST_ADDRESS, readAddress } from '../../src/ieee80211/address.js';
import { buildDataFrame } from '../../src/ieee80211/data-frame.js';
import { ElementId, buildElement } from '../../src/ieee80211/elements.js';
import { EtherType, RFC_1042_PREFIX } from '../../src/ieee80211/ethernet.js';
import { HeaderOffset, SEQUENCE_COUNT, SEQUENCE_SHIFT } from '../../src/ieee80211/mac-header.js';
import { CapabilityBit, buildManagementFrame } from '../../src/ieee80211/management-frame.js';
import { buildRsnElement } from '../../src/ieee80211/rsn-element.js';
import { AKM_SUITES, CIPHER_SUITES } from '../../src/ieee80211/suites.js';
import { viewOf } from '../../src/common/bytes.js';
import { ReusableJob } from '../../src/stack/crypto/cipher.js';
import { CipherRegistry } from '../../src/stack/crypto/registry.js';
import { mirrorTkipKey } from '../../src/stack/crypto/tkip.js';
import { KeyInfo, buildEapolKey } from '../../src/stack/rsn/eapol-key.js';
import { buildGtkKde, encryptKeyData } from '../../src/stack/rsn/key-data.js';
import { derivePsk, derivePtk } from '../../src/stack/rsn/key-derivation.js';
import { KEY_LENGTHS, keySuite } from '../../src/stack/rsn/key-suite.js';

export const PASSPHRASE = 'correct horse';
const HOST = '02:00:00:00:00:fe';
const ciphers = new CipherRegistry();
const job = new ReusableJob();

/** The same bytes for the same words, in place of random ones. */
const bytesFor = (length, ...words) => createHash('sha512').update(words.join()).digest().subarray(0, length);

/** `kind` tells access points, stations and so on apart. */
export const addressOf = (kind, number) =>
  readAddress(Buffer.of(2, kind, 0, number >> 16, (number >> 8) & 0xff, number & 0xff));

/** An IPv4 datagram that differs for each `serial`. */
export function datagram(serial, length = 64) {
  const packet = Buffer.alloc(length, serial % 251);
  packet.write('4500000000000000' + '40110000c0000201c0000202' + '9c409c4100000000', 'hex');
  packet.writeUInt16BE(length, 2);
  packet.writeUInt16BE(length - 20, 24);
  packet.writeUInt32BE(serial, 28);
  return packet;
}

/** One key with its packet numbers. */
export class StagedKey {
  packetNumber = 0;

  constructor(cipherName, bytes, keyId = 0) {
    Object.assign(this, { bytes, keyId, cipher: ciphers.cipherFor({ cipher: cipherName, bytes }) });
    this.context = this.cipher.createContext(bytes, {});
  }

  protect(header, msdu) {
    const { cipher, context } = this;
    const start = header.length + cipher.headerLength;
    const end = start + msdu.length + (cipher.msduCheck?.length ?? 0);
    const frame = Buffer.allocUnsafe(end + cipher.trailerLength);
    frame.set(header);
    frame.set(msdu, start);
    frame[1] |= 0x40;
    cipher.writeHeader(viewOf(frame), header.length, ++this.packetNumber, this.keyId);
    job.setFrame(context, viewOf(frame), 0, this.packetNumber);
    cipher.msduCheck?.append([job.setText(frame, start, start + msdu.length)]);
    cipher.encrypt([job.setText(frame, start, end)]);
    return frame;
  }
}

/** One direction of a link. */
export class Sender {
  key = null;
  sequence = 0;

  constructor(fields) {
    this.fields = { ...fields, sequence: 0, body: Buffer.alloc(0) };
    this.header = buildDataFrame(this.fields);
  }

  send(payload, { type = EtherType.ipv4, key = this.key, qos } = {}) {
    const header = qos ? buildDataFrame({ ...this.fields, qos }) : this.header;
    header.writeUInt16LE((this.sequence++ % SEQUENCE_COUNT) << SEQUENCE_SHIFT, HeaderOffset.sequenceControl);
    const msdu = Buffer.concat([RFC_1042_PREFIX, Buffer.of(type >> 8, type & 0xff), payload]);
    return key ? key.protect(header, msdu) : Buffer.concat([header, msdu]);
  }
}

export class StagedNetwork {
  groupKeys = 0;

  /** A `cipher` of null makes it open, and a WEP cipher needs `wepKey`. */
  constructor({
    number = 1,
    ssid = 'home',
    cipher = 'CCMP-128',
    groupCipher = cipher,
    akm = 'PSK',
    ...rest
  } = {}) {
    const bssid = addressOf(0xa0, number);
    Object.assign(this, { bssid, ssid: Buffer.from(ssid), cipher, groupCipher, akm, qos: true, ...rest });
    this.group = new Sender(this.downlinkTo(BROADCAST_ADDRESS));
    if (this.wepKey) this.group.key = new StagedKey(cipher, this.wepKey);
    if (!cipher || this.wepKey) return;
    this.pmk ??= derivePsk(Buffer.from(this.passphrase ?? PASSPHRASE), this.ssid);
    this.suite = keySuite(akm, cipher, this.pmk.length);
    this.rsnElement = buildRsnElement({
      protocol: 'RSN',
      groupCipher: CIPHER_SUITES[groupCipher],
      pairwiseCiphers: [CIPHER_SUITES[cipher]],
      akms: [AKM_SUITES[akm]],
      capabilities: 0,
    });
    this.newGroupKey();
  }

  downlinkTo(receiver) {
    return {
      direction: 'fromAccessPoint',
      transmitter: this.bssid,
      source: HOST,
      receiver,
      destination: receiver,
    };
  }

  beacon({ type = 'beacon', ssid = this.ssid } = {}) {
    return buildManagementFrame({
      ...{ type, destination: BROADCAST_ADDRESS, source: this.bssid, bssid: this.bssid },
      timestampUs: 0n,
      beaconIntervalTu: 100,
      capability: CapabilityBit.ess | (this.cipher ? CapabilityBit.privacy : 0),
      elements: Buffer.concat([
        buildElement(ElementId.ssid, ssid),
        buildElement(ElementId.supportedRates, [0x82]),
        buildElement(ElementId.dsssParameters, [6]),
        this.rsnElement ?? Buffer.alloc(0),
      ]),
    });
  }

  /** Key IDs 1 and 2 take turns. */
  newGroupKey() {
    const bytes = bytesFor(KEY_LENGTHS[this.groupCipher], 'group', this.bssid, this.groupKeys);
    this.group.key = new StagedKey(this.groupCipher, bytes, 1 + (this.groupKeys++ % 2));
  }

  station(number = 1) {
    return new StagedStation(this, addressOf(0x50, number));
  }
}

class StagedStation {
  replayCounter = 0n;

  constructor(network, address) {
    const { bssid } = network;
    const qos = network.qos ? { tid: 0 } : undefined;
    const uplink = { direction: 'toAccessPoint', transmitter: address, source: address, receiver: bssid };
    Object.assign(this, { network, address });
    this.down = new Sender({ ...network.downlinkTo(address), qos });
    this.up = new Sender({ ...uplink, destination: HOST, qos });
    if (network.wepKey) this.down.key = this.up.key = network.group.key;
  }

  /** The four messages, under the key that they replace if there is one. */
  handshake({ nonceInMessage4 = false } = {}) {
    const { bssid, suite, pmk, cipher, rsnElement } = this.network;
    const [aNonce, sNonce] = ['a', 's'].map((end) =>
      bytesFor(32, end, bssid, this.address, this.replayCounter),
    );
    this.ptk = derivePtk(suite, pmk, { authenticator: bssid, supplicant: this.address, aNonce, sNonce });
    const { pairwise, ack, install, secure, encryptedData } = KeyInfo;
    const frames = [
      this.eapol(this.down, { info: pairwise | ack, nonce: aNonce }, false),
      this.eapol(this.up, { info: pairwise, nonce: sNonce, data: rsnElement }),
      this.eapol(this.down, {
        info: pairwise | ack | install | secure | encryptedData,
        nonce: aNonce,
        data: this.wrappedGroupKey(rsnElement),
      }),
      this.eapol(this.up, { info: pairwise | secure, nonce: nonceInMessage4 ? sNonce : undefined }),
    ];
    const { tk } = this.ptk;
    this.down.key = new StagedKey(cipher, tk);
    this.up.key = new StagedKey(cipher, cipher === 'TKIP' ? mirrorTkipKey(tk) : tk);
    return frames;
  }

  groupHandshake() {
    const { ack, secure, encryptedData } = KeyInfo;
    return [
      this.eapol(this.down, { info: ack | secure | encryptedData, data: this.wrappedGroupKey() }),
      this.eapol(this.up, { info: secure }),
    ];
  }

  wrappedGroupKey(...elements) {
    const { keyId, bytes } = this.network.group.key;
    const data = Buffer.concat([...elements, buildGtkKde({ index: keyId, bytes })]);
    return encryptKeyData(data, this.network.suite, this.ptk.kek, Buffer.alloc(16));
  }

  eapol(sender, fields, isSigned = true) {
    if (sender === this.down) this.replayCounter++;
    const { suite } = this.network;
    const common = { protocol: 'RSN', eapolVersion: 2, replayCounter: this.replayCounter };
    const keyLength = sender === this.down ? suite.tkLength : 0;
    const message = buildEapolKey(
      { ...common, keyLength, ...fields },
      suite,
      isSigned ? this.ptk.kck : undefined,
    );
    return sender.send(message, { type: EtherType.eapol });
  }
}
