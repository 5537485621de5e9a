/** The `IE:` lines. They follow the original through damaged elements too, so they have their own reader. */
import {
  ElementId,
  VendorType,
  isVendorElement,
  parseElements,
  type Element,
} from '../../ieee80211/elements.js';
import { IEEE_OUI, WPA_OUI, akmName, cipherName, type SuiteSelector } from '../../ieee80211/suites.js';
import { hexText, indent } from '../text/values.js';

const SUITE_LENGTH = 4;
const COUNT_LENGTH = 2;
const VERSION_LENGTH = 2;
const VENDOR_TYPE_LENGTH = 4;
const FIELD_MARGIN = indent(24);

/** The names that parsers know, by suite type; the newer suites go by those of the standard. */
const CIPHER_NAMES = ['none', 'WEP-40', 'TKIP', 'WRAP', 'CCMP', 'WEP-104'];
const AKM_NAMES = ['none', '802.1x', 'PSK'];

export function elementsText(run: Buffer): string {
  const elements = parseElements(run);
  const rest = run.subarray(elements.reduce((length, { bytes }) => length + bytes.length, 0));
  if (rest.length >= 2) elements.push({ id: rest.readUInt8(0), body: rest.subarray(2), bytes: rest });
  return elements.map((element) => `${indent(20)}IE: ${elementText(element)}`).join('');
}

function elementText(element: Element): string {
  const { id, body, bytes } = element;
  if (id === ElementId.rsn && body.length >= VERSION_LENGTH)
    return securityText('IEEE 802.11i/WPA2', body, IEEE_OUI);
  if (isVendorElement(element, VendorType.wpa) && body.length >= VENDOR_TYPE_LENGTH + VERSION_LENGTH)
    return securityText('WPA', body.subarray(VENDOR_TYPE_LENGTH), WPA_OUI);
  return `Unknown: ${hexText(bytes)}\n`;
}

function securityText(protocol: string, fields: Buffer, oui: number): string {
  let offset = VERSION_LENGTH;
  let text = `${protocol} Version ${fields.readUInt16LE(0)}\n`;
  const remains = (length: number): boolean => offset + length <= fields.length;
  const takeSuite = (kind: 'cipher' | 'akm'): string => {
    offset += SUITE_LENGTH;
    return suiteName(kind, fields.readUInt32BE(offset - SUITE_LENGTH), oui);
  };
  /** A count that overruns the element ends the text, without even a newline. */
  const addList = (label: string, kind: 'cipher' | 'akm'): boolean => {
    const count = fields.readUInt16LE(offset);
    offset += COUNT_LENGTH;
    text += `${FIELD_MARGIN}${label} (${count}) :`;
    if (!remains(count * SUITE_LENGTH)) return false;
    text += `${Array.from({ length: count }, () => ` ${takeSuite(kind)}`).join('')}\n`;
    return true;
  };

  if (!remains(SUITE_LENGTH))
    return `${text}${FIELD_MARGIN}Group Cipher : TKIP\n${FIELD_MARGIN}Pairwise Cipher : TKIP\n`;
  text += `${FIELD_MARGIN}Group Cipher : ${takeSuite('cipher')}\n`;
  if (!remains(COUNT_LENGTH)) return `${text}${FIELD_MARGIN}Pairwise Ciphers : TKIP\n`;
  const whole =
    addList('Pairwise Ciphers', 'cipher') && remains(COUNT_LENGTH) && addList('Authentication Suites', 'akm');
  const preauthentication = whole && remains(1) && (fields.readUInt8(offset) & 1) === 1;
  return preauthentication ? `${text}${indent(23)}Preauthentication Supported\n` : text;
}

function suiteName(kind: 'cipher' | 'akm', selector: SuiteSelector, oui: number): string {
  if (selector >>> 8 !== oui) return 'Proprietary';
  const type = selector & 0xff;
  const name =
    kind === 'cipher' ? (CIPHER_NAMES[type] ?? cipherName(selector)) : (AKM_NAMES[type] ?? akmName(selector));
  return name ?? `unknown (${type})`;
}
