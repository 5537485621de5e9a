/** How each setting travels. */
import { IwkitError } from '../../common/errors.js';
import { MAX_SSID_LENGTH } from '../../ieee80211/ssid.js';
import {
  MODES,
  type SettingName,
  type SettingSelector,
  type Settings,
  type Threshold,
} from '../../model/settings.js';
import {
  BitRateFlag,
  MAX_KEY_LENGTH,
  POWER_MODE_MASK,
  PowerFlag,
  PowerMode,
  Request,
  RetryFlag,
  TxPowerUnit,
} from './constants.js';
import type { Driver } from './driver.js';
import type { Parameter, Struct } from './struct.js';
import {
  bitsOf,
  bitsPerSecondOf,
  essidOf,
  keyFlags,
  keyOf,
  namesOf,
  networkIdOf,
  readFrequency,
  writeFrequency,
} from './values.js';

interface Codec<Value> {
  get(driver: Driver, selector: SettingSelector): Value;
  set(driver: Driver, value: Value): void;
}

/** What is written for `auto`. */
const AUTOMATIC = -1;
/** What a driver reports for a power that it does not know. */
const UNKNOWN_POWER = -(2 ** 31);
/** The longest name, with room for the NUL that old drivers add. */
const NAME_ROOM = MAX_SSID_LENGTH + 2;

const getOf = (setRequest: number): number => setRequest + 1;

function inline<Value>(
  request: number,
  subject: string,
  read: (union: Struct) => Value,
  write: (union: Struct, value: Value) => void,
): Codec<Value> {
  return {
    get: (driver) => read(driver.inline(getOf(request), `read the ${subject}`)),
    set: (driver, value) => void driver.inline(request, `set the ${subject}`, (union) => write(union, value)),
  };
}

/** `selectorFlags` are those by which a get picks one of several values. */
function parameter<Value>(
  request: number,
  subject: string,
  decode: (parameter: Parameter) => Value,
  encode: (value: Value) => Partial<Parameter>,
  selectorFlags: Readonly<Record<string, number>> = {},
): Codec<Value> {
  const send = (driver: Driver, code: number, verb: string, fields: Partial<Parameter>): Parameter =>
    driver.inline(code, `${verb} the ${subject}`, (union) => union.writeParameter(fields)).parameter();
  return {
    get: (driver, { qualifiers = [] }) =>
      decode(send(driver, getOf(request), 'read', { flags: bitsOf(qualifiers, selectorFlags) })),
    set: (driver, value) => void send(driver, request, 'set', encode(value)),
  };
}

function threshold(request: number, subject: string): Codec<Threshold> {
  return parameter(
    request,
    subject,
    ({ value, fixed, disabled }) => ({
      enabled: !disabled,
      bytes: value === AUTOMATIC ? null : value,
      fixed,
    }),
    ({ enabled, bytes, fixed }) => ({ value: bytes ?? AUTOMATIC, fixed, disabled: !enabled }),
  );
}

export function txPowerUnitOf(flags: number): Settings['txPower']['unit'] {
  return flags & TxPowerUnit.relative ? 'relative' : flags & TxPowerUnit.mW ? 'mW' : 'dBm';
}

function checked(bytes: Buffer, subject: string, limit: number): Buffer {
  if (bytes.length <= limit) return bytes;
  throw new IwkitError(
    'invalid-argument',
    `${subject} has at most ${limit} bytes, and this one has ${bytes.length}.`,
  );
}

