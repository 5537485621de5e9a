import fc from 'fast-check';
import { expect, it } from 'vitest';
import { regulatedChannels } from '../../src/regulatory/channels.js';
import { parseRegulatoryDatabase } from '../../src/regulatory/database.js';
import { mutationsOf } from '../support/mutations.js';
import { SMALL_DATABASE } from '../support/regulatory-db.js';

it('any file gives sound rules, or is called damaged', () => {
  fc.assert(
    fc.property(mutationsOf(SMALL_DATABASE), (bytes) => {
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
