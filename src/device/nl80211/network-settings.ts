/** The settings that say which network to be in. nl80211 keeps none of them between links, so we do. */
import { IwkitError } from '../../common/errors.js';
import {
  BROADCAST_ADDRESS,
  isGroupAddress,
  parseAddress,
  ZERO_ADDRESS,
  type MacAddress,
} from '../../ieee80211/address.js';
import { channelFrequencyMhz } from '../../ieee80211/channel.js';
import { MAX_SSID_LENGTH } from '../../ieee80211/ssid.js';
import type { InterfaceState } from '../../kernel/interface-state.js';
import * as nl from '../../kernel/nl80211/constants.generated.js';
import { modeOf, setChannel, setInterfaceType } from '../../kernel/nl80211/interface.js';
import { getRegulatoryDomain } from '../../kernel/nl80211/regulatory.js';
import type { Wish } from '../../kernel/remembered/records.js';
import type { Essid, Frequency, Mode } from '../../model/settings.js';
import { leave } from './join.js';
import { tuningOf } from './link.js';
import { invalid, lacksInThisMode, requireJoiningMode } from './refusals.js';
import { changeRemembered, forgetName, restart } from './wishes.js';

const SETTABLE_TYPES: Readonly<Partial<Record<Mode, number>>> = {
  managed: nl.IFTYPE_STATION,
  'ad-hoc': nl.IFTYPE_ADHOC,
  monitor: nl.IFTYPE_MONITOR,
};

/** To cfg80211's Wireless Extensions, mesh, P2P and the like are all `auto`. */
export function modeSettingOf(interfaceType: number): Mode {
  const mode = modeOf(interfaceType);
  return mode === null || mode === 'mesh' ? 'auto' : mode;
}

export function getMode(state: InterfaceState): Mode {
  return modeSettingOf(state.iface().type);
}

export async function setMode(state: InterfaceState, mode: Mode): Promise<void> {
  const type = SETTABLE_TYPES[mode];
  if (type === undefined) {
    const hint = 'An access point needs hostapd, or the software stack: `iwkit attach`.';
    throw invalid(
      `${state.id.name} takes the modes managed, ad-hoc and monitor.`,
      mode === 'master' ? hint : undefined,
    );
  }
  if (state.iface().type === type) return;
  const hadSupplicant = await leave(state.id);
  await changeRemembered(state, (now) => {
    // The link ends with the mode, and takes its name along. What waits for link-up goes on waiting.
    const { up } = now.link();
    const hasForgotten = up && (hadSupplicant || now.mode() === 'ad-hoc') && forgetName(now);
    setInterfaceType(now.kernel.nl80211, now.id, type);
    return hasForgotten || !up;
  });
}

export function getEssid(state: InterfaceState): Essid {
  const mode = requireJoiningMode(state, 'ESSID');
  const ssid = (mode === 'ad-hoc' ? state.iface().ssid : state.joinedSsid()) ?? state.wish().ssid;
  return { enabled: ssid !== null, ssid: ssid ?? Buffer.alloc(0) };
}

export async function setEssid(state: InterfaceState, essid: Essid): Promise<void> {
  if (essid.ssid.length > MAX_SSID_LENGTH)
    throw new IwkitError('invalid-argument', `A network name has at most ${MAX_SSID_LENGTH} bytes.`, {
      errno: 'E2BIG',
    });
  const mode = requireJoiningMode(state, 'ESSID');
  const ssid = essid.enabled && essid.ssid.length > 0 ? essid.ssid : null;
  const isAt = (name: Buffer | null): boolean => name !== null && ssid?.equals(name) === true;
  if (mode === 'managed' && isAt(state.wish().ssid) && isAt(state.iface().ssid)) return;
  await leave(state.id);
  await changeRemembered(state, (now) => restart(now, { ...now.wish(), ssid }));
}

