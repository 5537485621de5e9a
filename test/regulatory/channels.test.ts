import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { regulatedChannels } from '../../src/regulatory/channels.js';
import { builtInCountries, findDomain } from '../../src/regulatory/countries.js';
import { needShared } from '../support/needs.js';

const channelsOf = (country) => regulatedChannels(findDomain(country));
const at = (country, mhz) => channelsOf(country).find(({ frequencyMhz }) => frequencyMhz === mhz);

describe("a country's channels", () => {
  it('are those that Linux allows, in twelve countries', (context) => {
    const file = needShared(context, 'regulatory', 'kernel-channels.json');
    const { frequencies, countries } = JSON.parse(readFileSync(file, 'utf8'));
    expect(Object.keys(countries)).toHaveLength(12);
    for (const [country, expected] of Object.entries(countries)) {
      const ours = channelsOf(country)
        .filter(({ allowed, frequencyMhz }) => allowed && frequencies.includes(frequencyMhz))
        .map(({ frequencyMhz, maxPowerDbm, radar, noIr }) => [frequencyMhz, [maxPowerDbm, radar, noIr]]);
      expect(Object.fromEntries(ours), country).toEqual(expected);
    }
  });

  it.each([
    ['US', 2462, { channel: 11, allowed: true, maxPowerDbm: 30 }],
    ['US', 2472, { channel: 13, allowed: false, maxPowerDbm: null }],
    ['JP', 2484, { channel: 14, allowed: true }],
    ['DE', 5180, { maxPowerDbm: 23, radar: false }],
    ['DE', 5500, { maxPowerDbm: 26, radar: true }],
    ['DE', 5955, { band: '6', channel: 1, allowed: true }],
    ['DE', 6435, { allowed: false }],
    ['00', 2472, { allowed: true, noIr: true }],
  ])('%s at %i MHz', (country, mhz, expected) => {
    expect(at(country, mhz)).toMatchObject(expected);
  });

  it('take the stricter terms where they straddle two rules', () => {
    // 5835 to 5855 MHz lies in a rule of 30 dBm and in one of 27 dBm with no-IR.
    expect(at('US', 5845)).toMatchObject({ allowed: true, maxPowerDbm: 27, noIr: true });
  });
});

describe('findDomain', () => {
  it.each(['de', 'De', ' DE\n'])('takes %j for DE', (typed) => {
    expect(findDomain(typed)).toMatchObject({ country: 'DE', dfsRegion: 'ETSI' });
  });

  it.each([
    ['XX', /two-letter/],
    ['', /two-letter/],
    ['uk', /Did you mean GB/],
  ])('refuses %j', (typed, hint) => {
    expect(() => findDomain(typed)).toThrow(
      expect.objectContaining({ code: 'unknown-country', hint: expect.stringMatching(hint) }),
    );
  });

  it('has a dated table of its own', () => {
    const { source, date, domains } = builtInCountries();
    expect([source, date]).toEqual(['built-in', expect.stringMatching(/^20\d\d-\d\d-\d\d$/)]);
    expect(domains.length).toBeGreaterThan(170);
  });
});
