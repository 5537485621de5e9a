import Table from 'cli-table3';
import { availableColumns, style } from './style.js';
import { displayWidth, padToWidth } from './width.js';

export interface Column<Row> {
  readonly title: string;
  /** One line, which may have colour. Null is unknown; a column of nothing but nulls is left out. */
  readonly cell: (row: Row) => string | number | null;
  readonly align?: 'left' | 'right';
  /** Makes the column one that a narrow terminal can do without. The lowest number goes first. */
  readonly dropOrder?: number;
}

interface FilledColumn {
  readonly cells: string[];
  readonly width: number;
  readonly dropOrder: number;
}

const GAP = '  ';
const UNKNOWN = '-';
const CORNERS = { 'top-left': '╭', 'top-right': '╮', 'bottom-left': '╰', 'bottom-right': '╯' };
const FRAME_WIDTH = 4;

/**
 * A line of titles and a line per row, aligned whatever the script. For a terminal `maxWidth` columns wide
 * it is framed and fitted; with no limit it is plain, for `grep` and `awk`.
 */
export function table<Row>(
  columns: readonly Column<Row>[],
  rows: readonly Row[],
  maxWidth = availableColumns(),
): string {
  const shown = columns.flatMap((column) => fill(column, rows));
  const fits = (): boolean =>
    shown.reduce((sum, { width }) => sum + width + GAP.length, FRAME_WIDTH - GAP.length) <= maxWidth;
  for (const column of shown.toSorted((a, b) => a.dropOrder - b.dropOrder))
    if (!fits() && column.dropOrder < Infinity) shown.splice(shown.indexOf(column), 1);

  const lines = Array.from({ length: rows.length + 1 }, (_, line) =>
    shown.map(({ cells }) => cells[line]).join(GAP),
  );
  return maxWidth < Infinity && fits() ? framed(lines) : lines.map((line) => line.trimEnd()).join('\n');
}

/** Labels and their values, a pair to a line. A null is left out, and a list that is too long goes on below. */
export function fields(
  pairs: readonly (readonly [string, string | number | null])[],
  indent = '',
  maxWidth = availableColumns(),
): string {
  const known = pairs.filter(([, value]) => value !== null);
  const width = Math.max(0, ...known.map(([label]) => displayWidth(label)));
  const margin = ' '.repeat(indent.length + width + GAP.length);
  const valueText = (value: string): string =>
    brokenAtCommas(value, maxWidth - margin.length).join(`\n${margin}`);
  return known
    .map(([label, value]) => indent + style.dim(padToWidth(label, width)) + GAP + valueText(String(value)))
    .join('\n');
}

function brokenAtCommas(list: string, width: number): string[] {
  const lines: string[] = [];
  for (const item of list.split(/(?<=,) /)) {
    const last = lines.pop();
    if (last === undefined) lines.push(item);
    else lines.push(...(displayWidth(`${last} ${item}`) <= width ? [`${last} ${item}`] : [last, item]));
  }
  return lines;
}

function fill<Row>(
  { title, cell, align, dropOrder = Infinity }: Column<Row>,
  rows: readonly Row[],
): FilledColumn[] {
  const values = rows.map(cell);
  if (rows.length > 0 && values.every((value) => value === null)) return [];
  const texts = [style.bold(title), ...values.map((value) => String(value ?? style.dim(UNKNOWN)))];
  const width = texts.reduce((widest, text) => Math.max(widest, displayWidth(text)), 1);
  return [{ cells: texts.map((text) => padToWidth(text, width, align)), width, dropOrder }];
}

/**
 * cli-table3 draws the frame round stand-ins, which the lines then replace. Given the lines themselves,
 * it would mismeasure newer emoji and combining marks, and take time by the square of their number.
 */
function framed([titles = '', ...rows]: string[]): string {
  const standIn = '#'.repeat(displayWidth(titles));
  const frame = new Table({ head: [standIn], chars: CORNERS, style: { head: [], border: [] } });
  frame.push([standIn]);
  const [top = '', line = '', rule = '', , bottom = ''] = frame.toString().split('\n');
  const [left, right] = line.split(standIn).map((side) => style.dim(side));
  const within = (text: string): string => [left, text, right].join('');
  return [style.dim(top), within(titles), style.dim(rule), ...rows.map(within), style.dim(bottom)].join('\n');
}