export function getAccessPoint(state: InterfaceState): MacAddress {
  const mode = requireJoiningMode(state, 'access point');
  return state.bss()?.bssid ?? (mode === 'ad-hoc' ? state.wish().bssid : null) ?? ZERO_ADDRESS;
}

export async function setAccessPoint(state: InterfaceState, given: MacAddress): Promise<void> {
  const mode = requireJoiningMode(state, 'access point');
  const address = parseAddress(given);
  if (address === null) throw invalid(`${JSON.stringify(given)} is not a MAC address.`);
  const bssid = address === ZERO_ADDRESS || address === BROADCAST_ADDRESS ? null : address;
  if (mode === 'ad-hoc' && bssid !== null && isGroupAddress(bssid))
    throw invalid(`${bssid} is a group address, which no cell can have.`);
  await narrow(state, { bssid });
}

export function getFrequency(state: InterfaceState): Frequency {
  let frequencyMhz: number | null = null;
  if (state.joiningMode()) frequencyMhz = state.bss()?.frequencyMhz ?? state.wish().frequencyMhz;
  else if (state.mode() === 'monitor') frequencyMhz = tuningOf(state).frequencyMhz;
  else throw lacksInThisMode(state, 'frequency to show', 'EINVAL');
  if (frequencyMhz !== null) return { frequencyMhz, fixed: false };
  throw new IwkitError('not-connected', `${state.id.name} is on no channel.`, { errno: 'EINVAL' });
}

export async function setFrequency(state: InterfaceState, frequency: Frequency): Promise<void> {
  const mode = state.mode();
  const isTunedDirectly = mode === 'monitor' || mode === 'mesh';
  if (!isTunedDirectly) requireJoiningMode(state, 'frequency to set');
  const frequencyMhz = chooseFrequencyMhz(state, frequency);
  if (isTunedDirectly) {
    if (frequencyMhz === null) throw invalid(`In ${mode} mode, ${state.id.name} needs a channel.`);
    setChannel(state.kernel.nl80211, state.id, frequencyMhz);
  } else if (frequencyMhz === null && mode === 'ad-hoc') {
    // A cell needs a channel to start on, and keeps the one that it had.
    await narrow(state, { frequencyFixed: false });
  } else await narrow(state, { frequencyMhz, frequencyFixed: frequencyMhz !== null });
}

/** Null leaves the choice to the card. */
function chooseFrequencyMhz(state: InterfaceState, { frequencyMhz, channel = 0 }: Frequency): number | null {
  if (frequencyMhz === undefined && channel <= 0) return null;
  const wantedMhz = Math.trunc(frequencyMhz ?? channelFrequencyMhz(channel));
  const named = frequencyMhz === undefined ? `channel ${channel}` : `${wantedMhz} MHz`;
  const hint = `\`iwkit channels ${state.id.name}\` lists what it may use.`;
  const found = state.wiphy().channels.find((candidate) => candidate.frequencyMhz === wantedMhz);
  if (found === undefined) throw invalid(`The radio of ${state.id.name} cannot tune to ${named}.`, hint);
  if (found.allowed && !(found.noIr && state.mode() === 'ad-hoc')) return wantedMhz;

  const { country } = getRegulatoryDomain(state.kernel.nl80211, state.iface().wiphy);
  const deed = found.allowed ? 'start a network on' : 'use';
  const message = `Under the rules of ${country}, ${state.id.name} may not ${deed} ${named}.`;
  throw new IwkitError('channel-forbidden', message, { hint });
}

/** Changes where the network may be. A link that was made under the same terms stays. */
function narrow(state: InterfaceState, terms: Partial<Omit<Wish, 'ssid'>>): Promise<void> {
  return changeRemembered(state, async (now) => {
    const wish = now.wish();
    const isSame = Object.entries(terms).every(([name, value]) => wish[name as keyof Wish] === value);
    if (isSame && (now.iface().ssid !== null || wish.ssid === null)) return false;
    if (wish.ssid !== null) await leave(now.id);
    return restart(now, { ...wish, ...terms });
  });
}
