import { endianness } from 'node:os';

/** Which bytes of a set's union the original fills in. The rest it leaves as it found them on its stack. */
const FILLED_BYTES = {
  '8b02': (bytes) => (bytes[5] ? [5] : [0, 1, 2, 3, 4, 5]),
  '8b04': () => [0, 1, 2, 3, 4, 5, 7],
  '8b08': () => [0, 1, 2, 3],
  '8b20': () => [0, 1, 2, 3, 4, 6, 7],
  '8b22': () => [0, 1, 2, 3, 4, 5],
  '8b24': () => [0, 1, 2, 3, 4, 5],
  '8b28': () => [0, 1, 2, 3, 5, 6, 7],
  '8b2c': (bytes) => (bytes[5] ? [5] : hasTime(bytes) ? [0, 1, 2, 3, 5, 6, 7] : [5, 6, 7]),
  '8b2e': (bytes) => (bytes[4] ? [0, 1, 2, 3, 4] : [4]),
};

const hasTime = (bytes) => (bytes[`readUInt16${endianness()}`](6) & 0x1000) !== 0;

/** The same for the items that a request points to. */
const FILLED_ITEMS = {
  '8b10': [16, [0, 1, 2, 3, 4, 5, 6, 7]],
  '8b12': [28, [21, 25]],
  '8be8': [8, [0, 1, 2, 3, 4, 5]],
};

function steadyRequest(line) {
  // A nickname has no flags.
  const words = line.replace(/^(8b1c \S+) \S+/, '$1').split(' ');
  const bytes = Buffer.from(words.pop(), 'hex');
  const [itemBytes, filled] = FILLED_ITEMS[words[0]] ?? [8, FILLED_BYTES[words[0]]?.(bytes)];
  const kept = bytes.map((byte, index) => (!filled || filled.includes(index % itemBytes) ? byte : 0));
  return [...words, kept.toString('hex')].join(' ');
}

/** A run, without what the original leaves to chance. */
export function steady({ requests, ...result }) {
  return { ...result, requests: requests.map(steadyRequest) };
}
