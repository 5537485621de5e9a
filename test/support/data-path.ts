/** Data paths on cards that only record, and frames made by hand, for the tests of both chains. */
import { viewOf } from '../../src/common/bytes.js';
import { addressBytes } from '../../src/ieee80211/address.js';
import { buildDataFrame } from '../../src/ieee80211/data-frame.js';
import { FrameFlag, readFrameControl, setFrameFlag } from '../../src/ieee80211/frame-control.js';
import { headerLength } from '../../src/ieee80211/mac-header.js';
import { CardHardware } from '../../src/stack/card-hardware.js';
import { ReusableJob } from '../../src/stack/crypto/cipher.js';
import { CipherRegistry, DATA_CIPHERS } from '../../src/stack/crypto/registry.js';
import { SOFT_MAC } from '../../src/stack/data-card.js';
import { DataPath } from '../../src/stack/data-path.js';
import { Observer } from '../../src/stack/observer.js';
import { hex } from './bytes.js';

export const AP = '02:00:00:00:00:01';
export const STATION = '02:00:00:00:00:02';
/** A machine on the wire behind the access point. */
export const WIRED = '02:00:00:00:00:03';
export const OTHER = '02:00:00:00:00:04';
export const BROADCAST = 'ff:ff:ff:ff:ff:ff';

export const CIPHER_NAMES = DATA_CIPHERS.map(({ name }) => name);

export const pattern = (length, seed = 0) =>
  Buffer.from(Array.from({ length }, (_, index) => index * 7 + seed * 31 + (index >> 8)));

/** A key as the access point holds it; each `serial` gives another. */
export function keyOf(cipher, serial = 0, keyId = 0) {
  return {
    cipher,
    keyId,
    bytes: pattern(DATA_CIPHERS.find(({ name }) => name === cipher).keyLength, serial + 1),
  };
}

/** The same key as the station holds it. */
export function mirrored(key) {
  return { ...key, bytes: new CipherRegistry().cipherFor(key).msduCheck?.mirror(key.bytes) ?? key.bytes };
}

export function ethernet(destination, source, payload = pattern(40), type = 0x88b5) {
  return Buffer.concat([
    addressBytes(destination),
    addressBytes(source),
    Buffer.of(type >> 8, type),
    payload,
  ]);
}

export const snap = (payload = pattern(40), type = 0x88b5) =>
  Buffer.concat([hex('aaaa03 000000'), Buffer.of(type >> 8, type), payload]);

export function amsdu(...subframes) {
  const parts = subframes.map(({ to = STATION, from = WIRED, body = snap() }) =>
    ethernet(to, from, body, body.length),
  );
  return Buffer.concat(
    parts.map((part, index) =>
      Buffer.concat([part, Buffer.alloc(index < parts.length - 1 ? -part.length & 3 : 0)]),
    ),
  );
}

/** A data frame from the access point to the station. */
export function downlink({ to = STATION, ...fields } = {}) {
  const addresses = { receiver: to, destination: to, transmitter: AP, source: WIRED };
  return buildDataFrame({ direction: 'fromAccessPoint', ...addresses, sequence: 1, body: snap(), ...fields });
}

export function uplink(fields = {}) {
  const addresses = { receiver: AP, destination: WIRED, transmitter: STATION, source: STATION };
  return buildDataFrame({ direction: 'toAccessPoint', ...addresses, sequence: 1, body: snap(), ...fields });
}

/** The frame with Michael behind its body, if the key's cipher has such a check. */
export function withMichael(frame, key) {
  const cipher = new CipherRegistry().cipherFor(key);
  if (!cipher.msduCheck) return frame;
  const result = Buffer.concat([frame, Buffer.alloc(cipher.msduCheck.length)]);
  const job = new ReusableJob().setFrame(cipher.createContext(key.bytes, key), viewOf(result), 0, 0);
  cipher.msduCheck.append([job.setText(result, headerLength(readFrameControl(frame)), frame.length)]);
  return result;
}

/** Encrypts a frame as it is, under any packet number, past the rules of the transmit chain. */
export function encrypted(frame, key, packetNumber) {
  const cipher = new CipherRegistry().cipherFor(key);
  const header = headerLength(readFrameControl(frame));
  const room = (length) => Buffer.alloc(length);
  const result = Buffer.concat([
    frame.subarray(0, header),
    room(cipher.headerLength),
    frame.subarray(header),
    room(cipher.trailerLength),
  ]);
  setFrameFlag(result, FrameFlag.protected);
  cipher.writeHeader(viewOf(result), header, packetNumber, key.keyId ?? 0);
  const job = new ReusableJob().setFrame(
    cipher.createContext(key.bytes, key),
    viewOf(result),
    0,
    packetNumber,
  );
  cipher.encrypt([job.setText(result, header + cipher.headerLength, result.length - cipher.trailerLength)]);
  return result;
}

