import type { LinkStatistics } from '../model/link.js';
import type { Link } from './mlme/links.js';
import type { Mlme } from './mlme/mlme.js';

/** With several peers, signal and rate are those of the one that was heard last. */
export function linkStatistics({ context, machine }: Mlme, rxBitRateMbps: number | null): LinkStatistics {
  const { links, data, radio, clock } = context;
  const connection = machine?.connection ?? null;
  const heardMs = (link: Link): number => link.peer.signal.lastHeardMs ?? 0;
  const [link] = connection ? links.all().sort((one, other) => heardMs(other) - heardMs(one)) : [];
  const surveyed = radio.card.survey().find(({ frequencyMhz }) => frequencyMhz === radio.home.frequencyMhz);
  return {
    signalDbm: link?.peer.signal.signalDbm ?? null,
    noiseDbm: surveyed?.noiseDbm ?? link?.peer.signal.noiseDbm ?? null,
    signalPercent: null,
    txBitRateMbps: link?.rateMbps ?? null,
    rxBitRateMbps: link ? rxBitRateMbps : null,
    connectedSeconds: connection && Math.floor((clock.nowMs() - connection.sinceMs) / 1000),
    ...data.counters,
    txRetries: links.retries,
    txFailed: links.failures,
    missedBeacons: links.missedBeacons,
    rxDrops: data.rxDrops.snapshot(),
    txDrops: data.txDrops.snapshot(),
    discards: { ...data.discards(), beacons: links.missedBeacons },
  };
}
