import { expect, it } from 'vitest';
import { IwkitError } from '../../src/common/errors.js';
import { findDomain } from '../../src/regulatory/countries.js';
import { regText } from '../../src/views/reg.js';
import { regReport } from '../../src/views/reports/reg.js';

const device = (name, radio, regulatoryDomain) => ({
  name,
  backend: 'nl80211',
  status: async () => ({ radio }),
  regulatoryDomain,
});
const governed = (scope, country) => async () => ({ scope, ...findDomain(country) });

it('shows that a self-managed radio follows US on a machine in DE', async () => {
  const report = await regReport(findDomain('DE'), [
    device('wlan0', 'phy0', governed('global', 'DE')),
    device('mon0', 'phy0', governed('global', 'DE')),
    device('wlan1', 'phy1', governed('radio', 'US')),
    device('eth1', null, () => Promise.reject(new IwkitError('not-supported', 'No.'))),
  ]);
  expect(report.radios).toMatchObject([
    { radio: 'phy0', interfaces: ['wlan0', 'mon0'], scope: 'global', domain: { country: 'DE' } },
    { radio: 'phy1', interfaces: ['wlan1'], scope: 'radio', domain: { country: 'US' } },
    { radio: null, interfaces: ['eth1'], scope: null, domain: null },
  ]);
  const text = regText(report);
  expect(text).toMatch(/^This machine follows the rules of DE/);
  expect(text).toMatch(/^phy1 +wlan1 +US, its own rules$/m);
  expect(text).toMatch(/rules of US.*\n(.*\n)+ *2400 MHz +2472 MHz +40 MHz +30 dBm/);
});
