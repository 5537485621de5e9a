/** What an interface is doing now, in the terms of the model. */
import type { InterfaceState } from '../../kernel/interface-state.js';
import { readScan } from '../../kernel/nl80211/bss.js';
import * as nl from '../../kernel/nl80211/constants.generated.js';
import { modeOf, type Tuning } from '../../kernel/nl80211/interface.js';
import { getSurvey, listStations, type Station } from '../../kernel/nl80211/station.js';
import { blockOf, driverOf } from '../../kernel/sysfs.js';
import type { Capabilities } from '../../model/capabilities.js';
import type { Discards, LinkStatistics, LinkStatus, Worker, WorkSplit } from '../../model/link.js';

/** A multi-link interface has one per link; this is that of the link which `bss()` shows. */
export function tuningOf(state: InterfaceState): Tuning {
  const iface = state.iface();
  const [firstLink] = iface.links;
  if (firstLink === undefined) return iface;
  const link =
    iface.links.find(({ frequencyMhz }) => frequencyMhz === state.bss()?.frequencyMhz) ?? firstLink;
  return { ...link, txPowerDbm: link.txPowerDbm ?? iface.txPowerDbm };
}

/** `handshake` is who runs it on a link that iwkit has joined. */
export function describeLink(state: InterfaceState, handshake: Worker | null): LinkStatus {
  const iface = state.iface();
  const radio = state.wiphy().name;
  const bss = state.bss();
  const tuning = tuningOf(state);
  const beaconing = state.mode() === 'master' && iface.ssid !== null;
  return {
    address: iface.address,
    radio,
    driver: radio === null ? null : driverOf(radio),
    mode: state.mode(),
    up: state.link().up,
    blocked: radio === null ? null : blockOf(radio),
    connected: bss !== null || beaconing,
    ssid: beaconing ? iface.ssid : state.joinedSsid(),
    bssid: beaconing ? iface.address : (bss?.bssid ?? null),
    frequencyMhz: bss?.frequencyMhz ?? tuning.frequencyMhz,
    widthMhz: tuning.widthMhz,
    txPowerDbm: tuning.txPowerDbm,
    work: splitWork(state, handshake),
  };
}

/** A driver that takes single authentication steps runs on mac80211, and keeps quiet about what it offloads. */
function splitWork(state: InterfaceState, handshake: Worker | null): WorkSplit {
  const isSoftMac = state.wiphy().commands.includes(nl.CMD_AUTHENTICATE);
  const framing = isSoftMac ? 'kernel' : 'card';
  const ciphers = isSoftMac ? null : 'card';
  return {
    mlme: framing,
    handshake,
    encapsulation: framing,
    fragmentation: framing,
    reassembly: framing,
    encryption: ciphers,
    decryption: ciphers,
  };
}

export function measureLink(state: InterfaceState): LinkStatistics {
  const peer = state.mode() === 'ad-hoc' ? latestPeer(state) : state.accessPoint();
  const signalDbm = peer?.signalDbm ?? null;
  const rxDropped = peer?.rxDropped ?? null;
  return {
    signalDbm,
    // The kernel passes a station's signal on only if it is in dBm.
    signalPercent: signalDbm === null ? (state.bss()?.signalPercent ?? null) : null,
    noiseDbm: noiseOf(state),
    txBitRateMbps: peer?.txBitRateMbps ?? null,
    rxBitRateMbps: peer?.rxBitRateMbps ?? null,
    connectedSeconds: peer?.connectedSeconds ?? null,
    rxPackets: peer?.rxPackets ?? null,
    rxBytes: peer?.rxBytes ?? null,
    txPackets: peer?.txPackets ?? null,
    txBytes: peer?.txBytes ?? null,
    txRetries: peer?.txRetries ?? null,
    txFailed: peer?.txFailed ?? null,
    missedBeacons: peer?.beaconLosses ?? null,
    rxDrops: rxDropped === null ? {} : { miscellaneous: rxDropped },
    txDrops: {},
    discards: discardsOf(state.accessPoint()),
  };
}

function latestPeer({ kernel, id }: InterfaceState): Station | null {
  const silenceOf = ({ inactiveMs }: Station): number => inactiveMs ?? Number.MAX_SAFE_INTEGER;
  return listStations(kernel.nl80211, id).sort((one, other) => silenceOf(one) - silenceOf(other))[0] ?? null;
}

function noiseOf(state: InterfaceState): number | null {
  const frequencyMhz = state.bss()?.frequencyMhz ?? tuningOf(state).frequencyMhz;
  if (frequencyMhz === null) return null;
  const survey = getSurvey(state.kernel.nl80211, state.id);
  return survey.find((channel) => channel.frequencyMhz === frequencyMhz)?.noiseDbm ?? null;
}

/** cfg80211 filled in two of the six, and only for an associated station. */
function discardsOf(accessPoint: Station | null): Discards | null {
  if (accessPoint === null) return null;
  const { txFailed, rxDropped } = accessPoint;
  return { networkId: 0, crypt: 0, fragment: 0, retries: txFailed ?? 0, misc: rxDropped ?? 0, beacons: 0 };
}

export function describeCapabilities(state: InterfaceState): Capabilities {
  const { interfaceTypes, ciphers, maxScanSsids } = state.outline();
  // No attribute tells the unit; the scan results show it.
  const inPercent = readScan(state.kernel.nl80211, state.id).some(
    ({ signalPercent }) => signalPercent !== null,
  );
  return {
    modes: interfaceTypes.flatMap((type) => modeOf(type) ?? []),
    ciphers,
    signalUnit: inPercent ? 'percent' : 'dBm',
    directedScan: maxScanSsids > 0,
  };
}
