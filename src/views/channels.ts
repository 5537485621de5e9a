import { BUILT_IN } from '../regulatory/countries.js';
import type { RegulatedChannel } from '../regulatory/domain.js';
import { printable, style } from './style.js';
import { table, type Column } from './table.js';
import { counted, withUnit } from './units.js';

export interface ChannelReport extends RegulatedChannel {
  /** From the card's survey. */
  readonly noiseDbm: number | null;
  /** How much of the time the card found the channel busy. */
  readonly busyPercent: number | null;
  /** The radio is tuned to this channel. */
  readonly inUse: boolean;
}

export interface ChannelsReport {
  /** Whose rules apply; `00` is the world. Null if a legacy driver does not tell. */
  readonly country: string | null;
  /** Null with `--country`. */
  readonly interface: string | null;
  /** `radio`, `built-in`, or the path of a regulatory.db. */
  readonly source: string;
  /** YYYY-MM-DD: the release of the built-in table, or the day on which the file was last changed. */
  readonly date: string | null;
  readonly channels: readonly ChannelReport[];
}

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
  const where = report.country === null ? '' : ` ${countryPhrase(report.country)}`;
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

function countryPhrase(country: string): string {
  return country === '00' ? 'under the world rules (00)' : `in ${printable(country)}`;
}

function sourcePhrase(source: string, date: string): string {
  return source === BUILT_IN
    ? `the built-in table, wireless-regdb of ${date}`
    : `${printable(source)}, last changed ${date}`;
}
