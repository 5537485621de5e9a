/** Checks for stored records. By hand: a schema library would cost `iwconfig` more than all its other work. */
import { parseAddress, type MacAddress } from '../../ieee80211/address.js';

export function check<Value>(value: Value | null, holds = true): Value {
  if (value === null || !holds) throw new TypeError('Not a record.');
  return value;
}

export function fields(json: unknown): Record<string, unknown> {
  return check(json as Record<string, unknown> | null, typeof json === 'object');
}

export function list(json: unknown, maxLength: number): unknown[] {
  return check(json as unknown[], Array.isArray(json) && json.length <= maxLength);
}

export function number(json: unknown): number {
  return check(json as number, Number.isFinite(json));
}

export function count(json: unknown): number {
  return check(json as number, number(json) >>> 0 === json);
}

export function address(json: unknown): MacAddress {
  return check(parseAddress(json as string));
}

export function bytes(json: unknown, fits: (length: number) => boolean = () => true): Buffer {
  const decoded = Buffer.from(check(json as string, typeof json === 'string'), 'hex');
  return check(decoded, decoded.toString('hex') === json && fits(decoded.length));
}

export function optional<Value>(json: unknown, decode: (json: unknown) => Value): Value | null {
  return json === null ? null : decode(json);
}

export function hex(value: Buffer | null): string | null {
  return value?.toString('hex') ?? null;
}
