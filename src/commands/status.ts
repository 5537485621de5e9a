import { Args } from '@oclif/core';
import { IwkitCommand } from '../cli/command.js';
import { withDevices } from '../cli/devices.js';
import { statusReport, type StatusReport } from '../views/reports/status.js';
import { statusText } from '../views/status.js';

export default class Status extends IwkitCommand<StatusReport> {
  static override summary = 'Show the wireless interfaces and their links.';
  static override description =
    "For each interface it also says who does which work: the card, the kernel, or iwkit's own software. " +
    'A job is left out where the driver does not let on, or nobody does it now. It needs no root.';
  static override examples = [
    { description: 'Every interface:', command: 'iwkit status' },
    {
      description: 'The name of the network, for a script:',
      command: "iwkit status wlan0 --json | jq -r '.interfaces[0].ssid'",
    },
  ];
  static override args = { iface: Args.string({ description: 'One wireless interface, in place of all.' }) };

  async run(): Promise<StatusReport> {
    const { args } = await this.parse(Status);
    return withDevices(args.iface, statusReport);
  }

  protected render = statusText;
}
