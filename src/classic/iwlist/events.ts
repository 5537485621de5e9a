import { EventCode, Request, ScanCapability } from '../../device/wext/constants.js';
import { formatHex } from '../text/numbers.js';
import { MARGIN } from '../text/values.js';
import { bitNamesText, lines, listing } from './listing.js';

const DESCRIPTIONS: Partial<Record<number, string>> = {
  [Request.setNetworkId]: 'Set NWID (kernel generated)',
  [Request.setFrequency]: 'Set Frequency/Channel (kernel generated)',
  [Request.getFrequency]: 'New Frequency/Channel',
  [Request.setMode]: 'Set Mode (kernel generated)',
  [Request.getSpyThresholds]: 'Spy threshold crossed',
  [Request.getAccessPoint]: 'New Access Point/Cell address - roaming',
  [Request.getScan]: 'Scan request completed',
  [Request.setEssid]: 'Set ESSID (kernel generated)',
  [Request.getEssid]: 'New ESSID',
  [Request.getBitRate]: 'New bit-rate',
  [Request.setKey]: 'Set Encoding (kernel generated)',
  [EventCode.txDropped]: 'Tx packet dropped - retry exceeded',
  [EventCode.text]: 'Custom driver event',
  [EventCode.registered]: 'Registered node',
  [EventCode.expired]: 'Expired node',
};

/** The original stops short of the codes that came with WPA. */
function isListed(code: number): boolean {
  return code <= Request.getPowerSave || (code >= EventCode.txDropped && code <= EventCode.expired);
}

export const listEvents = listing(
  'wireless event capability',
  async ({ heading }, { events, scanCapabilities }) => {
    const rows = events
      .filter(isListed)
      .map((code) => `0x${formatHex(code)} : ${DESCRIPTIONS[code] ?? '(null)'}`);
    const scanning = bitNamesText(scanCapabilities, ScanCapability, '\n\t\t- ');
    const footer = scanning && `${heading}Scanning capabilities :${scanning}\n\n`;
    return `Wireless Events supported :\n${lines(rows, MARGIN)}\n${footer}`;
  },
  10,
);
