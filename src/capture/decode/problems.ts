/** Why traffic stayed encrypted, in words that say what to do about it. */
import { counted } from '../../common/counting.js';
import { ssidText } from '../../ieee80211/ssid.js';
import type { AkmName } from '../../ieee80211/suites.js';
import { takesPassphrase } from './key-search.js';
import type { Keyring } from './keyring.js';
import type { Network, Traffic, UnsolvedHandshake } from './networks.js';

/** The most telling first: a run that decrypts nothing reports the first that any network has. */
export const PROBLEM_CAUSES = [
  'wrong-ssid',
  'wrong-passphrase',
  'wrong-key',
  'unknown-ssid',
  'needs-pmk',
  'snap-length',
  'no-key',
  'unsupported',
  'no-handshake',
] as const;

export interface DecodeProblem {
  /** Stable, for programs. */
  readonly cause: (typeof PROBLEM_CAUSES)[number];
  readonly message: string;
  readonly hint: string;
}

/** The drop reasons of frames that no key opened. */
const UNDECRYPTED = ['no-key', 'no-matching-key', 'bad-iv', 'decrypt-failed', 'michael-failure'];

export function problemOf(network: Network, keyring: Keyring): DecodeProblem | null {
  const { traffic } = network;
  const undecrypted = UNDECRYPTED.reduce((sum, reason) => sum + (traffic.dropped[reason] ?? 0), 0);
  const cut = traffic.dropped['cut-short'] ?? 0;
  const [unsolved] = traffic.unsolved.values();
  if (unsolved && (undecrypted > 0 || !hasKeys(traffic))) return handshakeProblem(network, unsolved, keyring);
  if (cut > 0) return snapLengthProblem(cut);
  if (undecrypted === 0) return null;
  return hasKeys(traffic) ? partialProblem(network, undecrypted) : keylessProblem(network, keyring);
}

export function snapLengthProblem(frames: number): DecodeProblem {
  return {
    cause: 'snap-length',
    message: `The capture's snap length has cut ${counted(frames, 'frame')} short, and only whole frames can be checked.`,
    hint: 'Record again with no limit on the length, as `iwkit capture` and `tcpdump -s 0` do.',
  };
}

function hasKeys({ handshakes, ciphers }: Traffic): boolean {
  return handshakes > 0 || ciphers.size > 0;
}

function handshakeProblem(
  network: Network,
  { akm, wasTried }: UnsolvedHandshake,
  keyring: Keyring,
): DecodeProblem {
  if (!akm || akm.includes('FILS')) return unsupported(network, akm);
  const usesPassphrase = takesPassphrase(akm) && keyring.hasPassphrase;
  if (!usesPassphrase && keyring.pmks.length === 0) {
    if (keyring.tks.length > 0 && !hasKeys(network.traffic)) return wrongKey(network, 'temporal key');
    return takesPassphrase(akm)
      ? noKey(network, 'passphrase', '--passphrase')
      : needsPmk(network, kindOf(akm));
  }
  if (usesPassphrase || akm.startsWith('FT-')) {
    const problem = ssidProblem(network, keyring);
    if (problem) return problem;
  }
  if (!wasTried) return unsupported(network, akm);
  return usesPassphrase ? wrongPassphrase(network) : wrongKey(network, 'PMK');
}

function ssidProblem({ names, bssid }: Network, { ssids }: Keyring): DecodeProblem | null {
  if (names.length === 0 && ssids.length === 0)
    return {
      cause: 'unknown-ssid',
      message: `No frame of the capture gives the SSID of ${bssid}, and its keys depend on that name.`,
      hint: 'Give it with --ssid.',
    };
  if (names.length === 0 || ssids.length === 0 || isAmong(names, ssids)) return null;
  return {
    cause: 'wrong-ssid',
    message: `Wrong SSID: the network ${bssid} is named ${quoted(names[0]!)}, not ${ssids.map(quoted).join(' or ')}.`,
    hint: 'Leave out --ssid, and the name is taken from the capture.',
  };
}

