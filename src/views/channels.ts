import { counted } from '../common/counting.js';
import { BUILT_IN } from '../regulatory/countries.js';
import type { RegulatedChannel } from '../regulatory/domain.js';
import { countryPhrase } from './phrases.js';
import type { ChannelReport, ChannelsReport } from './reports/channels.js';
import { printable, style } from './style.js';
import { table, type Column } from './table.js';
import { withUnit } from './units.js';

const COLUMNS: Column<ChannelReport>[] = [
  { title: 'BAND', cell: ({ band }) => `${band} GHz`, align: 'right', dropOrder: 1 },
  {
    title: 'CHANNEL',
    cell: ({ channel, inUse }) => (inUse ? style.green(`* ${channel}`) : channel),
    align: 'right',
  },
  { title: 'FREQUENCY', cell: ({ frequencyMhz }) => withUnit(frequencyMhz, 'MHz'), align: 'right' },
  { title: 'MAX POWER', cell: ({ maxPowerDbm }) => withUnit(maxPowerDbm, 'dBm'), align: 'right' },
  { title: 'NOISE', cell: ({ noiseDbm }) => withUnit(noiseDbm, 'dBm'), align: 'right', dropOrder: 3 },
  { title: 'BUSY', cell: ({ busyPercent }) => withUnit(busyPercent, '%'), align: 'right', dropOrder: 2 },
  { title: 'LIMITS', cell: limitsOf },
];

export function channelsText(report: ChannelsReport, withForbidden: boolean): string {
  const allowed = report.channels.filter((channel) => channel.allowed);
  const forbidden = report.channels.length - allowed.length;
  const where = report.country === null ? '' : ` under the rules of ${countryPhrase(report.country)}`;
  const subject = report.interface === null ? 'allowed' : `that ${printable(report.interface)} may use`;
  const notes = [
    allowed.some(({ inUse }) => inUse) && '*: the radio is on this channel.',
    allowed.some(({ radar }) => radar) && 'radar: an access point must listen for radar, and make way (DFS).',
    allowed.some(({ noIr }) => noIr) && 'no-IR: a radio may join a network here, but not probe or start one.',
    forbidden > 0 && !withForbidden && `--all adds ${counted(forbidden, 'forbidden channel')}.`,
    report.date !== null && `Rules from ${sourcePhrase(report.source, report.date)}.`,
  ].filter((note) => note !== false);
  return [
    style.bold(`${counted(allowed.length, 'channel')} ${subject}${where}`),
    table(COLUMNS, withForbidden ? report.channels : allowed),
    ...notes.map((note) => style.dim(note)),
  ].join('\n');
}

function limitsOf({ allowed, radar, noIr }: RegulatedChannel): string | null {
  if (!allowed) return style.red('forbidden');
  return [radar && style.yellow('radar'), noIr && style.cyan('no-IR')].filter(Boolean).join(', ') || null;
}

function sourcePhrase(source: string, date: string): string {
  return source === BUILT_IN
    ? `the built-in table, wireless-regdb of ${date}`
    : `${printable(source)}, last changed ${date}`;
}