export const sealed = (frame, key, packetNumber) => encrypted(withMichael(frame, key), key, packetNumber);

export function flagged(frame, flag) {
  const copy = Buffer.from(frame);
  setFrameFlag(copy, FrameFlag[flag]);
  return copy;
}

/** A copy with one bit changed; a negative offset counts from the end. */
export function flipped(frame, offset, bit = 0x01) {
  const copy = Buffer.from(frame);
  copy[offset < 0 ? copy.length + offset : offset] ^= bit;
  return copy;
}

/** One interface, with lists of all that left it upwards and downwards. */
export class TestInterface {
  packets = [];
  eapol = [];
  management = [];
  control = [];
  events = [];
  /** The packets as the card finished them, and the work that each had left for it. */
  sent = [];
  cardWork = [];
  nowMs = 0;

  constructor(address, settings, { abilities = SOFT_MAC, ciphers, host } = {}) {
    const transmit = (packets) => {
      this.cardWork.push(...packets.map(({ cardWork }) => cardWork));
      this.sent.push(...this.hardware.finish(packets));
    };
    this.path = new DataPath({
      address,
      ciphers,
      card: { abilities, transmit },
      host: {
        packet: (bytes) => this.packets.push(Buffer.from(bytes)),
        eapol: (message) => this.eapol.push(message),
        management: (bytes) => this.management.push(bytes),
        control: (frame) => this.control.push(frame),
        event: (event) => this.events.push(event),
        ...host,
      },
    });
    this.hardware = new CardHardware(this.path);
    Object.assign(this.path.settings, settings);
  }

  /** Sends Ethernet frames, and returns what went on the air. */
  send(...frames) {
    this.path.send(frames, this.nowMs);
    return this.takeAir();
  }

  takeAir() {
    return this.sent.splice(0).flatMap(({ mpdus }) => mpdus);
  }

  /** Hears frames as one batch, and says what came of them: drop reasons in order, then what was delivered. */
  hear(...frames) {
    const { rxDrops } = this.path;
    const outcomes = [];
    const delivered = () => this.packets.length + this.eapol.length + this.management.length;
    const before = delivered();
    rxDrops.count = (reason, count) => {
      outcomes.push(reason);
      Object.getPrototypeOf(rxDrops).count.call(rxDrops, reason, count);
    };
    this.hardware.receive(
      frames.map((frame) => (Buffer.isBuffer(frame) ? { bytes: frame } : frame)),
      this.nowMs,
    );
    delete rxDrops.count;
    return [...outcomes, ...Array(delivered() - before).fill('delivered')];
  }
}

/** An access point and its station. With a cipher, they have `pairwise` and `group` keys of it. */
export function connected({ cipher, terms, settings, ...options } = {}) {
  const ap = new TestInterface(AP, { mode: 'master', ...settings }, options);
  const station = new TestInterface(STATION, { mode: 'managed', bssid: AP, ...settings }, options);
  ap.path.addPeer(STATION, { associated: true, authorized: true, ...terms });
  station.path.addPeer(AP, { associated: true, authorized: true, ...terms });
  if (!cipher) return { ap, station };

  const group = keyOf(cipher, 100, 1);
  ap.path.installKey(group);
  station.path.installKey(mirrored(group));
  if (cipher.startsWith('WEP')) return { ap, station, group, pairwise: group };
  const pairwise = keyOf(cipher);
  ap.path.installKey({ ...pairwise, peer: STATION });
  station.path.installKey({ ...mirrored(pairwise), peer: AP });
  return { ap, station, group, pairwise };
}

/** An observer whose `hear` lists, in order, each packet, management frame and drop reason. */
export function observing({ onPacket, ...options } = {}) {
  const outcomes = [];
  const observer = new Observer(
    {
      newLink: (transmitter, receiver) => `${transmitter}>${receiver}`,
      packet(bytes, start, end, frame, link) {
        outcomes.push(Buffer.from(bytes.subarray(start, end)));
        onPacket?.(outcomes.at(-1), frame, link);
      },
      management: (bytes) => outcomes.push(bytes),
      dropped: (reason) => outcomes.push(reason),
    },
    options,
  );
  const hear = (...frames) => {
    for (const frame of frames) observer.add(frame, 0, frame.length, 0);
    observer.flush();
    return outcomes.splice(0);
  };
  return { observer, hear };
}
