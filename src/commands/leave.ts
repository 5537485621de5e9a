import { optionalInterface } from '../cli/arguments.js';
import { IwkitCommand } from '../cli/command.js';
import { withDevice } from '../cli/devices.js';
import { leaveText, type LeaveReport } from '../views/join.js';
import { nameReport } from '../views/reports/link.js';

export default class Leave extends IwkitCommand<LeaveReport> {
  static override summary = 'Leave the network, and forget it and its passphrase.';
  static override description = 'The interface stays up. It is no error if it was on no network.';
  static override examples = [{ description: 'Disconnect wlan0:', command: 'iwkit leave wlan0' }];
  static override args = { iface: optionalInterface };

  async run(): Promise<LeaveReport> {
    const { args } = await this.parse(Leave);
    return withDevice(args.iface, async (device) => {
      const { connected, ssid } = await device.status();
      await device.leave();
      return { interface: device.name, ...nameReport(connected ? ssid : null) };
    });
  }

  protected render(report: LeaveReport): string {
    return leaveText(report);
  }
}
