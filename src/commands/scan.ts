import { Flags } from '@oclif/core';
import { optionalInterface, ssidFlag } from '../cli/arguments.js';
import { IwkitCommand } from '../cli/command.js';
import { withDevice } from '../cli/devices.js';
import { whileShowing } from '../cli/waiting.js';
import { IwkitError } from '../common/errors.js';
import type { ScanOptions } from '../model/scan.js';
import type { WirelessDevice } from '../model/wireless-device.js';
import { crowdingOf } from '../views/reports/crowding.js';
import { ifKnown } from '../views/reports/link.js';
import { networkReports, type ScanReport } from '../views/reports/scan.js';
import { scanText } from '../views/scan.js';
import { availableColumns } from '../views/style.js';

export default class Scan extends IwkitCommand<ScanReport> {
  static override summary = 'List the networks in range, or in a capture, the strongest first.';
  static override description =
    'A scan on a real card needs root; without it you get the networks that the card remembers. ' +
    'If another program is scanning, iwkit waits for that scan.\n\n' +
    'A narrow terminal gets fewer columns, and a pipe gets all. --json has more: ciphers, key management, ' +
    'management frame protection, WMM and the exact bytes of each name.';
  static override examples = [
    { description: 'What is in range:', command: 'iwkit scan' },
    {
      description: 'Which channels are crowded, and which is the quietest:',
      command: 'iwkit scan wlan0 --chart',
    },
    { description: 'The networks of a capture:', command: 'iwkit scan --file office.pcapng' },
  ];
  static override args = { iface: optionalInterface };
  static override flags = {
    chart: Flags.boolean({ summary: 'Draw how crowded each channel is.' }),
    ssid: ssidFlag({
      summary: 'Also ask for this name, which finds a hidden network.',
      exclusive: ['cached'],
    }),
    cached: Flags.boolean({ summary: 'Start no scan, and list what the card remembers.' }),
    file: Flags.string({
      char: 'f',
      summary: 'Read a pcap or pcapng file; - is stdin.',
      helpValue: 'CAPTURE',
      exclusive: ['ssid', 'cached'],
    }),
  };

  private cacheWasAskedFor = false;

  async run(): Promise<ScanReport> {
    const { args, flags } = await this.parse(Scan);
    const { chart, ssid, cached, file } = flags;
    this.cacheWasAskedFor = cached;
    if (file === undefined)
      return withDevice(args.iface, (device) => scanAir(device, { ssid, cached }, chart));
    if (args.iface !== undefined)
      throw new IwkitError('invalid-argument', 'Give an interface or --file, not both.');
    return this.scanFile(file, chart);
  }

  protected render(report: ScanReport): string {
    return scanText(report, availableColumns(), this.cacheWasAskedFor);
  }

  private async scanFile(file: string, chart: boolean): Promise<ScanReport> {
    const { scanCapture } = await import('../capture/scan-capture.js');
    // Ctrl-C ends a live pipe, and what it brought so far is listed.
    const { cells, warnings } = await scanCapture(file, file === '-' ? { signal: this.interruption() } : {});
    for (const warning of warnings) this.warning(warning);
    const networks = networkReports(cells);
    return {
      interface: null,
      cached: false,
      networks,
      ...(chart && { crowding: crowdingOf(networks, null) }),
    };
  }
}

async function scanAir(device: WirelessDevice, options: ScanOptions, chart: boolean): Promise<ScanReport> {
  const { cached, cells } = await whileShowing(`Scanning on ${device.name}…`, device.scan(options));
  const networks = networkReports(cells);
  const report = { interface: device.name, cached, networks };
  return chart ? { ...report, crowding: crowdingOf(networks, await ifKnown(device.channels())) } : report;
}
