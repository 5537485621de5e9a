import fc from 'fast-check';
import { expect, test } from 'vitest';
import { eventLines } from '../../../src/classic/iwevent/lines.js';
import { isIwkitError } from '../../../src/common/errors.js';
import { eventOf } from '../../../src/device/wext/events.js';
import { parseRecords } from '../../../src/device/wext/records.js';
import { Struct } from '../../../src/device/wext/struct.js';
import { openWextDevice } from '../../../src/device/wext/wext-device.js';
import { describeNetwork } from '../../../src/ieee80211/describe-network.js';
import { runOn } from '../../classic/in-process.js';
import { eventStreams, richCard, scanRecords } from '../../classic/legacy/cards.js';
import { portFor } from '../../classic/legacy/driver.js';
import { ALL_ABIS, wireFor } from '../../classic/legacy/wire.js';
import { mutationsOf } from '../../support/mutations.js';

const abis = fc.constantFrom(...ALL_ABIS);
const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 12 });

/** The same edits go into every answer of a driver. */
function mutated(bytes, edits) {
  const copy = Buffer.from(bytes);
  for (const [offset, value] of edits) copy[offset % copy.length] = value;
  return copy;
}

test.for(ALL_ABIS)('any stream gives records, events and lines: $order, $pointerBytes', (abi) => {
  const w = wireFor(abi);
  fc.assert(
    fc.property(mutationsOf(...eventStreams(w), scanRecords(w)), (stream) => {
      const records = parseRecords(new Struct(stream, abi));
      expect(records.length).toBeLessThanOrEqual(stream.length / 4);
      for (const record of records)
        expect(eventLines({ event: { ...eventOf(record, null), record }, range: null })).toHaveLength(1);
    }),
  );
});

const CALLS = [
  ...[
    'iwconfig lo',
    'iwconfig lo key on txpower on freq fixed',
    'iwgetid lo -c',
    'iwspy lo getthr',
    'iwpriv lo -a',
  ],
  ...'freq rate keys power txpower retry event auth wpakeys genie modulation'
    .split(' ')
    .map((word) => `iwlist lo ${word}`),
  'iwlist lo scan last',
];

test('whatever a driver answers, commands end with a status, and the library with a result or its own error', async () => {
  await fc.assert(
    fc.asyncProperty(abis, changes, fc.constantFrom(...CALLS), async (abi, edits, call) => {
      const rules = richCard(wireFor(abi)).map((rule) => ({
        ...rule,
        inside: mutated(rule.inside, edits.slice(0, 1)),
        data: mutated(rule.data ?? '', edits),
      }));
      const device = openWextDevice('lo', portFor(rules, abi));
      expect((await runOn(device, call)).status).toBeTypeOf('number');
      const outcomes = await Promise.allSettled([
        device.scan({ cached: true }).then(({ cells }) => cells.map(describeNetwork)),
        device.statistics(),
        device.capabilities(),
        device.channels(),
        device.spy.list(),
        device.legacy.peers(),
      ]);
      expect(outcomes.filter(({ reason }) => reason && !isIwkitError(reason))).toEqual([]);
    }),
  );
});
