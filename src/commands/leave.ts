import { optionalInterface } from '../cli/arguments.js';
import { IwkitCommand } from '../cli/command.js';
import { openDevice } from '../device/discovery.js';
import { ssidText } from '../ieee80211/ssid.js';
import { leaveText, type LeaveReport } from '../views/join.js';

export default class Leave extends IwkitCommand<LeaveReport> {
  static override summary = 'Leave the network, and forget it and its passphrase.';
  static override description = 'The interface stays up. It is no error if it was on no network.';
  static override examples = [{ description: 'Disconnect wlan0:', command: 'iwkit leave wlan0' }];
  static override args = { iface: optionalInterface };

  async run(): Promise<LeaveReport> {
    const { args } = await this.parse(Leave);
    const device = await openDevice(args.iface);
    try {
      const status = await device.status();
      const ssid = status.connected ? status.ssid : null;
      await device.leave();
      return { interface: device.name, ssid: ssid && ssidText(ssid), ssidHex: ssid?.toString('hex') ?? null };
    } finally {
      device.close();
    }
  }

  protected render(report: LeaveReport): string {
    return leaveText(report);
  }
}
