import fc from 'fast-check';
import { expect, it } from 'vitest';
import { describeNetwork } from '../../src/ieee80211/describe-network.js';
import { buildElement, parseElements } from '../../src/ieee80211/elements.js';
import { hex } from '../support/bytes.js';

const VALID = parseElements(
  hex(
    '00036c6162 010482848b96 0706444520010d14 0b050c00800000 72046d657368',
    '30180100000fac040100000fac040200000fac02000fac088000 dd160050f20101000050f20201000050f20201000050f202',
    '3d0424054006 c005012a32fcff ff0c24f43f0201fcff2503272f06 ff096a0111000000042f1f dd070050f202000100',
  ),
);

/** A valid element with a byte changed and its body cut short, under a length that is true. */
const mutated = fc
  .tuple(fc.constantFrom(...VALID), fc.nat(30), fc.nat(255), fc.nat(30))
  .map(([{ id, body }, at, byte, length]) =>
    buildElement(id, Object.assign(Buffer.from(body), { [at]: byte }).subarray(0, length)),
  );
const elements = fc.oneof(
  { arbitrary: fc.array(mutated, { maxLength: 12 }).map((parts) => Buffer.concat(parts)), weight: 4 },
  fc.uint8Array({ size: 'medium' }).map((bytes) => Buffer.from(bytes)),
);
const frequencyMhz = fc.constantFrom(null, 0, 2412, 5180, 5181, 6135);

it('any elements give a description that holds together', () => {
  fc.assert(
    fc.property(fc.record({ elements, frequencyMhz, capability: fc.nat(0xffff) }), (advertisement) => {
      const { ssid, security, widthMhz, centerMhz, country, load } = describeNetwork(advertisement);
      expect(ssid?.length ?? 0).toBeLessThanOrEqual(32);
      expect(security).not.toEqual([]);
      expect([20, 40, 80, 160, 320]).toContain(widthMhz);
      if (centerMhz !== null)
        expect(Math.abs(centerMhz - advertisement.frequencyMhz)).toBeLessThan(widthMhz / 2);
      expect(country ?? 'US').toMatch(/^[A-Z0-9]{2}$/);
      expect(load?.utilizationPercent ?? 0).toBeLessThanOrEqual(100);
    }),
  );
});
