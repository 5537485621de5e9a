/** cfg80211 never had a spy list. Its station table and scan results know the same, for those in them. */
import { IwkitError } from '../../common/errors.js';
import { parseAddress, type MacAddress } from '../../ieee80211/address.js';
import type { InterfaceState } from '../../kernel/interface-state.js';
import { readScan } from '../../kernel/nl80211/bss.js';
import { listStations } from '../../kernel/nl80211/station.js';
import { recall, remember, whileLocked } from '../../kernel/remembered/files.js';
import { SPY_LIST, type SpyList } from '../../kernel/remembered/records.js';
import type { WirelessEvent } from '../../model/events.js';
import type { Signal } from '../../model/signal.js';
import { MAX_SPY_ADDRESSES, type Spy } from '../../model/spy.js';
import { hasErrno } from '../../native/system.js';
import { invalid } from './refusals.js';

interface Sighting {
  readonly address: MacAddress;
  readonly signal: Signal;
  /** Null if it has not been heard at all. */
  readonly ageMs: number | null;
}

function sight({ kernel, id }: InterfaceState, addresses: readonly MacAddress[]): Sighting[] {
  if (addresses.length === 0) return [];
  const stations = listStations(kernel.nl80211, id);
  const cells = readScan(kernel.nl80211, id);
  return addresses.map((address) => {
    const station = stations.find((peer) => peer.address === address && peer.signalDbm !== null);
    const cell = cells.find(({ bssid }) => bssid === address);
    const signal = {
      signalDbm: (station ?? cell)?.signalDbm ?? null,
      signalPercent: station ? null : (cell?.signalPercent ?? null),
      noiseDbm: null,
    };
    // Beacons count as hearing an access point, though not as activity of its station entry.
    const ages = [station?.inactiveMs, cell?.ageMs].filter((ageMs) => typeof ageMs === 'number');
    return { address, signal, ageMs: ages.length > 0 ? Math.min(...ages) : null };
  });
}

export function createSpy(read: () => InterfaceState): Spy {
  const current = (): SpyList => recall(SPY_LIST, read().iface());
  const change = async (changes: Partial<SpyList>): Promise<void> => {
    read().requirePrivilege(`change the spy list of ${read().id.name}`);
    await whileLocked(() => remember(SPY_LIST, read().iface(), { ...current(), ...changes }));
  };
  return {
    async list() {
      const { addresses, readAtMs } = current();
      const nowMs = Date.now();
      const entries = sight(read(), addresses).map(({ address, signal, ageMs }) => ({
        address,
        ...signal,
        updated: ageMs !== null && nowMs - ageMs > readAtMs,
      }));
      try {
        if (entries.length > 0) await change({ readAtMs: nowMs });
      } catch (error) {
        // Anybody may look, but only a privileged look counts as the last one.
        if (!hasErrno(error, 'EPERM')) throw error;
      }
      return entries;
    },
    async watch(given) {
      if (given.length > MAX_SPY_ADDRESSES)
        throw new IwkitError('limit-exceeded', `At most ${MAX_SPY_ADDRESSES} addresses can be watched.`);
      const addresses = given.flatMap((address) => parseAddress(address) ?? []);
      if (addresses.length < given.length) throw invalid('Only MAC addresses can be watched.');
      await change({ addresses, readAtMs: 0 });
    },
    thresholds: async () => current().thresholds,
    async setThresholds(thresholds) {
      if (thresholds && ![thresholds.lowDbm, thresholds.highDbm].every(Number.isFinite))
        throw invalid('A threshold must be a number.');
      if (thresholds && thresholds.lowDbm > thresholds.highDbm)
        throw invalid('The low threshold is above the high one.');
      await change({ thresholds });
    },
  };
}

/** Tells once when a watched signal falls below the low threshold, and once when it has risen above the high one. */
export class ThresholdWatch {
  private readonly weak = new Set<MacAddress>();

  crossings(state: InterfaceState): WirelessEvent[] {
    const { addresses, thresholds } = recall(SPY_LIST, state.iface());
    for (const address of this.weak)
      if (!thresholds || !addresses.includes(address)) this.weak.delete(address);
    if (thresholds === null) return [];
    return sight(state, addresses).flatMap(({ address, signal }) => {
      const { signalDbm } = signal;
      const wasWeak = this.weak.has(address);
      if (signalDbm === null || (wasWeak ? signalDbm <= thresholds.highDbm : signalDbm >= thresholds.lowDbm))
        return [];
      if (wasWeak) this.weak.delete(address);
      else this.weak.add(address);
      return { type: 'spy-threshold', address, signal };
    });
  }
}
