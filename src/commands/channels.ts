import { Flags } from '@oclif/core';
import { optionalInterface } from '../cli/arguments.js';
import { IwkitCommand } from '../cli/command.js';
import { withDevice } from '../cli/devices.js';
import { IwkitError, isIwkitError } from '../common/errors.js';
import { loadCountries } from '../kernel/regulatory-file.js';
import { channelsText } from '../views/channels.js';
import {
  countryChannelsReport,
  radioChannelsReport,
  type ChannelsReport,
} from '../views/reports/channels.js';

export default class Channels extends IwkitCommand<ChannelsReport> {
  static override summary = 'List the channels that a radio, or any country, allows.';
  static override description =
    'For an interface it shows what the kernel allows that radio now, with noise and load where the card ' +
    "measures them.\n\nWith --country it needs no card, and covers 2.4, 5 and 6 GHz. The rules are those of the system's " +
    'regulatory.db, or where there is none, of a table that is built in. The last line says which, and its date.';
  static override examples = [
    { description: 'What this radio may use:', command: 'iwkit channels wlan0' },
    { description: 'What Japan allows, and what it forbids:', command: 'iwkit channels --country JP --all' },
  ];
  static override args = { iface: optionalInterface };
  static override flags = {
    country: Flags.string({ char: 'c', summary: 'A country, by its two-letter code.', helpValue: 'CC' }),
    all: Flags.boolean({ char: 'a', summary: 'List forbidden channels too. The JSON always has them.' }),
    regdb: Flags.string({
      summary: 'Take the rules from this regulatory.db, or with "built-in", from the table in iwkit.',
      helpValue: 'FILE',
      dependsOn: ['country'],
    }),
  };

  private showsForbidden = false;

  async run(): Promise<ChannelsReport> {
    const { args, flags } = await this.parse(Channels);
    this.showsForbidden = flags.all;
    if (flags.country === undefined) return ofRadio(args.iface);
    if (args.iface !== undefined)
      throw new IwkitError('invalid-argument', 'Give an interface or --country, not both.');
    return countryChannelsReport(flags.country, loadCountries(flags.regdb));
  }

  protected render(report: ChannelsReport): string {
    return channelsText(report, this.showsForbidden);
  }
}

async function ofRadio(name: string | undefined): Promise<ChannelsReport> {
  try {
    return await withDevice(name, radioChannelsReport);
  } catch (error) {
    const mayMeanCountry = name === undefined || /^[a-z]{2}$/i.test(name);
    if (!mayMeanCountry || !isIwkitError(error, 'no-such-device', 'no-wireless-support')) throw error;
    const hint = `A country's channels need no card: \`iwkit channels --country ${name ?? 'CC'}\`.`;
    throw new IwkitError(error.code, error.message, { hint, cause: error });
  }
}
