// A kernel that answers from test/nl80211/recording.json.gz, which has these interfaces, under US rules:
//   wlan0  associated with "cafe"      wlan1  that access point, on channel 6      wlan2  a station that is down
//   wlan3  a monitor on channel 36     wlan4  in the ad-hoc cell "field"           and a P2P device
import { readFileSync } from 'node:fs';
import { constants } from 'node:os';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { onTestFinished } from 'vitest';
import { readUnsigned, writeInteger } from '../../src/common/byte-order.js';
import { openNl80211Device } from '../../src/device/nl80211/nl80211-device.js';
import { attr, Attributes, encodeAttributes } from '../../src/kernel/netlink/attributes.js';
import { encodeMessage, NLM_F_DUMP, parseMessages } from '../../src/kernel/netlink/message.js';
import { NETLINK_GENERIC } from '../../src/kernel/netlink/transport.js';
import { keyOf } from './request-key.js';

const file = path.join(import.meta.dirname, 'recording.json.gz');
export const recording = JSON.parse(gunzipSync(readFileSync(file)).toString());
const { order } = recording;

const [NLMSG_ERROR, NLMSG_DONE, GENL_ID_CTRL, RTM_NEWLINK, RTM_DELLINK] = [2, 3, 16, 16, 17];
const [IFF_UP, IFLA_IFNAME, IFLA_CARRIER_UP_COUNT] = [1, 3, 47];
const messagesIn = (datagrams) =>
  datagrams.flatMap((digits) => parseMessages(Buffer.from(digits, 'hex'), order));
const NL80211 = messagesIn(recording.events)[0].type;

const generic = (command, attributes) => ({
  type: NL80211,
  flags: 0,
  payload: Buffer.concat([Buffer.of(command, 1, 0, 0), encodeAttributes(attributes, order)]),
});
/** Of two attributes of one type the later counts, so adding one overrides. */
const extended = (message, attributes) => ({
  ...message,
  payload: Buffer.concat([message.payload, encodeAttributes(attributes, order)]),
});

function verdict(type, errno) {
  const payload = Buffer.alloc(type === NLMSG_ERROR ? 20 : 4);
  writeInteger(payload, 0, 4, errno ? -constants.errno[errno] : 0, order);
  return { type, flags: 0, payload };
}

export class RecordedKernel {
  /** The nl80211 requests that the recording does not have, which are those that change something. */
  changes = [];
  /** By name: `{ up, carrierUps, gone }`, each in place of what was recorded. */
  links = {};
  /** Rewrites each datagram on its way out. */
  tamper = (datagram) => datagram;
  sockets = new Set();
  #answers = new Map();
  #additions = new Map();

  /** `reply(attributes)` gives an errno's name, a list of replies (each a list of attributes), or nothing for the usual. */
  answer(command, reply) {
    this.#answers.set(command, typeof reply === 'function' ? reply : () => reply);
  }

  /** Adds attributes to every recorded reply to a command. */
  amend(command, attributes) {
    this.#additions.set(command, attributes);
  }

  emit(command, attributes) {
    this.#broadcast(NETLINK_GENERIC, [generic(command, attributes)]);
  }

  emitRecordedEvents() {
    this.#broadcast(NETLINK_GENERIC, messagesIn(recording.events));
  }

  emitLink({ index, removed = false, name }) {
    const payload = Buffer.alloc(16);
    writeInteger(payload, 4, 4, index, order);
    const message = { type: removed ? RTM_DELLINK : RTM_NEWLINK, flags: 0, payload };
    this.#broadcast(0, [extended(message, [attr.string(IFLA_IFNAME, name)])]);
  }

  overrun() {
    this.#broadcast(NETLINK_GENERIC, ['overrun']);
  }

  /** The device, which is closed when the test ends. */
  device(name) {
    const device = openNl80211Device(name, this.open);
    onTestFinished(() => device?.close());
    return device;
  }

  open = (protocol) => {
    const socket = { protocol, waiting: [], onReadable: null };
    this.sockets.add(socket);
    return {
      order,
      send: (request) => {
        const [{ sequence }] = parseMessages(request, order);
        for (const reply of this.#repliesTo(protocol, request))
          socket.waiting.push(this.tamper(encodeMessage({ ...reply, sequence }, order)));
      },
      receive: () => socket.waiting.shift() ?? null,
      subscribe() {},
      watch: (onReadable) => (socket.onReadable = onReadable),
      close: () => this.sockets.delete(socket),
    };
  };

  #broadcast(protocol, events) {
    const encode = (event) => this.tamper(encodeMessage({ ...event, sequence: 0 }, order));
    for (const socket of this.sockets) {
      if (socket.protocol !== protocol || !socket.onReadable) continue;
      socket.waiting.push(...events.map((event) => (event === 'overrun' ? event : encode(event))));
      queueMicrotask(socket.onReadable);
    }
  }

  #repliesTo(protocol, request) {
    const recorded = messagesIn(recording.replies[keyOf(protocol, request)] ?? []);
    const [{ type, flags, payload }] = parseMessages(request, order);
    if (protocol !== NETLINK_GENERIC) return this.#linkReplies(recorded);
    if (type === GENL_ID_CTRL) return recorded;

    const [command, attributes] = [payload[0], new Attributes(payload.subarray(4), order)];
    if (recorded.length === 0) this.changes.push({ command, attributes });
    const end = (flags & NLM_F_DUMP) === NLM_F_DUMP ? NLMSG_DONE : NLMSG_ERROR;
    const given = this.#answers.get(command)?.(attributes);
    if (typeof given === 'string') return [verdict(end, given)];
    if (given) return [...given.map((reply) => generic(command, reply)), verdict(end)];
    if (recorded.length === 0) return [verdict(end)];
    const additions = this.#additions.get(command) ?? [];
    return recorded.map((message) => (message.type === NL80211 ? extended(message, additions) : message));
  }

  #linkReplies([link, ...rest]) {
    if (link?.type !== RTM_NEWLINK) return [verdict(NLMSG_ERROR, 'ENODEV')];
    const name = new Attributes(link.payload.subarray(16), order).string(IFLA_IFNAME);
    const { up, carrierUps, gone } = this.links[name] ?? {};
    if (gone) return [verdict(NLMSG_ERROR, 'ENODEV')];
    const flags = readUnsigned(link.payload, 8, 4, order);
    if (up !== undefined) writeInteger(link.payload, 8, 4, up ? flags | IFF_UP : flags & ~IFF_UP, order);
    return [
      extended(link, [carrierUps !== undefined && attr.u32(IFLA_CARRIER_UP_COUNT, carrierUps)]),
      ...rest,
    ];
  }
}
