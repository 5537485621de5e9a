import { constants } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { writeInteger } from '../../src/common/byte-order.js';
import { seededRandom } from '../../src/common/random.js';
import { VirtualClock } from '../../src/common/virtual-clock.js';
import { buildManagementFrame } from '../../src/ieee80211/management-frame.js';
import { CIPHER_SUITES } from '../../src/ieee80211/suites.js';
import { Attributes, attr, encodeAttributes } from '../../src/kernel/netlink/attributes.js';
import { NLMSG_ERROR, encodeMessage, parseMessages } from '../../src/kernel/netlink/message.js';
import * as nl from '../../src/kernel/nl80211/constants.generated.js';
import { abilitiesOf } from '../../src/kernel/station/abilities.js';
import { Link } from '../../src/kernel/station/link.js';
import { Countermeasures } from '../../src/stack/link/countermeasures.js';
import { chooseSecurity } from '../../src/stack/rsn/security.js';
import { BSSID, PASSPHRASE, SSID, STATION, cell } from '../stack/rsn/network.js';

const FAMILY = 30;
const CONTROLLER = 16;
const IFACE = { index: 3, name: 'wlan0' };
const NAMES = new Map(
  Object.entries(nl)
    .filter(([name]) => !name.includes('ACTION'))
    .flatMap(([name, value]) => (name.startsWith('CMD_') ? [[value, name.slice(4)]] : [])),
);

export const wiphyOf = ({ commands = [nl.CMD_CONNECT], features = 0, extended = [] } = {}) => ({
  ciphers: Object.values(CIPHER_SUITES),
  commands,
  features,
  hasExtendedFeature: (feature) => extended.includes(feature),
});

/**
 * A kernel with one card, as a function from request to events: `script[COMMAND](attributes)` runs for
 * each request, and may return an errno's name or the attributes of a reply.
 */
export class ScriptedCard {
  clock = new VirtualClock();
  requests = [];
  script = {};
  openSockets = 0;
  #datagrams = [];
  #onReadable = () => {};

  constructor(wiphy, order = 'LE') {
    this.abilities = abilitiesOf(wiphy);
    this.order = order;
  }

  /** A link to an access point that advertises `elements`. */
  link(elements, { passphrase = PASSPHRASE, random = seededRandom(2), ends = {} } = {}) {
    const security = chooseSecurity(cell(elements), { ssid: SSID, passphrase }, this.abilities);
    const countermeasures = new Countermeasures();
    const options = {
      ends: { iface: IFACE, address: STATION, ssid: SSID, bssid: BSSID, frequencyMhz: 2412, ...ends },
      security,
      abilities: this.abilities,
      onMichaelFailure: () => countermeasures.recordFailure(this.clock.nowMs()),
    };
    return new Link(options, {
      clock: this.clock,
      random,
      openTransport: this.#openTransport,
      openEapolSocket: this.#openEapolSocket,
    });
  }

  /** Lets virtual time pass until the promise has settled, and gives its value or its error. */
  async outcome(promise) {
    let settled;
    promise.then(
      (value) => (settled = [value]),
      (error) => (settled = [error]),
    );
    for (let waitedMs = 0; !settled && waitedMs < 30_000; waitedMs += 10) await this.pass(10);
    if (!settled) throw new Error('It is stuck.');
    return settled[0];
  }

  async pass(durationMs) {
    for (let passedMs = 0; passedMs < durationMs; passedMs += 10) {
      this.#onReadable();
      await nextTurn();
      this.clock.advance(10);
    }
  }

  emit(command, ...attributes) {
    this.#queue(FAMILY, 0, this.#generic(command, [attr.u32(nl.ATTR_IFINDEX, IFACE.index), ...attributes]));
  }

  emitFrame(command, body) {
    const frame = buildManagementFrame({ ...body, destination: STATION, source: BSSID, bssid: BSSID });
    this.emit(command, attr.bytes(nl.ATTR_FRAME, frame));
  }

  emitConnect(status, ...attributes) {
    this.emit(nl.CMD_CONNECT, attr.u16(nl.ATTR_STATUS_CODE, status), ...attributes);
  }

  emitEapol(frame) {
    if (this.onPacket) this.onPacket(BSSID, frame);
    else
      this.emit(
        nl.CMD_CONTROL_PORT_FRAME,
        attr.address(nl.ATTR_MAC, BSSID),
        attr.bytes(nl.ATTR_FRAME, frame),
      );
  }

  overrun() {
    this.#datagrams.push('overrun');
  }

  get commands() {
    return this.requests.map(({ name }) => name);
  }

  /** The attributes of every request of a kind. */
  sent(name) {
    return this.requests.filter((request) => request.name === name).map(({ attributes }) => attributes);
  }

  #openEapolSocket = (_, onPacket) => {
    this.onPacket = onPacket;
    this.openSockets++;
    const send = (frame) => {
      this.requests.push({ name: 'packet' });
      this.script.eapol?.(frame);
    };
    return { send, close: () => this.openSockets-- };
  };

  #openTransport = () => {
    this.openSockets++;
    return {
      order: this.order,
      send: (datagram) => this.#answer(parseMessages(datagram, this.order)[0]),
      receive: () => this.#datagrams.shift() ?? null,
      subscribe() {},
      watch: (onReadable) => (this.#onReadable = onReadable),
      close: () => this.openSockets--,
    };
  };

  #answer({ type, sequence, payload }) {
    const reply = type === CONTROLLER ? [attr.u16(1, FAMILY)] : this.#run(payload);
    if (Array.isArray(reply)) this.#queue(type, sequence, this.#generic(payload[0], reply));
    const verdict = Buffer.alloc(20);
    if (typeof reply === 'string') writeInteger(verdict, 0, 4, -constants.errno[reply], this.order);
    this.#queue(NLMSG_ERROR, sequence, verdict);
  }

  #run(payload) {
    const name = NAMES.get(payload[0]);
    const attributes = new Attributes(payload.subarray(4), this.order);
    this.requests.push({ name, attributes, atMs: this.clock.nowMs() });
    if (name === 'CONTROL_PORT_FRAME') this.script.eapol?.(attributes.bytes(nl.ATTR_FRAME));
    return this.script[name]?.(attributes);
  }

  #generic(command, attributes) {
    return Buffer.concat([Buffer.of(command, 1, 0, 0), encodeAttributes(attributes, this.order)]);
  }

  #queue(type, sequence, payload) {
    this.#datagrams.push(encodeMessage({ type, flags: 0, sequence, payload }, this.order));
  }
}