const CODECS: { readonly [Name in SettingName]: Codec<Settings[Name]> } = {
  protocol: {
    get: (driver) =>
      driver.inline(Request.getProtocol, 'read the protocol').bytes.toString('latin1').replace(/\0.*/s, ''),
    set() {
      throw new IwkitError('not-supported', 'The protocol cannot be set.');
    },
  },
  essid: {
    get(driver) {
      const { bytes, flags } = driver.bytes(Request.getEssid, 'read the ESSID', NAME_ROOM);
      return essidOf(bytes.subarray(0, MAX_SSID_LENGTH), flags);
    },
    set(driver, { enabled, ssid, index = 1 }) {
      const name = checked(ssid, 'An ESSID', MAX_SSID_LENGTH);
      driver.point(Request.setEssid, 'set the ESSID', name, { flags: enabled ? index : 0 });
    },
  },
  nickname: {
    get: (driver) => driver.bytes(getOf(Request.setNickname), 'read the nickname', NAME_ROOM).bytes,
    set: (driver, name) =>
      void driver.point(
        Request.setNickname,
        'set the nickname',
        checked(name, 'A nickname', MAX_SSID_LENGTH),
      ),
  },
  key: {
    get(driver, { index }) {
      const { bytes, flags } = driver.bytes(Request.getKey, 'read the key', MAX_KEY_LENGTH, index);
      return keyOf(bytes, flags);
    },
    set(driver, key) {
      const bytes = key.bytes && checked(key.bytes, 'A key', MAX_KEY_LENGTH);
      const flags = keyFlags({ ...key, withheld: key.withheld === true || bytes === null });
      driver.point(Request.setKey, 'set the key', bytes, { flags });
    },
  },
  mode: inline(
    Request.setMode,
    'mode',
    // The classic commands call mesh unknown, as they do every number after it.
    (union) => MODES[union.unsigned(0, 4)] ?? 'mesh',
    (union, mode) => union.write(0, 4, MODES.indexOf(mode)),
  ),
  frequency: inline(Request.setFrequency, 'frequency', readFrequency, writeFrequency),
  accessPoint: inline(
    Request.setAccessPoint,
    'access point',
    (union) => union.address(),
    (union, address) => union.writeAddress(address),
  ),
  networkId: parameter(Request.setNetworkId, 'network ID', networkIdOf, ({ enabled, value }) => ({
    value,
    fixed: true,
    disabled: !enabled,
  })),
  sensitivity: parameter(
    Request.setSensitivity,
    'sensitivity',
    ({ value, fixed }) => ({ value, fixed }),
    (sensitivity) => sensitivity,
  ),
  modulation: parameter(
    Request.setModulation,
    'modulation',
    ({ value, fixed }) => ({ mask: value, fixed }),
    ({ mask, fixed }) => ({ value: mask, fixed }),
  ),
  bitRate: parameter<Settings['bitRate']>(
    Request.setBitRate,
    'bit rate',
    (rate) => ({ bitsPerSecond: bitsPerSecondOf(rate), fixed: rate.fixed }),
    ({ bitsPerSecond, fixed, traffic = [] }) => ({
      value: bitsPerSecond ?? AUTOMATIC,
      fixed,
      flags: bitsOf(traffic, BitRateFlag),
    }),
    BitRateFlag,
  ),
  txPower: parameter(
    Request.setTxPower,
    'transmit power',
    ({ value, fixed, disabled, flags }) => ({
      enabled: !disabled,
      level: value === UNKNOWN_POWER ? null : value,
      unit: txPowerUnitOf(flags),
      fixed,
    }),
    ({ enabled, level, unit, fixed }) => ({
      value: level ?? AUTOMATIC,
      fixed,
      disabled: !enabled,
      flags: TxPowerUnit[unit],
    }),
  ),
  rtsThreshold: threshold(Request.setRts, 'RTS threshold'),
  fragmentThreshold: threshold(Request.setFragment, 'fragmentation threshold'),
  retry: parameter<Settings['retry']>(
    Request.setRetry,
    'retry limit',
    ({ value, disabled, flags }) => ({ enabled: !disabled, value, qualifiers: namesOf(flags, RetryFlag) }),
    ({ enabled, value, qualifiers }) => ({ value, disabled: !enabled, flags: bitsOf(qualifiers, RetryFlag) }),
    RetryFlag,
  ),
  powerSave: parameter<Settings['powerSave']>(
    Request.setPowerSave,
    'power management',
    ({ value, disabled, flags }) => {
      const receives = namesOf(flags, PowerMode).find(
        (mode) => PowerMode[mode] === (flags & POWER_MODE_MASK),
      );
      return {
        enabled: !disabled,
        value,
        qualifiers: namesOf(flags, PowerFlag),
        ...(receives && { receives }),
      };
    },
    ({ enabled, value, qualifiers, receives }) => ({
      value,
      disabled: !enabled,
      flags: bitsOf(qualifiers, PowerFlag) | (receives ? PowerMode[receives] : 0),
    }),
    PowerFlag,
  ),
};

export function getSetting<Name extends SettingName>(
  driver: Driver,
  name: Name,
  selector: SettingSelector = {},
): Settings[Name] {
  return CODECS[name].get(driver, selector);
}

export function setSetting<Name extends SettingName>(
  driver: Driver,
  name: Name,
  value: Settings[Name],
): void {
  CODECS[name].set(driver, value);
}
