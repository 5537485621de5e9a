import './surroundings.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IwkitError } from '../../src/common/errors.js';
import { ANNOUNCEMENTS } from '../../src/device/nl80211/announcements.js';
import { openNl80211Device } from '../../src/device/nl80211/nl80211-device.js';
import { attr, Attributes, encodeAttributes } from '../../src/kernel/netlink/attributes.js';
import { parseMessages, parseVerdict } from '../../src/kernel/netlink/message.js';
import { SECRETS, SPY_LIST, WISHES } from '../../src/kernel/remembered/records.js';
import { RecordedKernel, recording } from './recorded-kernel.js';

const orders = fc.constantFrom('LE', 'BE');
const noise = fc.uint8Array({ maxLength: 200 }).map((bytes) => Buffer.from(bytes));
const edits = fc.array(fc.record({ at: fc.nat(), value: fc.nat(255), cut: fc.nat(9) }), {
  minLength: 1,
  maxLength: 4,
});

function damaged(bytes, changes) {
  let copy = Buffer.from(bytes);
  for (const { at, value, cut } of changes) {
    if (cut === 0) copy = copy.subarray(0, at % (copy.length + 1));
    else if (copy.length > 0) copy[at % copy.length] = value;
  }
  return copy;
}

function readEveryWay(attributes, depth = 3) {
  for (const type of attributes.types()) {
    for (const read of [
      'u8',
      'u16',
      'u32',
      's8',
      's32',
      'u64',
      'counter',
      'u32s',
      'string',
      'address',
      'list',
    ])
      attributes[read](type);
    if (depth > 0) readEveryWay(attributes.nested(type), depth - 1);
  }
}

test('no datagram makes the codec throw, or yield more than it holds', () => {
  const datagrams = [...recording.events, ...Object.values(recording.replies).flat()].filter(
    (d) => d.length < 4000,
  );
  const mutated = fc
    .tuple(fc.constantFrom(...datagrams), edits)
    .map(([d, e]) => damaged(Buffer.from(d, 'hex'), e));
  fc.assert(
    fc.property(fc.oneof(noise, mutated), orders, (datagram, order) => {
      const messages = parseMessages(datagram, order);
      expect(messages.reduce((sum, { payload }) => sum + 16 + payload.length, 0)).toBeLessThanOrEqual(
        datagram.length,
      );
      for (const message of messages) {
        parseVerdict(message, order);
        readEveryWay(new Attributes(message.payload.subarray(4), order));
      }
      readEveryWay(new Attributes(datagram, order));
    }),
  );
});

test('any attributes survive encoding in either order', () => {
  const entries = fc.uniqueArray(fc.tuple(fc.nat(0x3fff), noise), { selector: ([type]) => type });
  fc.assert(
    fc.property(entries, orders, (list, order) => {
      const bytes = encodeAttributes(
        [
          attr.nested(
            1,
            list.map(([type, value]) => attr.bytes(type, value)),
          ),
        ],
        order,
      );
      const read = new Attributes(bytes, order).nested(1);
      expect(read.types().map((type) => [type, read.bytes(type)])).toEqual(list);
    }),
  );
});

test('a damaged reply or event gives an answer or an IwkitError', async () => {
  const calls = [
    ...['status', 'statistics', 'capabilities', 'channels', 'survey', 'regulatoryDomain'].map(
      (m) => (d) => d[m](),
    ),
    ...['essid', 'frequency', 'bitRate', 'txPower', 'retry', 'powerSave'].map((name) => (d) => d.get(name)),
    (device) => device.scan({ cached: true }),
    (device, kernel) => device.events().then(() => kernel.emitRecordedEvents()),
  ];
  const names = fc.constantFrom('wlan0', 'wlan1', 'wlan4');
  await fc.assert(
    fc.asyncProperty(
      names,
      fc.constantFrom(...calls),
      fc.nat(20),
      fc.integer({ min: 1, max: 9 }),
      edits,
      async (name, call, spared, every, changes) => {
        const kernel = new RecordedKernel();
        let count = -spared;
        kernel.tamper = (datagram) =>
          ++count > 0 && count % every === 0 ? damaged(datagram, changes) : datagram;
        let device;
        try {
          device = openNl80211Device(name, kernel.open);
          if (device) await call(device, kernel);
        } catch (error) {
          expect(error).toBeInstanceOf(IwkitError);
        }
        device?.close();
        expect(kernel.sockets.size).toBe(0);
      },
    ),
  );
});

test('a remembered record is refused, or else can be written and read again', () => {
  const scalars = fc.oneof(
    fc.jsonValue({ maxDepth: 1 }),
    fc.constantFrom('0102030405', '02:00:00:00:01:00', 3, 4, null),
  );
  const field = fc.oneof(scalars, fc.array(scalars, { minLength: 4, maxLength: 4 }));
  fc.assert(
    fc.property(
      fc.constantFrom(WISHES.managed, SECRETS, SPY_LIST, ANNOUNCEMENTS),
      fc.nat(),
      field,
      (kind, which, replacement) => {
        const valid = kind.encode(kind.empty);
        const names = Object.keys(valid);
        let value;
        try {
          value = kind.decode({ ...valid, [names[which % names.length]]: replacement });
        } catch {
          return;
        }
        const json = JSON.stringify(kind.encode(value));
        expect(JSON.stringify(kind.encode(kind.decode(JSON.parse(json))))).toBe(json);
      },
    ),
  );
});
