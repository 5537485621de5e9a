/** One cell of a scan. */
import { channelNumber } from '../../ieee80211/channel.js';
import { ElementId, findElement, parseElements, type Element } from '../../ieee80211/elements.js';
import { CapabilityBit } from '../../ieee80211/management-frame.js';
import type { LegacyRange, LegacyRecord } from '../../model/legacy.js';
import type { Bss } from '../../model/scan.js';
import type { ByteText } from '../output.js';
import { channelOf, frequencyText } from '../text/frequency.js';
import { modulationsText } from '../text/modulations.js';
import { formatHex, zeroPadded } from '../text/numbers.js';
import { hasSignal, legacyQualityText, qualityText, type QualityStyle } from '../text/quality.js';
import {
  MARGIN,
  MODE_NAMES,
  addressText,
  bitRateText,
  essidText,
  indent,
  keyText,
  networkIdText,
  untilNul,
} from '../text/values.js';
import { elementsText } from './elements.js';
import { lines } from './listing.js';

const FIELD_MARGIN = indent(20);
const RATES_PER_LINE = 5;
const RATE_UNIT_BPS = 500_000;
const RATE_MASK = 0x7f;

const MESH_FIELDS = [
  'Mesh Network Path Selection Protocol ID',
  'Path Selection Metric ID',
  'Congestion Control Mode ID',
  'Synchronization ID',
  'Authentication ID',
  'Formation Info',
  'Capabilities',
];

export function cellText(bss: Bss, number: number, style: QualityStyle): ByteText {
  const body = bss.records
    ? bss.records.map((record) => recordText(record, style.range)).join('')
    : lines(standardFields(bss, style), FIELD_MARGIN) + elementsText(bss.elements);
  return `${MARGIN}Cell ${zeroPadded(number, 2)} - Address: ${addressText(bss.bssid)}\n${body}`;
}

/** In the order in which the kernel's Wireless Extensions gave them. */
function standardFields(bss: Bss, style: QualityStyle): string[] {
  const { frequencyMhz, capability, tsfUs, ageMs } = bss;
  const elements = parseElements(bss.elements);
  const fields: string[] = [];
  if (frequencyMhz !== null) {
    const channel = channelNumber(frequencyMhz);
    fields.push(`Channel:${channel ?? 0}`, frequencyText({ frequencyMhz, fixed: false }, channel));
  }
  if (hasSignal(bss)) fields.push(qualityText(bss, style));
  fields.push(`Encryption key:${capability & CapabilityBit.privacy ? 'on' : 'off'}`);
  fields.push(...elements.flatMap((element) => elementFields(element, elements)));

  if (findElement(elements, ElementId.meshConfiguration)) fields.push(`Mode:${MODE_NAMES.mesh}`);
  else if (capability & CapabilityBit.ess) fields.push(`Mode:${MODE_NAMES.master}`);
  else if (capability & CapabilityBit.ibss) fields.push(`Mode:${MODE_NAMES['ad-hoc']}`);

  if (tsfUs !== null) fields.push(`Extra:tsf=${tsfUs.toString(16).padStart(16, '0')}`);
  if (ageMs !== null) fields.push(`Extra: Last beacon: ${Math.round(ageMs)}ms ago`);
  return fields;
}

function elementFields(element: Element, all: readonly Element[]): string[] {
  const { id, body } = element;
  switch (id) {
    case ElementId.ssid:
    case ElementId.meshId:
      // Zeros that pad a frame read as more names, and a parser would keep the last.
      return findElement(all, id) === element ? [essidText({ enabled: true, ssid: body })] : [];
    case ElementId.supportedRates:
    case ElementId.extendedRates:
      return body.length > 0
        ? [ratesText([...body].map((octet) => (octet & RATE_MASK) * RATE_UNIT_BPS))]
        : [];
    case ElementId.meshConfiguration:
      if (body.length !== MESH_FIELDS.length) return [];
      return MESH_FIELDS.map((label, index) => `Extra:${label}: 0x${formatHex(body.readUInt8(index), 2)}`);
    default:
      return [];
  }
}

function ratesText(bitsPerSecond: readonly number[]): string {
  const lead = (index: number): string =>
    index === 0 ? 'Bit Rates:' : index % RATES_PER_LINE === 0 ? `\n${indent(30)}` : '; ';
  return bitsPerSecond.map((rate, index) => lead(index) + bitRateText(rate)).join('');
}

function recordText(record: LegacyRecord, range: LegacyRange | null): ByteText {
  if (record.kind === 'elements') return elementsText(record.bytes);
  return `${FIELD_MARGIN}${recordField(record, range)}\n`;
}

function recordField(record: LegacyRecord, range: LegacyRange | null): ByteText {
  switch (record.kind) {
    case 'protocol':
      return `Protocol:${untilNul(record.bytes).padEnd(1)}`;
    case 'network-id':
      return networkIdText(record.networkId);
    case 'frequency':
      return frequencyText(record.frequency, channelOf(record.frequency, range));
    case 'mode':
      return `Mode:${MODE_NAMES[record.mode ?? 'mesh']}`;
    case 'essid':
      return essidText(record.essid, 'off/any/hidden');
    case 'key':
      return `Encryption key:${keyText(record.key)}`;
    case 'bit-rates':
      return ratesText(record.bitsPerSecond);
    case 'modulations':
      return `Modulations :${modulationsText(record.mask, indent(24), 7)}`;
    case 'quality':
      return legacyQualityText(record.quality, range);
    case 'text':
      return `Extra:${untilNul(record.bytes)}`;
    default:
      return `(Unknown Wireless Token 0x${formatHex(record.code, 4)})`;
  }
}
