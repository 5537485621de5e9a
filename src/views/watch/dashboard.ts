/** One picture of `stats --watch`, as a function of the samples and the terminal's size. */
import { channelPhrase, dropsPhrase, listed, networkName } from '../phrases.js';
import { busyPercentOf } from '../reports/link.js';
import type { StatsReport } from '../reports/stats.js';
import { signalMeter } from '../signal.js';
import { totalDrops } from '../stats.js';
import { printable, style } from '../style.js';
import { duration, withUnit } from '../units.js';
import { cutToWidth, displayWidth, padToWidth } from '../width.js';
import { NOISE_CELL, SIGNAL_CELL, levelChart, sparkline, type Level, type Scale } from './charts.js';

export interface Size {
  readonly columns: number;
  readonly rows: number;
}

/** A line under the chart. */
interface Trend {
  readonly label: string;
  readonly value: (sample: StatsReport, previous: StatsReport | undefined) => number | null;
  readonly text: (value: number) => string;
  /** Keeps a trickle from filling the line. */
  readonly leastTop: number;
  readonly colour: (text: string) => string;
}

const LABEL_WIDTH = 9;
const VALUE_WIDTH = 11;
const LEAST_CHART_HEIGHT = 4;
const ROUNDING_SLACK = 1e-9;
const GAP = '   ';

const perSecond = (value: number): string => `${Number(value.toFixed(1))}/s`;
const TRENDS: Trend[] = [
  {
    label: 'SNR',
    value: ({ snrDb }) => snrDb,
    text: (db) => `${Math.round(db)} dB`,
    leastTop: 50,
    colour: style.cyan,
  },
  {
    label: 'received',
    value: rateOf(({ rxBytes }) => rxBytes),
    text: throughput,
    leastTop: 1000,
    colour: style.blue,
  },
  {
    label: 'sent',
    value: rateOf(({ txBytes }) => txBytes),
    text: throughput,
    leastTop: 1000,
    colour: style.magenta,
  },
  {
    label: 'retries',
    value: rateOf(({ txRetries }) => txRetries),
    text: perSecond,
    leastTop: 10,
    colour: style.yellow,
  },
  { label: 'dropped', value: rateOf(totalDrops), text: perSecond, leastTop: 10, colour: style.red },
];

/** At most `rows` lines, none wider than `columns`. The newest of `samples` is the last. */
export function dashboard(samples: readonly StatsReport[], { columns, rows }: Size): string[] {
  const latest = samples.at(-1);
  if (!latest) return [];
  const head = [headline(latest, columns), figures(latest, samples.at(-2), columns)];
  const foot = footer(latest, columns);
  const plotWidth = columns - LABEL_WIDTH - VALUE_WIDTH;
  // Beside the head: a blank line, the time axis and the footer.
  const room = rows - head.length - 3;
  if (plotWidth < LABEL_WIDTH || room < LEAST_CHART_HEIGHT) return head.slice(0, rows);

  const trends = TRENDS.slice(0, room - LEAST_CHART_HEIGHT).map((trend) =>
    trendLine(trend, samples, plotWidth),
  );
  const shown = samples.slice(-plotWidth);
  return [
    ...head,
    '',
    ...chart(shown, plotWidth, room - trends.length),
    timeAxis(shown, plotWidth),
    ...trends,
    foot,
  ];
}

function headline(sample: StatsReport, columns: number): string {
  const name = style.bold(cutToWidth(printable(sample.interface), columns));
  if (!sample.connected) return fitted([name, style.red('no link')], columns);
  const channel = channelPhrase(sample);
  const network = networkName(sample.ssid, Math.max(columns - displayWidth(name) - GAP.length, 1));
  const age = sample.connectedSeconds === null ? null : `up ${duration(sample.connectedSeconds)}`;
  return fitted(
    [name, style.bold.green(network), channel && `channel ${channel}`, age, sample.bssid],
    columns,
  );
}

function figures(sample: StatsReport, previous: StatsReport | undefined, columns: number): string {
  const labelled = (label: string, value: string | null): string | null =>
    value && `${style.dim(label)} ${value}`;
  const rates = [sample.rxBitRateMbps, sample.txBitRateMbps].map((mbps) => mbps && Number(mbps.toFixed(1)));
  return fitted(
    [
      labelled('signal', signalMeter(sample)),
      labelled('noise', withUnit(sample.noiseDbm, 'dBm')),
      labelled('SNR', withUnit(sample.snrDb, 'dB')),
      labelled('rate', rates.some(Boolean) ? `↓${rates[0] ?? '-'} ↑${rates[1] ?? '-'} Mb/s` : null),
      labelled('busy', withUnit(busyPercentSince(previous, sample), '%')),
    ],
    columns,
  );
}

