import { IwkitError } from '../../../common/errors.js';
import { describeNetwork } from '../../../ieee80211/describe-network.js';
import { CIPHER_SUITES, type CipherName } from '../../../ieee80211/suites.js';
import type { Bss } from '../../../model/scan.js';
import type { RegulatedChannel } from '../../../regulatory/domain.js';
import { quotedSsid } from '../../rsn/failures.js';
import { chooseNetworks, type Candidate } from '../../rsn/security.js';
import { mayInitiate, type Radio } from '../radio.js';
import type { WantedNetwork } from '../roles.js';

/** An access point to join, and how. */
export interface Target extends Candidate {
  readonly ssid: Buffer;
  readonly channel: RegulatedChannel;
}

/** What the card lacks, the stack does itself. */
const SUPPORT = { ciphers: Object.keys(CIPHER_SUITES) as CipherName[], sae: true };

/**
 * The access points that fit, best first, or why there is none. All have the strongest security on
 * offer: whoever can make a join fail must not be able to make it weaker.
 */
export function chooseTargets(
  cells: readonly Bss[],
  wanted: WantedNetwork,
  radio: Radio,
): Target[] | IwkitError {
  const usable = cells.filter(
    ({ bssid, frequencyMhz }) =>
      bssid === (wanted.bssid ?? bssid) &&
      frequencyMhz === (wanted.frequencyMhz ?? frequencyMhz) &&
      radio.channelAt(frequencyMhz)?.allowed,
  );
  let obstacle: IwkitError | undefined;
  for (const ssid of wanted.ssid ? [wanted.ssid] : namesBySignal(usable)) {
    const candidates = candidatesNamed(ssid, usable, wanted);
    if (candidates instanceof IwkitError) {
      obstacle ??= candidates;
      continue;
    }
    const targets = candidates
      .filter(({ security }) => security.type === candidates[0]!.security.type)
      .map((candidate) => ({ ...candidate, ssid, channel: radio.channelAt(candidate.bss.frequencyMhz)! }));
    const reachable = targets.filter(
      ({ channel }) => radio.card.sendsOnPassiveChannels || mayInitiate(channel),
    );
    if (reachable.length > 0) return reachable;
    obstacle ??= onPassiveChannel(targets[0]!, radio);
  }
  return obstacle ?? new IwkitError('network-not-found', 'No network was found.');
}

function candidatesNamed(
  ssid: Buffer,
  cells: readonly Bss[],
  wanted: WantedNetwork,
): Candidate[] | IwkitError {
  const wepKey = wanted.wep?.keys[wanted.wep.txIndex];
  if (!wepKey || wanted.passphrase)
    return chooseNetworks(
      cells,
      { ssid, passphrase: wanted.passphrase ?? null, wpaOnly: wanted.wpaOnly },
      SUPPORT,
    );

  const named = cells.filter((bss) => describeNetwork(bss).ssid?.equals(ssid));
  const withWep = named.filter((bss) => describeNetwork(bss).security.includes('WEP'));
  if (named.length > 0 && withWep.length === 0)
    return new IwkitError(
      'unsupported-security',
      `${quotedSsid(ssid)} does not use WEP, but a WEP key is set.`,
    );
  return chooseNetworks(withWep, { ssid, passphrase: Buffer.from(wepKey.toString('hex')) }, SUPPORT);
}

function onPassiveChannel({ ssid, channel }: Target, { domain }: Radio): IwkitError {
  const place = `${quotedSsid(ssid)} is on channel ${channel.channel}`;
  return new IwkitError(
    'channel-forbidden',
    `${place}, where the rules of ${domain.country} let this card only listen.`,
    {
      hint: channel.radar
        ? 'Move the network to a channel that needs no radar detection.'
        : 'Set your country: `iwkit reg set CC`.',
    },
  );
}

function namesBySignal(cells: readonly Bss[]): Buffer[] {
  return cells
    .toSorted(
      (one, other) =>
        (other.signalDbm ?? Number.MIN_SAFE_INTEGER) - (one.signalDbm ?? Number.MIN_SAFE_INTEGER),
    )
    .map(describeNetwork)
    .flatMap(({ ssid, hidden }) => (ssid && !hidden ? [ssid] : []));
}
