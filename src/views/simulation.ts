import { counted } from '../common/counting.js';
import type { RadioSummary, Summary } from '../sim/summary.js';
import { networkName } from './phrases.js';
import { printable, style } from './style.js';
import { table, type Column } from './table.js';
import { withUnit } from './units.js';

export interface SimulationReport extends Summary {
  /** The file, or the name of the example. */
  readonly scenario: string;
  /** Of the background service. */
  readonly pid: number;
  /** Whether the interfaces are network interfaces too. */
  readonly tap: boolean;
}

const MAX_ROWS = 20;

const COLUMNS: readonly Column<RadioSummary>[] = [
  { title: 'INTERFACE', cell: ({ name }) => name },
  { title: 'MODE', cell: ({ mode }) => mode },
  { title: 'NETWORK', cell: ({ ssid }) => ssid && networkName(ssid) },
  {
    title: 'SECURITY',
    cell: ({ security }) => (security === 'open' ? security : (security?.toUpperCase() ?? null)),
  },
  { title: 'CHANNEL', cell: ({ channel }) => channel, align: 'right' },
  { title: 'SIGNAL', cell: ({ signalDbm }) => withUnit(signalDbm, 'dBm'), align: 'right', dropOrder: 2 },
  { title: 'ADDRESS', cell: ({ address }) => address, dropOrder: 1 },
];

export function simulationText({ scenario, country, radios, tap }: SimulationReport): string {
  const accessPoints = radios.filter(({ mode }) => mode === 'master').length;
  const cast = `${counted(radios.length - accessPoints, 'station')} and ${counted(accessPoints, 'access point')}`;
  const hidden = radios.length - MAX_ROWS;
  return [
    `Simulating ${cast} in ${country} (${printable(scenario)}${tap ? ', with TAP devices' : ''}).`,
    '',
    table(COLUMNS, radios.slice(0, MAX_ROWS)),
    ...(hidden > 0 ? [style.dim(`and ${hidden} more`)] : []),
    '',
    style.dim('Every command works on these interfaces until `iwkit sim stop`.'),
  ].join('\n');
}
