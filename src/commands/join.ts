import { Args, Flags } from '@oclif/core';
import { numberFlag, parseSsid, ssidArgument } from '../cli/arguments.js';
import { IwkitCommand } from '../cli/command.js';
import { withDevice } from '../cli/devices.js';
import { askPassphrase, explainBlanks, readPassphraseFile } from '../cli/passphrase.js';
import { whileShowing } from '../cli/waiting.js';
import { IwkitError, isIwkitError } from '../common/errors.js';
import { parseAddress } from '../ieee80211/address.js';
import type { JoinOptions, JoinResult } from '../model/link.js';
import type { WirelessDevice } from '../model/wireless-device.js';
import { quotedSsid } from '../stack/rsn/failures.js';
import { joinText, type JoinReport } from '../views/join.js';
import { nameReport, tuningReport } from '../views/reports/link.js';

const addressFlag = Flags.custom({
  async parse(typed) {
    const address = parseAddress(typed);
    if (address) return address;
    throw new IwkitError('invalid-argument', `Expected an address like 02:00:00:00:01:00, not "${typed}".`);
  },
});

export default class Join extends IwkitCommand<JoinReport> {
  static override summary = 'Join an open, WEP, WPA, WPA2 or WPA3 network, and wait for the result.';
  static override description =
    'It takes the strongest security that the card and the network have in common, and with a passphrase ' +
    'it never joins an open network. On a terminal it asks for a passphrase that is needed and not given.\n\n' +
    "iwkit's background service then answers rekeys, and joins again when the link is lost, until " +
    '`iwkit leave`. Addresses are left to your DHCP client.';
  static override usage =
    'join [IFACE] SSID [--passphrase-file=FILE] [--bssid=ADDRESS] [--timeout=SECONDS] [--json]';
  static override examples = [
    {
      description: 'Join, and be asked for the passphrase if there is one:',
      command: 'iwkit join wlan0 home',
    },
    { description: 'In a script:', command: 'iwkit join wlan0 home --passphrase-file /etc/home.passphrase' },
  ];
  static override args = {
    iface: Args.string({
      description: 'The wireless interface. It may be left out when there is only one.',
      required: true,
    }),
    ssid: ssidArgument({ description: 'The name of the network. \\xHH stands for one byte.' }),
  };
  static override flags = {
    'passphrase-file': Flags.string({
      summary: 'A file with the passphrase, the PSK as 64 hex digits, or the WEP key; - is standard input.',
      helpValue: 'FILE',
    }),
    bssid: addressFlag({ summary: 'Join this access point and no other.', helpValue: 'ADDRESS' }),
    timeout: numberFlag({ summary: 'Give up after this long.', helpValue: 'SECONDS', min: 0.1, max: 3600 }),
  };

  async run(): Promise<JoinReport> {
    const { args, flags } = await this.parse(Join);
    return withDevice(args.ssid && args.iface, async (device) => {
      const file = flags['passphrase-file'];
      const { ssid, bssid, frequencyMhz, security } = await this.join(device, {
        ssid: args.ssid ?? (await ssidInPlaceOf(args.iface, device)),
        passphrase: file === undefined ? undefined : await readPassphraseFile(file),
        bssid: flags.bssid,
        timeoutMs: flags.timeout && flags.timeout * 1000,
      });
      return { interface: device.name, ...nameReport(ssid), bssid, ...tuningReport(frequencyMhz), security };
    });
  }

  protected render(report: JoinReport): string {
    return joinText(report);
  }

  /** Ctrl-C needs no handling: the service gives up a join whose client has gone. */
  private async join(
    device: WirelessDevice,
    options: JoinOptions & { ssid: Buffer; passphrase?: Buffer },
  ): Promise<JoinResult> {
    try {
      return await whileShowing(`Joining ${quotedSsid(options.ssid)}…`, device.join(options));
    } catch (error) {
      if (!isIwkitError(error, 'passphrase-required')) throw explainBlanks(error, options.passphrase);
      if (!process.stdin.isTTY)
        throw new IwkitError(error.code, error.message, {
          hint: 'Give it with --passphrase-file FILE; - is standard input.',
        });
      const passphrase = await askPassphrase(`Passphrase for ${quotedSsid(options.ssid)}: `);
      return this.join(device, { ...options, passphrase });
    }
  }
}

/** A lone argument is the network, unless it names the interface. */
async function ssidInPlaceOf(typed: string, device: WirelessDevice): Promise<Buffer> {
  if (typed === device.name)
    throw new IwkitError('invalid-argument', `Name the network to join with ${device.name}.`);
  return parseSsid(typed);
}
