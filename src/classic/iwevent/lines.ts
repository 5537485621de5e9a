/** What `iwevent` says of each event. */
import { Request, isGet } from '../../device/wext/constants.js';
import { keyFlags } from '../../device/wext/values.js';
import { ZERO_ADDRESS, type MacAddress } from '../../ieee80211/address.js';
import { channelFrequencyMhz } from '../../ieee80211/channel.js';
import type { SettingChange } from '../../model/events.js';
import type { LegacyRange, LegacyRecord } from '../../model/legacy.js';
import type { Frequency, WepKey } from '../../model/settings.js';
import type { ByteText } from '../output.js';
import { channelOf, frequencyText, resolveChannel } from '../text/frequency.js';
import { formatHex } from '../text/numbers.js';
import { legacyQualityText, qualityText } from '../text/quality.js';
import {
  MODE_NAMES,
  accessPointText,
  addressText,
  bitRateText,
  essidText,
  hexText,
  indent,
  keyText,
  networkIdText,
  untilNul,
} from '../text/values.js';
import type { HeardEvent } from './listener.js';

const SCAN_DONE = 'Scan request completed';
const NODE_LABELS = {
  registered: 'Registered node',
  expired: 'Expired node',
  'tx-dropped': 'Tx packet dropped',
};

const newAccessPoint = (address: MacAddress): string =>
  `New Access Point/Cell address:${accessPointText(address)}`;

const nodeText = (kind: keyof typeof NODE_LABELS, address: MacAddress): string =>
  `${NODE_LABELS[kind]}:${addressText(address)}`;

const elementsText = (frame: 'Request' | 'Response', elements: Buffer): string =>
  `Association ${frame} IEs:${hexText(elements)}`;

const spyText = (address: MacAddress, quality: string): string =>
  `Spy threshold crossed on address:${addressText(address)}\n${indent(28)}Link ${quality}`;

const setKeyText = (key: WepKey): string => `Set Encryption key:{${formatHex(keyFlags(key))}}${keyText(key)}`;

function tunedText(frequency: Frequency, range: LegacyRange | null): string {
  const { channel = 0, fixed } = frequency;
  const standard =
    range === null && channel >= 1 ? { frequencyMhz: channelFrequencyMhz(channel), fixed } : null;
  const resolved = standard ?? resolveChannel(frequency, range);
  return frequencyText(resolved, channelOf(resolved, range));
}

export function eventLines({ event, backend, range }: HeardEvent): ByteText[] {
  if (event.record) return [recordText(event.record, range)];
  switch (event.type) {
    case 'scan-done':
      return [SCAN_DONE];
    case 'connected':
      return [
        ...(event.requestElements?.length ? [elementsText('Request', event.requestElements)] : []),
        ...(event.responseElements?.length ? [elementsText('Response', event.responseElements)] : []),
        newAccessPoint(event.bssid),
      ];
    case 'disconnected':
      return [newAccessPoint(ZERO_ADDRESS)];
    case 'station-joined':
    case 'station-left':
      // The kernel never reported the stations of an nl80211 access point.
      if (backend !== 'soft') return [];
      return [nodeText(event.type === 'station-joined' ? 'registered' : 'expired', event.address)];
    case 'michael-failure': {
      const details = `keyid=${event.keyId} ${event.group ? 'broad' : 'uni'}cast addr=${event.address}`;
      return [`Custom driver event:MLME-MICHAELMICFAILURE.indication(${details})`];
    }
    case 'spy-threshold':
      return [spyText(event.address, qualityText(event.signal, { range, withNoise: backend === 'soft' }))];
    case 'setting':
      return settingLines(event);
    default:
      return [];
  }
}

/** Wireless Extensions announced these four, and no other change. */
function settingLines({ name, value }: SettingChange): string[] {
  if (name === 'mode') return [`Set Mode:${MODE_NAMES[value]}`];
  if (name === 'essid') return [`Set ${essidText(value)}`];
  if (name === 'frequency') return [`Set ${tunedText({ channel: -1, ...value }, null)}`];
  return name === 'key' ? [setKeyText({ ...value, withheld: true })] : [];
}

function recordText(record: LegacyRecord, range: LegacyRange | null): ByteText {
  const verb = isGet(record.code) ? 'New' : 'Set';
  const unknown = `(Unknown Wireless event 0x${formatHex(record.code, 4)})`;
  switch (record.kind) {
    case 'scan-done':
      return SCAN_DONE;
    case 'access-point':
      return newAccessPoint(record.address);
    case 'registered':
    case 'expired':
    case 'tx-dropped':
      return nodeText(record.kind, record.address);
    case 'network-id':
      return record.code === Request.setNetworkId ? `Set ${networkIdText(record.networkId)}` : unknown;
    case 'mode':
      return record.code === Request.setMode ? `Set Mode:${MODE_NAMES[record.mode ?? 'mesh']}` : unknown;
    case 'key':
      return record.code === Request.setKey ? setKeyText(record.key) : unknown;
    case 'frequency':
      return `${verb} ${tunedText(record.frequency, range)}`;
    case 'essid':
      return `${verb} ${essidText(record.essid)}`;
    case 'bit-rates':
      return record.bitsPerSecond.map((rate) => `New Bit Rate:${bitRateText(rate)}`).join(`\n${indent(27)}`);
    case 'protocol':
      return `Protocol:${untilNul(record.bytes).padEnd(1)}`;
    case 'quality':
      return `Link ${legacyQualityText({ ...record.quality, flags: 0 }, range)}`;
    case 'text':
      return `Custom driver event:${untilNul(record.bytes)}`;
    case 'request-elements':
      return elementsText('Request', record.bytes);
    case 'response-elements':
      return elementsText('Response', record.bytes);
    case 'spy-threshold':
      return spyText(record.address, legacyQualityText(record.quality, range));
    case 'michael-failure':
      return `Michael MIC failure flags:0x${formatHex(record.flags)} src_addr:${addressText(record.address)} tsc:${hexText(record.sequence)}`;
    case 'pmkid-candidate':
      return `PMKID candidate flags:0x${formatHex(record.flags)} index:${record.index} bssid:${addressText(record.address)}`;
    case 'malformed':
      return '(Invalid event)';
    default:
      return unknown;
  }
}
