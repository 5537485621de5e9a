/** The listings of keys and of what WPA needs. */
import { isIwkitError } from '../../common/errors.js';
import { SecurityCapability } from '../../device/wext/constants.js';
import type { ExtendedKey, LegacyRange } from '../../model/legacy.js';
import type { WepKey } from '../../model/settings.js';
import type { Target } from '../target.js';
import { MARGIN, addressText, keyBytesText, paddedName, securityModes } from '../text/values.js';
import { elementsText } from './elements.js';
import { bitNamesText, lines, listing } from './listing.js';

interface KeySource {
  /** How an error names it. */
  readonly label: string;
  read(index: number): Promise<{ readonly key: WepKey; readonly details: string }>;
}

export const listKeys = listing('encryption keys', (target, range) =>
  keysText(target, range, {
    label: 'wireless keys (SIOCGIWENCODE)',
    read: async (index) => ({ key: await target.device.get('key', index > 0 ? { index } : {}), details: '' }),
  }),
);

export const listWpaKeys = listing('wpa key', (target, range) =>
  keysText(target, range, {
    label: 'wpa keys (SIOCGIWENCODEEXT)',
    async read(index) {
      const extended = await target.privilegedLegacy.extendedKey(index);
      return { key: extended.key, details: extendedKeyText(extended) };
    },
  }),
);

async function keysText(target: Target, range: LegacyRange, source: KeySource): Promise<string> {
  const sizes = range.keyLengths.map((length) => length * 8);
  let text = sizes.length > 0 ? `${sizes.length} key sizes : ${sizes.join(', ')}bits\n${MARGIN}` : '';
  text += `${range.keySlots} keys available :\n`;

  for (let index = 1; index <= range.keySlots; index++) {
    const slot = await target.attempt(() => source.read(index));
    if (isIwkitError(slot)) {
      target.host.err(`Error reading ${source.label}: ${target.reason(slot)}\n`);
      break;
    }
    const { key, details } = slot;
    const bits = key.enabled ? (key.bytes?.length ?? 0) * 8 : 0;
    text += `\t\t[${index}]: ${bits > 0 ? `${keyBytesText(key)} (${bits} bits)\n${details}` : 'off\n'}`;
  }

  const current = (await target.ask(() => source.read(0)))?.key;
  if (current) text += lines([`Current Transmit Key: [${current.index}]`, ...securityModes(current)], MARGIN);
  return `${text}\n\n`;
}

const ALGORITHMS = ['none', 'WEP', 'TKIP', 'CCMP', 'unknown'];
const EXTENDED_KEY_FLAGS = { 'tx-seq-valid': 1, 'rx-seq-valid': 2, 'group-key': 4 };

function extendedKeyText({ address, algorithm, flags }: ExtendedKey): string {
  const flagNames = Object.entries(EXTENDED_KEY_FLAGS).filter(([, bit]) => flags & bit);
  return lines(
    [
      `Address: ${addressText(address)}`,
      `Algorithm: ${ALGORITHMS[algorithm] ?? `unknown (${algorithm})`}`,
      `Flags: 0x${flags.toString(16).padStart(8, '0')}`,
      ...flagNames.map(([name]) => `   ${name}`),
    ],
    '\t\t     ',
  );
}

const CIPHER_BITS = { none: 0x01, 'WEP-40': 0x02, TKIP: 0x04, CCMP: 0x08, 'WEP-104': 0x10 };

/** By their `IW_AUTH_*` numbers. One without names for its bits is a yes or a no. */
const AUTH_PARAMETERS: readonly [index: number, label: string, bits?: Record<string, number>][] = [
  [0, 'WPA version', { disabled: 1, WPA: 2, WPA2: 4 }],
  [3, 'Key management', { '802.1x': 1, PSK: 2 }],
  [1, 'Pairwise cipher', CIPHER_BITS],
  // The group cipher: the original has the same label for both.
  [2, 'Pairwise cipher', CIPHER_BITS],
  [4, 'TKIP countermeasures'],
  [5, 'Drop unencrypted'],
  [6, 'Authentication algorithm', { open: 1, 'shared-key': 2, LEAP: 4 }],
  [8, 'Receive unencrypted EAPOL'],
  [9, 'Roaming control'],
  [10, 'Privacy invoked'],
];

export const listAuthentication = listing(
  'authentication',
  async (target, { securityCapabilities }) => {
    if (securityCapabilities === 0) return 'unknown authentication information.\n\n\n\n';
    let text = `Authentication capabilities :${bitNamesText(securityCapabilities, SecurityCapability, '\n\t\t')}\n`;
    for (const [index, label, bits] of AUTH_PARAMETERS) {
      const value = await target.ask(() => target.legacy.authParameter(index));
      if (value === null) continue;
      const answer = bits ? bitNamesText(value, bits, '\n\t\t') : value ? ' yes' : ' no';
      text += `${MARGIN}Current ${label} :${answer}\n`;
    }
    return `${text}\n\n`;
  },
  18,
);

export async function listGenericElements(target: Target): Promise<number> {
  const elements = await target.attempt(() => target.legacy.genericElements());
  if (isIwkitError(elements)) {
    target.complain(`no generic IE (${target.reason(elements)}).`);
  } else {
    const body = elements.length > 0 ? elementsText(elements) : `${MARGIN}empty generic IE\n`;
    target.host.err(`${paddedName(target.name)}\n`);
    target.host.out(`${body}\n`);
  }
  return 0;
}
