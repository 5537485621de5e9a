import { describe, expect, it } from 'vitest';
import { parseRegulatoryDatabase } from '../../src/regulatory/database.js';
import { hex } from '../support/bytes.js';
import { SMALL_DATABASE } from '../support/regulatory-db.js';

const NO_LIMITS = { radar: false, noIr: false, noOutdoor: false, noOfdm: false, autoBandwidth: false };

function patched(offset, digits) {
  const copy = Buffer.from(SMALL_DATABASE);
  hex(digits).copy(copy, offset);
  return copy;
}

describe('parseRegulatoryDatabase', () => {
  it('reads countries, their radar regions and their rules', () => {
    const low = { startMhz: 2400, endMhz: 2483.5, maxBandwidthMhz: 40, maxPowerDbm: 20, ...NO_LIMITS };
    const high = { startMhz: 5150, endMhz: 5250, maxBandwidthMhz: 80, maxPowerDbm: 23.01, ...NO_LIMITS };
    expect(parseRegulatoryDatabase(SMALL_DATABASE)).toEqual([
      { country: '00', dfsRegion: null, rules: [low] },
      {
        country: 'DE',
        dfsRegion: 'ETSI',
        rules: [low, { ...high, noOutdoor: true, radar: true, autoBandwidth: true }],
      },
    ]);
  });

  it.each([
    ['it is empty', Buffer.alloc(0)],
    ['it does not begin with RGDB', Buffer.from('country DE: DFS-ETSI\n')],
    ['its format has version 19, and only 20 is known', patched(7, '13')],
    ['it ends at byte 6, before the end of the header', SMALL_DATABASE.subarray(0, 6)],
    ['it ends at byte 70, before the end of the rules of DE', SMALL_DATABASE.subarray(0, 70)],
    ['it ends at byte 72, before the end of rule 2 of DE', patched(70, 'ffff')],
    ['it lists no country', patched(10, '0000')],
    ['it lists DE twice', patched(8, '4445')],
    ['byte 12 holds no country code', patched(12, '1b5b')],
    ['the header of the rules of DE is too short', patched(64, '02')],
    ['rule 1 of 00 is too short', patched(20, '0f')],
    ['rule 1 of 00 ends before it starts', patched(28, '00000001')],
  ])('refuses a file of which it says: %s', (cause, bytes) => {
    expect(() => parseRegulatoryDatabase(bytes, 'x.db')).toThrow(
      expect.objectContaining({
        code: 'bad-regulatory-db',
        message: `x.db is damaged or no regulatory database: ${cause}.`,
      }),
    );
  });

  it('refuses the file wherever it is cut', () => {
    for (let length = 0; length < SMALL_DATABASE.length; length++)
      expect(() => parseRegulatoryDatabase(SMALL_DATABASE.subarray(0, length))).toThrow(/is damaged/);
  });
});
