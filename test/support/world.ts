import { Air } from '../../src/cards/air.js';
import { seededRandom } from '../../src/common/random.js';
import { VirtualClock } from '../../src/common/virtual-clock.js';
import { addressBytes } from '../../src/ieee80211/address.js';
import { parseManagementFrame } from '../../src/ieee80211/management-frame.js';
import { builtInCountries, findDomain } from '../../src/regulatory/countries.js';
import { WirelessStack } from '../../src/stack/wireless-stack.js';

export const PASSPHRASE = Buffer.from('correcthorse');
export const WEP_KEY = Buffer.from('0102030405', 'hex');
const COUNTRIES = builtInCountries();
const LOCAL_EXPERIMENT = 0x88b5;

export const SECURITIES = {
  open: { kind: 'open' },
  WEP: { kind: 'wep', keys: [WEP_KEY], txIndex: 0 },
  WPA: { kind: 'wpa', passphrase: PASSPHRASE },
  WPA2: { kind: 'wpa2', passphrase: PASSPHRASE },
  WPA3: { kind: 'wpa3', passphrase: PASSPHRASE },
};

/** What a station needs to get into a network with that security. */
export function credentials(security) {
  if (security.kind === 'wep') return { wep: { keys: security.keys, txIndex: security.txIndex } };
  return security.passphrase ? { passphrase: security.passphrase } : {};
}

/** Stacks on simulated air under a virtual clock. */
export class World {
  clock = new VirtualClock();
  nodes = [];

  constructor({ seed = 1, country = 'US' } = {}) {
    this.random = seededRandom(seed);
    this.air = new Air(this);
    this.country = country;
  }

  /** An idle station, with a log of its events and of the packets that it has received. */
  node({ country = this.country, address, ...cardOptions } = {}) {
    const number = (this.nodes.length + 1).toString(16).padStart(4, '0');
    address ??= `02:00:00:00:${number.slice(0, 2)}:${number.slice(2)}`;
    const card = this.air.addCard({ address, ...cardOptions });
    const stack = new WirelessStack({ ...this, card, domain: findDomain(country, COUNTRIES) });
    const node = { address, card, stack, events: [], packets: [] };
    node.eventsOf = (type) => node.events.filter((event) => event.type === type);
    node.hear = (bytes) => card.host.receive([{ bytes, signalDbm: -40, noiseDbm: -95, rateMbps: 1 }], 2437);
    stack.subscribe((event) => node.events.push(event));
    stack.onPacket((packet) => node.packets.push(Buffer.from(packet)));
    stack.start({ mode: 'managed', network: null });
    this.nodes.push(node);
    return node;
  }

  accessPoint({ ssid = 'home', ...role } = {}, options = {}) {
    const node = this.node(options);
    node.role = {
      mode: 'master',
      ssid: Buffer.from(ssid),
      frequencyMhz: 2437,
      security: SECURITIES.open,
      ...role,
    };
    node.stack.start(node.role);
    return node;
  }

  /** Returns `connected`, or the error of the first round that fails. */
  join(node, { ssid = 'home', ...network } = {}) {
    const seen = node.events.length;
    const outcome = () =>
      node.events.slice(seen).find(({ type }) => type === 'connected' || type === 'join-failed');
    node.stack.start({
      mode: 'managed',
      network: { ssid: ssid === null ? null : Buffer.from(ssid), ...network },
    });
    this.until(outcome);
    this.clock.advance(10);
    return outcome().error ?? 'connected';
  }

  /** An access point, and a station that has joined it. */
  pair(role = {}, { accessPoint = {}, station = {} } = {}) {
    const ap = this.accessPoint(role, accessPoint);
    const sta = this.node(station);
    const outcome = this.join(sta, { ssid: ap.role.ssid, ...credentials(ap.role.security) });
    if (outcome !== 'connected') throw outcome;
    return { ap, sta };
  }

  scan(node, ssid = null) {
    let done = false;
    node.stack.scan(ssid && Buffer.from(ssid), () => (done = true));
    this.until(() => done);
    return node.stack.cells();
  }

  until(condition, limitMs = 60_000) {
    if (!this.clock.runUntil(() => Boolean(condition()), limitMs))
      throw new Error(`not within ${limitMs} ms: ${condition}`);
  }

  /** Whether a full-size packet gets from each to the other. */
  talk(one, other) {
    const packets = [
      ethernet(one, other, this.random.bytes(1500)),
      ethernet(other, one, this.random.bytes(1500)),
    ];
    one.stack.send([packets[0]]);
    other.stack.send([packets[1]]);
    const has = (node, packet) => node.packets.some((received) => received.equals(packet));
    return this.clock.runUntil(() => has(other, packets[0]) && has(one, packets[1]), 500);
  }

  /** Every frame on the air from now on. Unprotected management frames come parsed too. */
  record() {
    const frames = [];
    this.air.listen((frame) => {
      const bytes = Buffer.from(frame.bytes);
      const parsed = bytes[1] & 0x40 ? 'protected' : parseManagementFrame(bytes);
      frames.push({ ...frame, ...(typeof parsed === 'string' ? {} : parsed), bytes });
    });
    return frames;
  }
}

export function ethernet(from, to, payload, type = LOCAL_EXPERIMENT) {
  const addresses = [to, from].map((end) => addressBytes(end.address ?? end));
  return Buffer.concat([...addresses, Buffer.of(type >> 8, type & 0xff), payload]);
}

/** Packets that carry their own number. */
export function numbered(from, to, count, { first = 0, length = 1000 } = {}) {
  return Array.from({ length: count }, (_, index) => {
    const payload = Buffer.alloc(length, index);
    payload.writeUInt32BE(first + index);
    return ethernet(from, to, payload);
  });
}

export const numbersOf = (packets) => packets.map((packet) => packet.readUInt32BE(14));
