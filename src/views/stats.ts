import { counted, grouped } from '../common/counting.js';
import { channelPhrase, dropsPhrase, listed, networkName } from './phrases.js';
import type { StatsReport } from './reports/stats.js';
import { signalMeter } from './signal.js';
import { printable, style } from './style.js';
import { fields } from './table.js';
import { byteSize, duration, withUnit } from './units.js';

export function statsText(report: StatsReport): string {
  const { connected, connectedSeconds, txRetries, txFailed, missedBeacons } = report;
  const since = connectedSeconds === null ? '' : ` for ${duration(connectedSeconds)}`;
  const state = connected
    ? `${style.green('connected to')} ${style.bold(networkName(report.ssid))}${since}`
    : style.yellow('not connected');
  const details = fields(
    [
      ['signal', signalMeter(report, 20)],
      ['noise', withUnit(report.noiseDbm, 'dBm')],
      ['SNR', withUnit(report.snrDb, 'dB')],
      ['channel', listed(channelPhrase(report), withUnit(report.busyPercent, '% busy'))],
      ['received', trafficPhrase(report.rxPackets, report.rxBytes, report.rxBitRateMbps)],
      ['sent', trafficPhrase(report.txPackets, report.txBytes, report.txBitRateMbps)],
      ['retries', txRetries === null ? null : grouped(txRetries)],
      ['failed', txFailed === null ? null : grouped(txFailed)],
      ['missed beacons', missedBeacons === null ? null : grouped(missedBeacons)],
      ['dropped coming in', dropsPhrase(report.rxDrops)],
      ['dropped going out', dropsPhrase(report.txDrops)],
    ],
    '  ',
  );
  return `${style.bold(printable(report.interface))}  ${state}\n${details}`.trimEnd();
}

function trafficPhrase(
  packets: number | null,
  bytes: number | null,
  bitRateMbps: number | null,
): string | null {
  return listed(
    packets !== null && counted(packets, 'packet'),
    bytes !== null && byteSize(bytes),
    bitRateMbps !== null && `at ${Number(bitRateMbps.toFixed(1))} Mb/s`,
  );
}

export function totalDrops({ rxDrops, txDrops }: StatsReport): number {
  return [...Object.values(rxDrops), ...Object.values(txDrops)].reduce((sum, count) => sum + count, 0);
}

/** The columns of `--watch` where stdout is no terminal. Their titles set their widths. */
const LOG_COLUMNS: Record<string, (sample: StatsReport) => number | null> = {
  SIGNAL_DBM: ({ signalDbm }) => signalDbm,
  NOISE_DBM: ({ noiseDbm }) => noiseDbm,
  SNR_DB: ({ snrDb }) => snrDb,
  RX_MBPS: ({ rxBitRateMbps }) => rxBitRateMbps,
  TX_MBPS: ({ txBitRateMbps }) => txBitRateMbps,
  RETRIES: ({ txRetries }) => txRetries,
  DROPPED: totalDrops,
};

export function statsLogTitles({ time }: StatsReport): string {
  return ['TIME'.padEnd(time.length), ...Object.keys(LOG_COLUMNS), 'SSID'].join('  ');
}

export function statsLogLine(sample: StatsReport): string {
  const figures = Object.entries(LOG_COLUMNS).map(([title, of]) =>
    String(of(sample) ?? '-').padStart(title.length),
  );
  return [sample.time, ...figures, sample.connected ? networkName(sample.ssid) : '-'].join('  ');
}
