import { Args } from '@oclif/core';
import { IwkitCommand } from '../../cli/command.js';
import { withDevices } from '../../cli/devices.js';
import { setGlobalCountry } from '../../kernel/nl80211/regulatory.js';
import { loadCountries } from '../../kernel/regulatory-file.js';
import { findDomain } from '../../regulatory/countries.js';
import { regText } from '../../views/reg.js';
import { regReport, type RegReport } from '../../views/reports/reg.js';

export default class RegSet extends IwkitCommand<RegReport> {
  static override summary = 'Tell the kernel which country the machine is in.';
  static override description =
    'It needs root, waits until the kernel has applied the rules, and shows them. The setting lasts until ' +
    'the next boot. Simulated radios take their country from their scenario.';
  static override examples = [{ description: "Follow Germany's rules:", command: 'iwkit reg set DE' }];
  static override args = {
    cc: Args.string({ description: 'A two-letter country code, or 00 for the world.', required: true }),
  };

  async run(): Promise<RegReport> {
    const { args } = await this.parse(RegSet);
    // The kernel takes any two letters, and then silently finds no rules for them.
    const domain = await setGlobalCountry(findDomain(args.cc, loadCountries()).country);
    return withDevices(undefined, (devices) => regReport(domain, devices));
  }

  protected render = regText;
}
