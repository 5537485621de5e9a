/** How the classic commands spell each kind of value. */
import { BROADCAST_ADDRESS, ZERO_ADDRESS, type MacAddress } from '../../ieee80211/address.js';
import type { Essid, Mode, PowerSave, Retry, Settings, WepKey } from '../../model/settings.js';
import { byteText, type ByteText } from '../output.js';
import { formatG, formatHex, formatScaled } from './numbers.js';

export const indent = (width: number): string => ' '.repeat(width);

/** Where the text of every line starts that does not name an interface. */
export const MARGIN = indent(10);

export const paddedName = (name: ByteText): ByteText => name.slice(0, 16).padEnd(8);

/** `=` marks a value that is fixed or freshly measured. */
export const separator = (fixed: boolean): string => (fixed ? '=' : ':');

export const hexText = (bytes: Buffer): string => bytes.toString('hex').toUpperCase();

/** What C makes of these bytes as a string. */
export function untilNul(bytes: Buffer): ByteText {
  const end = bytes.indexOf(0);
  return bytes.toString('latin1', 0, end < 0 ? bytes.length : end);
}

export const MODE_NAMES = {
  auto: 'Auto',
  'ad-hoc': 'Ad-Hoc',
  managed: 'Managed',
  master: 'Master',
  repeater: 'Repeater',
  secondary: 'Secondary',
  monitor: 'Monitor',
  mesh: 'Unknown/bug',
} as const satisfies Record<Mode, string>;

/** Every byte outside printable ASCII becomes `\xHH`, as does a backslash that starts such text. */
export function escapeSsid(ssid: Buffer): string {
  return byteText(ssid).replace(
    /[^ -~]|\\(?=x[\da-fA-F]{2}.)/gs,
    (byte) => `\\x${formatHex(byte.charCodeAt(0), 2)}`,
  );
}

export function essidText({ enabled, ssid, index }: Essid, off = 'off/any'): string {
  return `ESSID:${enabled ? `"${escapeSsid(ssid)}"${indexSuffix(index)}` : off}`;
}

function indexSuffix(index = 0): string {
  return index > 1 ? ` [${index}]` : '';
}

export const addressText = (address: MacAddress): string => address.toUpperCase();

const NON_ADDRESSES: Partial<Record<MacAddress, string>> = {
  [ZERO_ADDRESS]: 'Not-Associated',
  [BROADCAST_ADDRESS]: 'Invalid',
  '44:44:44:44:44:44': 'None',
};

export function accessPointText(address: MacAddress): string {
  return NON_ADDRESSES[address] ?? addressText(address);
}

export function networkIdText({ enabled, value }: Settings['networkId']): string {
  return `NWID:${enabled ? formatHex(value) : 'off/any'}`;
}

export const bitRateText = (bitsPerSecond: number): string => `${formatScaled(bitsPerSecond)}b/s`;

export function keyBytesText({ bytes, withheld }: WepKey): string {
  if (!bytes?.length) return 'on';
  return (withheld ? '**'.repeat(bytes.length) : hexText(bytes)).replace(/.{4}(?!$)/g, '$&-');
}

export function securityModes({ flags = [] }: WepKey): string[] {
  const modes = (['restricted', 'open'] as const).filter((mode) => flags.includes(mode));
  return modes.map((mode) => `Security mode:${mode}`);
}

export function keyText(key: WepKey): string {
  if (!key.enabled) return 'off';
  return [keyBytesText(key) + indexSuffix(key.index), ...securityModes(key)].join('   ');
}

function timeText(microseconds: number, relative: boolean): string {
  if (relative) return String(microseconds);
  if (microseconds >= 1e6) return `${formatG(microseconds / 1e6)}s`;
  return microseconds >= 1e3 ? `${formatG(microseconds / 1e3)}ms` : `${microseconds}us`;
}

const BOUND_LABELS = { min: ' min', max: ' max', short: ' short', long: '  long' };

function boundsText(qualifiers: readonly string[]): string {
  return Object.entries(BOUND_LABELS)
    .map(([qualifier, label]) => (qualifiers.includes(qualifier) ? label : ''))
    .join('');
}

export function retryText({ value, qualifiers }: Pick<Retry, 'value' | 'qualifiers'>): string {
  const amount = qualifiers.includes('lifetime')
    ? `lifetime:${timeText(value, qualifiers.includes('relative'))}`
    : `limit:${value}`;
  return `${boundsText(qualifiers)} ${amount}`;
}

export function powerValueText({ value, qualifiers }: Pick<PowerSave, 'value' | 'qualifiers'>): string {
  const type = (['timeout', 'saving'] as const).find((name) => qualifiers.includes(name)) ?? 'period';
  return `${boundsText(qualifiers)} ${type}:${timeText(value, qualifiers.includes('relative'))}`;
}

const POWER_MODES = {
  unicast: 'Unicast only received',
  multicast: 'Multicast only received',
  all: 'All packets received',
  force: 'Force sending',
  repeat: 'Repeat multicasts',
};

export function powerModeText({ receives }: PowerSave): string {
  return receives ? `mode:${POWER_MODES[receives]}` : '';
}

export const RETRY_TYPES = ['limit', 'lifetime'] as const;
export const POWER_TYPES = ['period', 'timeout', 'saving'] as const;

/** Whether the value of a retry or power setting means anything. */
export function hasType({ qualifiers }: { readonly qualifiers: readonly string[] }): boolean {
  return [...RETRY_TYPES, ...POWER_TYPES].some((type) => qualifiers.includes(type));
}
