import type { ChannelCrowding } from './reports/crowding.js';
import { style } from './style.js';
import { table, type Column } from './table.js';
import { withUnit } from './units.js';

const WIDTH_BESIDE_BAR = 52;
const BAR_CELLS = { least: 8, most: 40, perNetwork: 4 } as const;
const OWN = '▆';
const OVERLAPPING = '▂';

/** A bar per channel. Above 2.4 GHz, where most channels are empty, the empty ones are only counted. */
export function crowdingText(crowding: readonly ChannelCrowding[], maxWidth: number): string {
  if (crowding.length === 0) return 'No network is on a known channel.';
  const heard = ({ networks, overlapping }: ChannelCrowding): number => networks + overlapping;
  const rows = crowding.filter(
    (row) => heard(row) > 0 || row.quietest || (row.band === '2.4' && row.channel < 14),
  );
  const room = Math.min(Math.max(maxWidth - WIDTH_BESIDE_BAR, BAR_CELLS.least), BAR_CELLS.most);
  const cellsPerNetwork = Math.min(room / Math.max(...rows.map(heard)), BAR_CELLS.perNetwork);

  const columns: Column<ChannelCrowding>[] = [
    { title: 'BAND', cell: ({ band }) => `${band} GHz`, align: 'right' },
    { title: 'CH', cell: ({ channel }) => channel, align: 'right' },
    { title: 'CROWDING', cell: (row) => bar(row, cellsPerNetwork) },
    { title: 'ON', cell: ({ networks }) => networks, align: 'right' },
    { title: 'NEAR', cell: ({ overlapping }) => overlapping, align: 'right', dropOrder: 2 },
    {
      title: 'LOUDEST',
      cell: ({ strongestDbm }) => withUnit(strongestDbm, 'dBm'),
      align: 'right',
      dropOrder: 1,
    },
    { title: '', cell: ({ quietest }) => (quietest ? style.green('quietest') : '') },
  ];
  const omitted = rows.length < crowding.length ? ' Other channels are empty.' : '';
  const legend =
    style.cyan(OWN) + style.dim(` on the channel, ${OVERLAPPING} near enough to overlap.${omitted}`);
  return `${table(columns, rows, maxWidth)}\n${legend}`;
}

function bar({ networks, overlapping }: ChannelCrowding, cellsPerNetwork: number): string {
  const cells = (count: number): number =>
    count === 0 ? 0 : Math.max(Math.floor(count * cellsPerNetwork), 1);
  return style.cyan(OWN.repeat(cells(networks))) + style.dim(OVERLAPPING.repeat(cells(overlapping)));
}
