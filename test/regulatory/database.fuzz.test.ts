import fc from 'fast-check';
import { expect, it } from 'vitest';
import { regulatedChannels } from '../../src/regulatory/channels.js';
import { parseRegulatoryDatabase } from '../../src/regulatory/database.js';
import { SMALL_DATABASE } from '../support/regulatory-db.js';

const edits = fc.array(fc.tuple(fc.nat(SMALL_DATABASE.length - 1), fc.nat(255)), { maxLength: 4 });
const mutated = edits.map((changes) =>
  Object.assign(Buffer.from(SMALL_DATABASE), Object.fromEntries(changes)),
);
const noise = fc
  .uint8Array({ size: 'medium' })
  .map((tail) => Buffer.concat([SMALL_DATABASE.subarray(0, 8), tail]));

it('any file gives sound rules, or is called damaged', () => {
  fc.assert(
    fc.property(fc.oneof({ arbitrary: mutated, weight: 4 }, noise), (bytes) => {
      let domains;
      try {
        domains = parseRegulatoryDatabase(bytes);
      } catch (error) {
        expect(error).toMatchObject({
          code: 'bad-regulatory-db',
          message: expect.stringMatching(/^[ -~]+$/),
        });
        return;
      }
      for (const domain of domains) {
        expect(domain.country).toMatch(/^\w\w$/);
        expect(domain.rules.every(({ startMhz, endMhz }) => startMhz < endMhz)).toBe(true);
        const channels = regulatedChannels(domain);
        expect(channels.every(({ allowed, maxPowerDbm }) => allowed === Number.isInteger(maxPowerDbm))).toBe(
          true,
        );
      }
    }),
  );
});
