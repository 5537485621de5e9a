import { readAddress, type MacAddress } from '../../../ieee80211/address.js';
import { FrameFlag, isData, readFrameControl, setFrameFlag } from '../../../ieee80211/frame-control.js';
import { HeaderOffset, MIN_HEADER_LENGTH } from '../../../ieee80211/mac-header.js';
import { buildTim } from '../../../ieee80211/tim-element.js';
import type { HeardFrame } from '../../radio-card.js';
import type { TxPacket } from '../../tx/tx-packet.js';
import type { MlmeContext } from '../machine.js';

interface Sleeper {
  readonly associationId: number;
  readonly packets: TxPacket[];
}

/** For each station, and for the group. */
const MAX_BUFFERED = 256;

/** Keeps the frames of stations that doze, or have gone to scan, until they are back (IEEE 802.11-2020, 11.2.3). */
export class PowerSave {
  private readonly sleepers = new Map<MacAddress, Sleeper>();
  private readonly forGroup: TxPacket[] = [];

  constructor(
    private readonly context: MlmeContext,
    private readonly associationIdOf: (station: MacAddress) => number | undefined,
    private readonly onMapChanged: () => void,
  ) {}

  get tim(): Buffer {
    const ids = [...this.sleepers.values()].flatMap(({ associationId, packets }) =>
      packets.length > 0 ? [associationId] : [],
    );
    return buildTim(ids, this.forGroup.length > 0);
  }

  gate(packets: readonly TxPacket[]): readonly TxPacket[] {
    if (this.sleepers.size === 0 && this.forGroup.length === 0) return packets;
    return packets.filter((packet) => {
      if (packet.management) return true;
      const buffer = packet.toGroup ? this.forGroup : this.sleepers.get(packet.receiver)?.packets;
      if (!buffer) return true;
      // A card that has work left on the packet needs its payloads, which are only lent.
      if (packet.cardWork !== 0)
        packet.payloads.forEach((payload, index, all) => (all[index] = Buffer.from(payload)));
      if (buffer.length >= MAX_BUFFERED) this.context.data.txDrops.count('queue-full');
      else if (buffer.push(packet) === 1) this.onMapChanged();
      return false;
    });
  }

  /** Each data frame says whether its sender will be listening afterwards. */
  onHeard(frames: readonly HeardFrame[]): void {
    for (const { bytes } of frames) {
      const frameControl = bytes.length >= MIN_HEADER_LENGTH ? readFrameControl(bytes) : 0;
      const dozes = (frameControl & FrameFlag.powerManagement) !== 0;
      if (!isData(frameControl) || (!dozes && this.sleepers.size === 0)) continue;
      if (readAddress(bytes, HeaderOffset.receiver) !== this.context.address) continue;
      const station = readAddress(bytes, HeaderOffset.transmitter);
      const associationId = this.associationIdOf(station);
      if (!dozes) this.release(this.forget(station));
      else if (associationId !== undefined && !this.sleepers.has(station))
        this.sleepers.set(station, { associationId, packets: [] });
    }
  }

  /** A station that stays in power save fetches its frames one by one. */
  onPoll(station: MacAddress): void {
    const packets = this.sleepers.get(station)?.packets ?? [];
    const released = packets.splice(0, 1);
    if (packets.length > 0) markMoreData(released);
    else this.onMapChanged();
    this.release(released);
  }

  afterBeacon(): void {
    if (this.forGroup.length === 0) return;
    markMoreData(this.forGroup.slice(0, -1));
    this.release(this.forGroup.splice(0));
    this.onMapChanged();
  }

  /** Returns what was waiting for the station. */
  forget(station: MacAddress): TxPacket[] {
    const packets = this.sleepers.get(station)?.packets ?? [];
    this.sleepers.delete(station);
    if (packets.length > 0) this.onMapChanged();
    return packets;
  }

  private release(packets: readonly TxPacket[]): void {
    if (packets.length > 0) this.context.radio.card.transmit(packets);
  }
}

/** No cipher authenticates this bit, so it can be set on a finished frame. */
function markMoreData(packets: readonly TxPacket[]): void {
  for (const mpdu of packets.flatMap(({ mpdus }) => mpdus)) setFrameFlag(mpdu, FrameFlag.moreData);
}
