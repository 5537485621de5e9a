/** The Prometheus text format, as node_exporter's textfile collector reads it. Values are in base units. */
import type { StatsReport } from './reports/stats.js';

type Labels = Record<string, string>;
type Sample = readonly [value: number | null, labels?: Labels];
type Metric = readonly [name: string, help: string, samples: (report: StatsReport) => Sample[]];

const MEGA = 1e6;
const times = (value: number | null, factor: number): number | null =>
  value === null ? null : Math.round(value * factor);
const ratio = (percent: number | null): number | null => (percent === null ? null : percent / 100);
const seconds = (ms: number | null): number | null => (ms === null ? null : ms / 1000);
const byReason = (drops: StatsReport['rxDrops']): Sample[] =>
  Object.entries(drops).map(([reason, count]) => [count, { reason }]);

/** A name that ends in `_total` is a counter's, and any other a gauge's. */
const METRICS: Metric[] = [
  ['connected', 'Whether the interface has a link.', (link) => [[Number(link.connected)]]],
  [
    'network_info',
    'The network that the interface is connected to.',
    ({ connected, ssid, bssid }) => (connected ? [[1, { ssid: ssid ?? '', bssid: bssid ?? '' }]] : []),
  ],
  ['connected_seconds', 'How long the link has stood.', (link) => [[link.connectedSeconds]]],
  ['frequency_hertz', 'The centre of the primary channel.', (link) => [[times(link.frequencyMhz, MEGA)]]],
  ['signal_dbm', 'The strength of the signal.', (link) => [[link.signalDbm]]],
  [
    'signal_ratio',
    'The strength of the signal, from a card without dBm.',
    (link) => [[ratio(link.signalPercent)]],
  ],
  ['noise_dbm', 'The noise on the channel.', (link) => [[link.noiseDbm]]],
  ['snr_db', 'Signal less noise.', (link) => [[link.snrDb]]],
  ['channel_active_seconds_total', 'Time spent on the channel.', (link) => [[seconds(link.channelActiveMs)]]],
  ['channel_busy_seconds_total', 'Time for which it was busy.', (link) => [[seconds(link.channelBusyMs)]]],
  ['transmit_power_dbm', 'The power with which the radio sends.', (link) => [[link.txPowerDbm]]],
  [
    'receive_rate_bytes_per_second',
    'The bit rate of the last frame received, divided by 8.',
    (link) => [[times(link.rxBitRateMbps, MEGA / 8)]],
  ],
  [
    'transmit_rate_bytes_per_second',
    'The bit rate of the last frame sent, divided by 8.',
    (link) => [[times(link.txBitRateMbps, MEGA / 8)]],
  ],
  ['receive_packets_total', 'Packets received.', (link) => [[link.rxPackets]]],
  ['receive_bytes_total', 'Bytes received.', (link) => [[link.rxBytes]]],
  ['receive_drops_total', 'Received frames that were dropped.', (link) => byReason(link.rxDrops)],
  ['transmit_packets_total', 'Packets sent.', (link) => [[link.txPackets]]],
  ['transmit_bytes_total', 'Bytes sent.', (link) => [[link.txBytes]]],
  [
    'transmit_drops_total',
    'Frames that were dropped before they were sent.',
    (link) => byReason(link.txDrops),
  ],
  ['transmit_retries_total', 'Frames that were sent again.', (link) => [[link.txRetries]]],
  ['transmit_failures_total', 'Frames that were never acknowledged.', (link) => [[link.txFailed]]],
  ['missed_beacons_total', 'Beacons that did not come.', (link) => [[link.missedBeacons]]],
];

/** What a card does not report has no line. */
export function prometheusText(reports: readonly StatsReport[]): string {
  return METRICS.flatMap(([shortName, help, samplesOf]) => {
    const name = `iwkit_${shortName}`;
    const lines = reports.flatMap((report) =>
      samplesOf(report).flatMap(([value, labels]) =>
        value === null
          ? []
          : [`${name}{${labelText({ interface: report.interface, ...labels })}} ${value}\n`],
      ),
    );
    const type = name.endsWith('_total') ? 'counter' : 'gauge';
    return lines.length > 0 ? [`# HELP ${name} ${help}\n`, `# TYPE ${name} ${type}\n`, ...lines] : [];
  }).join('');
}

function labelText(labels: Labels): string {
  return Object.entries(labels)
    .map(([name, value]) => `${name}="${value.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`)
    .join(',');
}
