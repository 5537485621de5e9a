import { Flags } from '@oclif/core';
import { numberFlag, optionalInterface } from '../cli/arguments.js';
import { IwkitCommand } from '../cli/command.js';
import { withDevice, withDevices } from '../cli/devices.js';
import { exportMetrics } from '../cli/metrics.js';
import { watchLink } from '../cli/watch.js';
import { statsReport, type StatsReport } from '../views/reports/stats.js';
import { statsText } from '../views/stats.js';

export default class Stats extends IwkitCommand<StatsReport> {
  static override summary = "Show a link's signal, noise, rates and counters, once or live.";
  static override description =
    'Noise and channel load come from the card; what a card does not measure is left out. ' +
    '`iwstats` is the same command.\n\n' +
    '--watch draws a live chart on a terminal, which q ends. It goes on when the link is lost. ' +
    'Into a pipe it prints a line per sample, and with --json a line of JSON.\n\n' +
    '--prometheus covers every interface unless one is named.';
  static override examples = [
    { description: 'Walk about, and watch the signal:', command: 'iwkit stats --watch' },
    {
      description: 'Log a sample every ten seconds:',
      command: 'iwkit stats wlan0 -w -i 10 --json >> link.jsonl',
    },
    {
      description: "Feed node_exporter's textfile collector:",
      command: 'iwkit stats --prometheus -o /var/lib/node_exporter/wifi.prom',
    },
  ];
  static override args = { iface: optionalInterface };
  static override flags = {
    watch: Flags.boolean({ char: 'w', summary: 'Go on taking samples.' }),
    interval: numberFlag({
      char: 'i',
      summary: 'The time between samples; 1 if not given.',
      helpValue: 'SECONDS',
      min: 0.05,
      max: 86_400,
      dependsOn: ['watch'],
    }),
    count: Flags.integer({
      char: 'c',
      summary: 'Stop after this many samples.',
      helpValue: 'N',
      min: 1,
      dependsOn: ['watch'],
    }),
    prometheus: Flags.boolean({ summary: 'Print metrics for Prometheus.', exclusive: ['watch', 'json'] }),
    output: Flags.string({
      char: 'o',
      summary: 'Replace this file with the metrics, in one step.',
      helpValue: 'FILE',
      dependsOn: ['prometheus'],
    }),
  };

  async run(): Promise<StatsReport | undefined> {
    const { args, flags } = await this.parse(Stats);
    const { watch, prometheus, output, interval = 1, count = Infinity } = flags;
    if (prometheus) await withDevices(args.iface, (devices) => exportMetrics(devices, output));
    else if (watch)
      await withDevice(args.iface, (device) =>
        watchLink(device, this.jsonEnabled(), {
          intervalMs: interval * 1000,
          count,
          signal: this.interruption(),
        }),
      );
    else return withDevice(args.iface, statsReport);
    return undefined;
  }

  protected render = statsText;
}
