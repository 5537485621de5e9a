/** Joins what a driver can join by itself: open and WEP networks. */
import { IwkitError, isIwkitError } from '../../common/errors.js';
import { ZERO_ADDRESS } from '../../ieee80211/address.js';
import type { JoinOptions, JoinResult } from '../../model/link.js';
import type { WirelessDevice } from '../../model/wireless-device.js';
import { joinError, quotedSsid } from '../../stack/rsn/failures.js';
import { chooseNetworks } from '../../stack/rsn/security.js';
import { withLink } from './link.js';
import { Patience } from './patience.js';

const DEFAULT_TIMEOUT_MS = 30_000;

export async function join(device: WirelessDevice, options: JoinOptions): Promise<JoinResult> {
  const { bssid, signal, timeoutMs = DEFAULT_TIMEOUT_MS } = options;
  const ssid = Buffer.from(options.ssid);
  const passphrase = options.passphrase === undefined ? null : Buffer.from(options.passphrase);
  if ((await device.get('mode')) !== 'managed') await device.set('mode', 'managed');
  withLink(device.name, (link, links) => {
    if (link && !link.up) links.setUp(link, true);
  });

  // WPA networks are let through here, so that the refusal below can name the true cause.
  const support = { ciphers: ['TKIP', 'CCMP-128', 'BIP-CMAC-128'], sae: true } as const;
  const { cells } = await device.scan({ ssid, signal });
  const candidates = chooseNetworks(cells, { ssid, bssid, passphrase }, support);
  if (isIwkitError(candidates)) throw candidates;
  const security = candidates[0]?.security;
  if (security?.type !== 'open' && security?.type !== 'WEP')
    throw needsSupplicant(device.name, quotedSsid(ssid));

  await leave(device);
  const key = security.type === 'WEP' ? security.key : null;
  await device.set('key', { enabled: key !== null, index: 0, bytes: key });
  if (bssid !== undefined) await device.set('accessPoint', bssid);
  await device.set('essid', { enabled: true, ssid });
  try {
    return { ...(await association(device, ssid, new Patience(timeoutMs, signal))), security: security.type };
  } catch (error) {
    await leave(device);
    throw error;
  }
}

async function association(
  device: WirelessDevice,
  ssid: Buffer,
  patience: Patience,
): Promise<Omit<JoinResult, 'security'>> {
  while (await patience.pause()) {
    const { bssid, frequencyMhz } = await device.status();
    if (bssid !== null) return { ssid, bssid, frequencyMhz: frequencyMhz ?? 0 };
  }
  throw joinError(ssid, { cause: 'no-answer', step: 'association' });
}

export async function leave(device: WirelessDevice): Promise<void> {
  await device.set('essid', { enabled: false, ssid: Buffer.alloc(0) });
  // Not every driver can be tied to an access point, and then there is no tie to undo.
  await device.set('accessPoint', ZERO_ADDRESS).catch((error: unknown) => {
    if (!isIwkitError(error, 'not-supported', 'invalid-argument')) throw error;
  });
}

export function needsSupplicant(name: string, network = 'The network'): IwkitError {
  return new IwkitError(
    'unsupported-security',
    `${network} needs WPA, which iwkit cannot do through Wireless Extensions.`,
    { hint: `Join it with \`wpa_supplicant -D wext -i ${name}\`.` },
  );
}