function isAmong(names: readonly Buffer[], ssids: readonly Buffer[]): boolean {
  return names.some((name) => ssids.some((ssid) => ssid.equals(name)));
}

function wrongPassphrase(network: Network): DecodeProblem {
  const { names, traffic } = network;
  if (traffic.handshakes > 0)
    return {
      cause: 'wrong-passphrase',
      message: `${counted(traffic.unsolved.size, 'station')} of ${titleOf(network)} used another passphrase.`,
      hint: 'If the network has several, repeat --passphrase for each.',
    };
  return {
    cause: 'wrong-passphrase',
    message: `Wrong passphrase: it does not fit the handshake of ${titleOf(network)}.`,
    hint:
      names.length > 0
        ? 'Check it for case and spaces, and put it in single quotes for the shell.'
        : 'The SSID may be what is wrong: no frame of the capture names the network.',
  };
}

function wrongKey(network: Network, kind: 'PMK' | 'temporal key' | 'WEP key'): DecodeProblem {
  return {
    cause: 'wrong-key',
    message: `Wrong key: no ${kind} that was given fits ${titleOf(network)}.`,
    hint:
      kind === 'WEP key'
        ? 'Check its digits.'
        : `Each join can have a ${kind} of its own: give those of this capture.`,
  };
}

function kindOf(akm: AkmName): string {
  if (akm.includes('SAE')) return 'WPA3 (SAE)';
  return akm === 'OWE' ? 'OWE' : '802.1X';
}

function needsPmk(network: Network, kind: string): DecodeProblem {
  return {
    cause: 'needs-pmk',
    message: `${titleOf(network)} uses ${kind}, whose keys do not follow from a passphrase: it takes the PMK.`,
    hint: 'Give the PMK of each join with --pmk. wpa_supplicant and hostapd log it when run with -dd -K.',
  };
}

function noKey(network: Network, kind: string, flag: string): DecodeProblem {
  return {
    cause: 'no-key',
    message: `${titleOf(network)} is encrypted, and no ${kind} was given.`,
    hint: `If it is your network, give it with ${flag}.`,
  };
}

function unsupported(network: Network, akm: AkmName | undefined): DecodeProblem {
  return {
    cause: 'unsupported',
    message: `iwkit cannot follow the ${akm ?? 'unknown kind of'} handshake of ${titleOf(network)}.`,
    hint: 'The temporal key needs no handshake: give it with --tk.',
  };
}

function partialProblem(network: Network, frames: number): DecodeProblem {
  return {
    cause: 'no-handshake',
    message: `No key fits ${counted(frames, 'frame')} of ${titleOf(network)}.`,
    hint: 'Such frames are damaged, or were sent under a key whose handshake does not come before them.',
  };
}

/** There is protected traffic, but no handshake at all. */
function keylessProblem(network: Network, keyring: Keyring): DecodeProblem {
  const { security } = network;
  const hasMasterKey = keyring.hasPassphrase || keyring.pmks.length > 0;
  if (security ? security.includes('WEP') : keyring.wepKeys.length > 0 && !hasMasterKey)
    return keyring.wepKeys.length > 0 ? wrongKey(network, 'WEP key') : noKey(network, 'WEP key', '--wep');
  if (!hasMasterKey && keyring.tks.length > 0) return wrongKey(network, 'temporal key');
  const offersPsk = security?.some((name) => name.match(/^WPA2?$/)) && !security.includes('802.1X');
  const kind = security?.findLast((name) => ['WPA3', 'OWE', '802.1X'].includes(name));
  if (kind && !offersPsk && keyring.pmks.length === 0) return needsPmk(network, kind);
  if (!hasMasterKey) return noKey(network, 'passphrase', '--passphrase');
  return {
    cause: 'no-handshake',
    message: `The capture has no handshake of ${titleOf(network)}, and the keys are made from one.`,
    hint: 'Start recording first, and then let the station join the network.',
  };
}

function titleOf({ names: [name], bssid }: Network): string {
  return name ? quoted(name) : bssid;
}

function quoted(ssid: Buffer): string {
  return `"${ssidText(ssid)}"`;
}
