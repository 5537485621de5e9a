import { sameBytes } from '../../common/bytes.js';
import { FrameKind, readFrameControl } from '../../ieee80211/frame-control.js';
import { addressBytes, readAddress, type MacAddress } from '../../ieee80211/address.js';
import { findBssSecurity, type SecurityName } from '../../ieee80211/bss-security.js';
import { ElementId, findElement, parseElements, type Element } from '../../ieee80211/elements.js';
import { HeaderOffset, MIN_HEADER_LENGTH } from '../../ieee80211/mac-header.js';
import type { Beacon } from '../../ieee80211/management-frame.js';
import { MAX_SSID_LENGTH, isHiddenSsid } from '../../ieee80211/ssid.js';
import type { AkmName } from '../../ieee80211/suites.js';
import { AddressTable, addressKey } from '../../stack/link/address-table.js';

/** Further networks are decoded too, but get no name and no line in the summary. */
export const MAX_NETWORKS = 65_536;
/** One BSSID can answer to several names. */
const MAX_NAMES = 4;
const MAX_UNSOLVED_HANDSHAKES = 64;
/** A beacon opens with twelve bytes of fixed fields, and then its SSID element. */
const BEACON_SSID_OFFSET = MIN_HEADER_LENGTH + 12;

/** A handshake that is in the capture, but for which no key has been found. */
export interface UnsolvedHandshake {
  readonly akm: AkmName | undefined;
  /** Whether any key was fit to be tried. */
  readonly wasTried: boolean;
  retry(): void;
}

/** What became of a network's traffic. */
export class Traffic {
  delivered = 0;
  /** Of those delivered. */
  decrypted = 0;
  handshakes = 0;
  readonly dropped: Record<string, number> = {};
  readonly ciphers = new Set<string>();
  /** By station. */
  readonly unsolved = new Map<MacAddress, UnsolvedHandshake>();

  drop(reason: string): void {
    this.dropped[reason] = (this.dropped[reason] ?? 0) + 1;
  }

  keepUnsolved(station: MacAddress, handshake: UnsolvedHandshake): void {
    if (this.unsolved.has(station) || this.unsolved.size < MAX_UNSOLVED_HANDSHAKES)
      this.unsolved.set(station, handshake);
  }
}

/** What a capture tells of one BSS. */
export class Network {
  /** Latest first. */
  names: Buffer[] = [];
  /** Null until a beacon has been heard. */
  security: readonly SecurityName[] | null = null;
  /** Most networks of a capture are only ever heard beaconing. */
  private ownTraffic: Traffic | undefined;

  constructor(readonly bssid: MacAddress) {}

  get hasTraffic(): boolean {
    return this.ownTraffic !== undefined;
  }

  get traffic(): Traffic {
    return (this.ownTraffic ??= new Traffic());
  }

  hearBeacon(beacon: Beacon): void {
    const elements = parseElements(beacon.elements);
    this.security = findBssSecurity(elements, beacon.capability).security;
    this.learnName(elements);
  }

  learnName(elements: readonly Element[]): void {
    const ssid = findElement(elements, ElementId.ssid)?.body;
    if (!ssid || isHiddenSsid(ssid) || ssid.length > MAX_SSID_LENGTH) return;
    const others = this.names.filter((name) => !name.equals(ssid));
    const isFirst = this.names.length === 0;
    this.names = [unpooled(ssid), ...others].slice(0, MAX_NAMES);
    // A capture can begin with a handshake, before any frame has named the network.
    if (isFirst) for (const handshake of [...(this.ownTraffic?.unsolved.values() ?? [])]) handshake.retry();
  }
}

export class Networks {
  hasOverflowed = false;
  private readonly all: Network[] = [];
  private readonly byBssid: AddressTable<Network>;

  constructor(hashSeed: number) {
    this.byBssid = new AddressTable(MAX_NETWORKS, hashSeed);
  }

  knownAt(bytes: Buffer, offset: number): Network | undefined {
    return this.byBssid.at(bytes, offset);
  }

  of(bssid: MacAddress): Network {
    return this.at(addressBytes(bssid), 0);
  }

  at(bytes: Buffer, offset: number): Network {
    return this.knownAt(bytes, offset) ?? this.add(new Network(readAddress(bytes, offset)));
  }

  /** Most frames of most captures are beacons that say what the one before said. */
  isRepeatedBeacon(bytes: Buffer, start: number, end: number): boolean {
    const element = start + BEACON_SSID_OFFSET;
    const nameStart = element + 2;
    if (nameStart > end || readFrameControl(bytes, start) !== FrameKind.beacon) return false;
    const network = this.knownAt(bytes, start + HeaderOffset.address3);
    if (!network?.security || bytes[element] !== ElementId.ssid) return false;
    const length = bytes[element + 1]!;
    const name = network.names[0];
    return length === 0 || (length === name?.length && sameBytes(name, 0, bytes, nameStart, length));
  }

  withTraffic(): Network[] {
    return this.all.filter((network) => network.hasTraffic);
  }

  private add(network: Network): Network {
    if (this.all.length < MAX_NETWORKS) {
      this.all.push(network);
      this.byBssid.add(addressKey(addressBytes(network.bssid)), network);
    } else this.hasOverflowed = true;
    return network;
  }
}

/** A copy to keep. One from Node's pool would hold on to the whole slab that it was cut from. */
export function unpooled(bytes: Buffer): Buffer {
  const copy = Buffer.alloc(bytes.length);
  copy.set(bytes);
  return copy;
}