function chart(samples: readonly StatsReport[], plotWidth: number, height: number): string[] {
  const inDbm = samples.every(({ signalDbm, signalPercent }) => signalDbm !== null || signalPercent === null);
  const levels = samples.map(({ connected, signalDbm, signalPercent, noiseDbm }) =>
    inDbm
      ? { connected, signal: signalDbm, noise: noiseDbm }
      : { connected, signal: signalPercent, noise: null },
  );
  const scale = inDbm ? dbmScale(levels) : { floor: 0, ceiling: 100 };
  const blank = ' '.repeat(plotWidth - samples.length);
  return levelChart(levels, scale, height, inDbm).map((line, fromTop) => {
    const level = tickIn(fromTop, height, scale);
    const tick = level === null ? '│' : `${level} ${inDbm ? 'dBm' : '%'}┤`;
    return style.dim(tick.padStart(LABEL_WIDTH)) + blank + line;
  });
}

/** The round level that falls into a line of the chart, if one does. A tick comes about every other line. */
function tickIn(fromTop: number, height: number, { floor, ceiling }: Scale): number | null {
  const perLine = (ceiling - floor) / height;
  const spacing = Math.ceil((1.5 * perLine) / 10) * 10;
  const top = ceiling - fromTop * perLine;
  const level = Math.floor(top / spacing + ROUNDING_SLACK) * spacing;
  return level > top - perLine + ROUNDING_SLACK * spacing ? level : null;
}

/** From -100 to -30 dBm, and further by tens when a level asks for it, so that the picture holds still. */
function dbmScale(levels: readonly Level[]): Scale {
  const values = levels.flatMap(({ signal, noise }) => [signal ?? [], noise ?? []].flat());
  return {
    floor: Math.max(Math.floor(Math.min(-100, ...values) / 10) * 10, -130),
    ceiling: Math.min(Math.ceil(Math.max(-30, ...values) / 10) * 10, 30),
  };
}

function timeAxis(samples: readonly StatsReport[], plotWidth: number): string {
  const [first, last] = [samples[0], samples.at(-1)];
  const label = first && last ? ` ${duration(Math.max(secondsBetween(first, last), 0))} ago ` : '';
  const start = label.length < samples.length ? '─'.repeat(plotWidth - samples.length) + label : '';
  return style.dim(`${'└'.padStart(LABEL_WIDTH)}${start.padEnd(plotWidth, '─')} now`);
}

function trendLine(
  { label, value, text, leastTop, colour }: Trend,
  samples: readonly StatsReport[],
  width: number,
): string {
  const values = samples.map((sample, index) => value(sample, samples[index - 1])).slice(-width);
  const latest = values.at(-1) ?? null;
  return (
    style.dim(`${label} `.padStart(LABEL_WIDTH)) +
    padToWidth(colour(sparkline(values, leastTop)), width, 'right') +
    cutToWidth(` ${latest === null ? '-' : text(latest)}`, VALUE_WIDTH)
  );
}

function footer({ rxDrops, txDrops }: StatsReport, columns: number): string {
  const drops = listed(dropsPhrase(rxDrops), dropsPhrase(txDrops));
  const parts = [
    'q quits',
    `${SIGNAL_CELL} signal`,
    `${NOISE_CELL} noise`,
    'x no link',
    drops && `dropped: ${drops}`,
  ];
  return style.dim(cutToWidth(parts.filter(Boolean).join(GAP), columns));
}

/** How fast a counter rises. It starts again with each link, and then there is no rate. */
function rateOf(counter: (sample: StatsReport) => number | null): Trend['value'] {
  return (sample, previous) => {
    const [now, before] = [counter(sample), previous ? counter(previous) : null];
    if (!previous || now === null || before === null || now < before) return null;
    const seconds = secondsBetween(previous, sample);
    return seconds > 0 ? (now - before) / seconds : null;
  };
}

/** The card counts from its start, and that average would hardly move. */
function busyPercentSince(previous: StatsReport | undefined, sample: StatsReport): number | null {
  const activeMs = rateOf(({ channelActiveMs }) => channelActiveMs)(sample, previous);
  const busyMs = rateOf(({ channelBusyMs }) => channelBusyMs)(sample, previous);
  return busyPercentOf({ activeMs, busyMs }) ?? sample.busyPercent;
}

function secondsBetween(earlier: StatsReport, later: StatsReport): number {
  return (Date.parse(later.time) - Date.parse(earlier.time)) / 1000;
}

function throughput(bytesPerSecond: number): string {
  const kilobits = (bytesPerSecond * 8) / 1000;
  if (kilobits < 1000) return `${Math.round(kilobits)} kb/s`;
  return `${(kilobits / 1000).toFixed(kilobits < 100_000 ? 1 : 0)} Mb/s`;
}

/** As many of the known parts as the line holds. */
function fitted(parts: (string | null)[], columns: number): string {
  return parts.reduce<string>((line, part) => {
    const longer = line === '' ? part : part && line + GAP + part;
    return longer && displayWidth(longer) <= columns ? longer : line;
  }, '');
}
