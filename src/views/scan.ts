import { counted } from '../common/counting.js';
import { crowdingText } from './crowding.js';
import { networkName } from './phrases.js';
import type { NetworkReport, ScanReport } from './reports/scan.js';
import { signalMeter } from './signal.js';
import { availableColumns, style } from './style.js';
import { table, type Column } from './table.js';
import { withUnit } from './units.js';

/** What the frame and the columns that always stay take of a terminal. */
const WIDTH_BESIDE_NAME = 44;
const NAME_WIDTH = { least: 12, most: 34 } as const;
const GENERATIONS: Record<string, string> = { n: 'Wi-Fi 4', ac: 'Wi-Fi 5', ax: 'Wi-Fi 6', be: 'Wi-Fi 7' };

export function scanText(
  { networks, cached, crowding }: ScanReport,
  maxWidth = availableColumns(),
  cacheWasAskedFor = false,
): string {
  const count = networks.length === 0 ? 'No networks' : counted(networks.length, 'network');
  const summary = [
    cached ? `${count}, cached${cacheWasAskedFor ? '' : ': a fresh scan needs root'}.` : `${count}.`,
    networks.some(({ joined }) => joined) && !crowding && '* is the joined one.',
  ]
    .filter(Boolean)
    .join(' ');
  if (networks.length === 0) return summary;
  const body = crowding
    ? crowdingText(crowding, maxWidth)
    : table(columnsFor(networks, maxWidth), networks, maxWidth);
  return `${body}\n${style.dim(summary)}`;
}

function columnsFor(networks: readonly NetworkReport[], maxWidth: number): Column<NetworkReport>[] {
  const fitted = Math.min(Math.max(maxWidth - WIDTH_BESIDE_NAME, NAME_WIDTH.least), NAME_WIDTH.most);
  const nameWidth = maxWidth < Infinity ? fitted : Infinity;
  const indent = networks.some(({ joined }) => joined) ? '  ' : '';
  const name = ({ ssid, joined }: NetworkReport): string => {
    const text = networkName(ssid, nameWidth - indent.length);
    return joined ? style.bold(`${style.green('*')} ${text}`) : indent + text;
  };
  return [
    { title: `${indent}SSID`, cell: name },
    { title: 'SIGNAL', cell: (network) => signalMeter(network) },
    { title: 'SECURITY', cell: securityPhrase },
    { title: 'CH', cell: ({ channel }) => channel, align: 'right' },
    { title: 'BAND', cell: ({ band }) => band && `${band} GHz`, align: 'right', dropOrder: 6 },
    { title: 'WIDTH', cell: ({ widthMhz }) => withUnit(widthMhz, 'MHz'), align: 'right', dropOrder: 4 },
    { title: 'TYPE', cell: typePhrase, dropOrder: 3 },
    { title: 'BSSID', cell: ({ bssid }) => style.dim(bssid), dropOrder: 5 },
    { title: 'COUNTRY', cell: ({ country }) => country, dropOrder: 1 },
    {
      title: 'LOAD',
      cell: ({ load }) => load && `${load.utilizationPercent} %`,
      align: 'right',
      dropOrder: 2,
    },
  ];
}

/** Red is broken, yellow is unprotected, green is today's best. A network is as weak as its weakest way in. */
function securityPhrase({ security }: NetworkReport): string {
  const text = security.join('/').replace('/802.1X', ' 802.1X');
  const [weakest] = security;
  if (weakest === 'WEP' || weakest === 'WPA') return style.red(text);
  if (weakest === 'open') return style.yellow(text);
  return weakest === 'WPA3' ? style.green(text) : text;
}

function typePhrase({ kind, standard }: NetworkReport): string | null {
  if (kind !== 'infrastructure') return kind;
  return standard && (GENERATIONS[standard] ?? `802.11${standard}`);
}
