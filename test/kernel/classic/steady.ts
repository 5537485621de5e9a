/** What differs from one moment to the next on simulated radios. */
const MOMENTARY = [
  [/tsf=[0-9a-f]{16}/g, 'tsf=*'],
  [/Last beacon: \d+ms/g, 'Last beacon: *ms'],
  [/Bit Rate[:=][\d.]+ [kMG]b\/s/g, 'Bit Rate=*'],
  [/(Invalid misc|excessive retries):\d+/g, '$1:*'],
  [/ +IE: Unknown: 05[0-9A-F]+\n/g, ''],
];

/** What differs from one boot to the next. */
const PER_BOOT = [
  [/Signal level=-\d+ dBm/g, 'Signal level=-* dBm'],
  [/Quality=\d+\/70/g, 'Quality=*/70'],
  [/Tx-Power=\d+ dBm/g, 'Tx-Power=* dBm'],
  [/Cell \d\d+ - /g, 'Cell * - '],
];

const masked = (text, masks) =>
  masks.reduce((result, [pattern, mask]) => result.replace(pattern, mask), text);

export const steadyNow = (text) => masked(text, MOMENTARY);

/** Also puts the cells of a scan in the order of their addresses. */
export function steadyAcrossBoots(text) {
  const cell = /^ {10}Cell \* - .*\n(?: {20}.*\n)*/gm;
  const steady = masked(text, [...MOMENTARY, ...PER_BOOT]);
  const cells = (steady.match(cell) ?? []).sort();
  return steady.replace(cell, () => cells.shift());
}
