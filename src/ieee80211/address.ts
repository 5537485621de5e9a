/** A MAC address in its one canonical spelling: six lower-case hex pairs between colons. */
export type MacAddress = string;

export const ADDRESS_LENGTH = 6;
export const BROADCAST_ADDRESS: MacAddress = 'ff:ff:ff:ff:ff:ff';
export const ZERO_ADDRESS: MacAddress = '00:00:00:00:00:00';

/** Every beacon has three addresses, so these two go by hand: it is several times faster. */
const PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

export function readAddress(bytes: Buffer, offset = 0): MacAddress {
  const end = Math.min(offset + ADDRESS_LENGTH, bytes.length);
  let address = '';
  for (let at = offset; at < end; at++) address += (at === offset ? '' : ':') + PAIRS[bytes[at]!]!;
  return address;
}

export function addressBytes(address: MacAddress): Buffer {
  const bytes = Buffer.allocUnsafe(ADDRESS_LENGTH);
  for (let index = 0; index < ADDRESS_LENGTH; index++)
    bytes[index] = Number.parseInt(address.slice(3 * index, 3 * index + 2), 16);
  return bytes;
}

/** Reads an address as people write it: in either case, with colons, dashes, dots or nothing between. */
export function parseAddress(text: string): MacAddress | null {
  const spelling = /^(\w\w([:-]?)\w\w(\2\w\w){4}|\w{4}(\.\w{4}){2})$/;
  const digits = text.trim().replace(/[:.-]/g, '').toLowerCase();
  return spelling.test(text.trim()) && /^[0-9a-f]{12}$/.test(digits) ? withColons(digits) : null;
}

export function isGroupAddress(address: MacAddress): boolean {
  return (Number.parseInt(address.slice(0, 2), 16) & 1) === 1;
}

function withColons(digits: string): MacAddress {
  return digits.replace(/..(?!$)/g, '$&:');
}
