import { Flags } from '@oclif/core';
import { IwkitCommand } from '../cli/command.js';
import { loadCountries } from '../kernel/regulatory-file.js';
import { regulatedChannels } from '../regulatory/channels.js';
import { findDomain } from '../regulatory/countries.js';
import { channelsText, type ChannelsReport } from '../views/channels.js';

export default class Channels extends IwkitCommand<ChannelsReport> {
  static override summary = 'List the channels that a radio, or any country, allows.';
  static override examples = [{ description: 'What Japan allows:', command: 'iwkit channels --country JP' }];
  static override flags = {
    country: Flags.string({ char: 'c', summary: 'An ISO 3166 code.', helpValue: 'CC', required: true }),
    all: Flags.boolean({ char: 'a', summary: 'List forbidden channels too. The JSON always has them.' }),
  };

  private showsForbidden = false;

  async run(): Promise<ChannelsReport> {
    const { flags } = await this.parse(Channels);
    this.showsForbidden = flags.all;
    const { source, date, domains } = loadCountries();
    const domain = findDomain(flags.country, { source, date, domains });
    const channels = regulatedChannels(domain).map((channel) => ({
      ...channel,
      noiseDbm: null,
      busyPercent: null,
      inUse: false,
    }));
    return { country: domain.country, interface: null, source, date, channels };
  }

  protected render(report: ChannelsReport): string {
    return channelsText(report, this.showsForbidden);
  }
}
