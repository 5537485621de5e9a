/** The arguments and answers of a driver's private commands. */
import { IwkitError } from '../../common/errors.js';
import { parseAddress } from '../../ieee80211/address.js';
import type { PrivateArguments, PrivateType, PrivateValues } from '../../model/private-commands.js';
import { FLOAT_BYTES, SOCKADDR_BYTES, type Struct } from './struct.js';

const COUNT_MASK = 0x07ff;
const FIXED = 0x0800;
const TYPE_SHIFT = 12;
const TYPE_MASK = 7;
const TYPES: readonly PrivateType[] = ['none', 'byte', 'char', 'none', 'int', 'float', 'addr', 'none'];
const ITEM_BYTES = { none: 0, byte: 1, char: 1, int: 4, float: FLOAT_BYTES, addr: SOCKADDR_BYTES };

export function argumentsOf(word: number): PrivateArguments {
  const type = TYPES[(word >> TYPE_SHIFT) & TYPE_MASK] ?? 'none';
  return { type, count: word & COUNT_MASK, fixed: (word & FIXED) !== 0 };
}

export function sizeOf({ type, count }: PrivateArguments): number {
  return ITEM_BYTES[type] * count;
}

/** Fills `data`, which has room for all that the command takes, and gives the number of items. */
export function writeValues(
  data: Struct,
  { type, count, fixed }: PrivateArguments,
  values: PrivateValues,
): number {
  const items =
    type === 'char'
      ? values.flatMap((text) => [...Buffer.from(typeof text === 'number' ? [text] : text)])
      : values;
  const room = type === 'none' ? 0 : count;
  if (items.length > room || (fixed && items.length < room))
    throw new IwkitError(
      'invalid-argument',
      `The command takes ${fixed ? '' : 'up to '}${room} values, and not ${items.length}.`,
    );

  for (const [index, value] of items.entries()) {
    const item = data.slice(index * ITEM_BYTES[type]);
    const address = typeof value === 'string' ? parseAddress(value) : null;
    if (type === 'addr' && address !== null) item.writeAddress(address);
    else if (type === 'addr' || typeof value !== 'number')
      throw new IwkitError('invalid-argument', `The command takes values of type ${type}.`);
    else if (type === 'float') item.writeFloat(value);
    else if (type === 'int') item.write(0, 4, value);
    else item.write(0, 1, value & 0xff);
  }
  return items.length;
}

/** `count` is the driver's claim: no more is read than `data` holds. */
export function readValues(data: Struct, type: PrivateType, count: number): PrivateValues {
  if (type === 'none') return [];
  if (type === 'char') return [data.bytes.subarray(0, count)];
  return data.array(ITEM_BYTES[type], count).map((item) => {
    if (type === 'addr') return item.address();
    if (type === 'float') return item.float();
    return type === 'int' ? item.signed(0, 4) : item.unsigned(0, 1);
  });
}
