import { total, type DecodeSummary, type NetworkSummary } from '../capture/decode/summary.js';
import type { ReadProgress } from '../capture/frame-reader.js';
import { counted, grouped } from '../common/counting.js';
import { errorStyle, style } from './style.js';
import { table, type Column } from './table.js';
import { byteSize } from './units.js';

/** A capture from a city street has hundreds of networks that are none of the user's business. */
const MAX_ROWS = 20;
const MAX_NOTES = 3;
const MAX_BAR_COLUMNS = 40;
const MIN_BAR_COLUMNS = 8;

const COLUMNS: Column<NetworkSummary>[] = [
  { title: 'NETWORK', cell: ({ ssid }) => ssid },
  { title: 'BSSID', cell: ({ bssid }) => bssid },
  { title: 'SECURITY', cell: ({ security }) => security?.join('/') ?? null, dropOrder: 2 },
  { title: 'CIPHERS', cell: ({ ciphers }) => ciphers.join(',') || null, dropOrder: 3 },
  { title: 'HANDSHAKES', cell: ({ handshakes }) => grouped(handshakes), align: 'right', dropOrder: 1 },
  { title: 'PACKETS', cell: ({ delivered }) => grouped(delivered), align: 'right' },
  { title: 'DECRYPTED', cell: decryptedCell, align: 'right' },
  { title: 'DROPPED', cell: ({ dropped }) => grouped(total(dropped)), align: 'right', dropOrder: 4 },
];

function decryptedCell({ decrypted, problem }: NetworkSummary): string {
  if (decrypted > 0) return style.green(grouped(decrypted));
  return problem ? style.red('0') : '0';
}

/** `toldProblem` is the message of an error that follows, and is not said twice. */
export function decodeText(summary: DecodeSummary, toldProblem?: string): string {
  const { frames, delivered, decrypted, dropped, networks } = summary;
  const reasons = Object.entries(dropped).map(([reason, count]) => `${grouped(count)} ${reason}`);
  const unlisted = networks.length - MAX_ROWS;
  const notes = networks
    .flatMap(({ problem }) => (problem && problem.message !== toldProblem ? problem : []))
    .slice(0, MAX_NOTES);
  return [
    networks.length > 0 && table(COLUMNS, networks.slice(0, MAX_ROWS)),
    unlisted > 0 && style.dim(`And ${counted(unlisted, 'quieter network')}; --json lists all.`),
    `${counted(frames, 'frame')} gave ${style.bold(counted(delivered, 'packet'))}, ${grouped(decrypted)} of them decrypted.`,
    reasons.length > 0 && `Dropped: ${reasons.join(', ')}.`,
    ...notes.map(({ message, hint }) => `${message} ${style.dim(hint)}`),
  ]
    .filter((line) => line !== false)
    .join('\n');
}

/** A bar for a file. A pipe has no known end, so it gets the counts alone. */
export function progressText({ frames, bytesRead, totalBytes }: ReadProgress, columns: number): string {
  const counts = `${byteSize(bytesRead)}, ${counted(frames, 'frame')}`;
  if (!totalBytes) return counts.slice(0, columns);
  const share = Math.min(bytesRead / totalBytes, 1);
  const label = `${String(Math.floor(share * 100)).padStart(3)}%  ${counts}`;
  // A bar of half the line keeps its length while the counts grow.
  const width = Math.min(MAX_BAR_COLUMNS, Math.floor(columns / 2), columns - label.length - 1);
  if (width < MIN_BAR_COLUMNS) return label.slice(0, columns);
  const done = Math.round(share * width);
  return `${errorStyle.cyan('█'.repeat(done))}${errorStyle.dim('░'.repeat(width - done))} ${label}`;
}
