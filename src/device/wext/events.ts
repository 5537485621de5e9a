/** Drivers' events, which the kernel wraps in rtnetlink's link messages. */
import { EventQueue } from '../../common/event-queue.js';
import { IwkitError } from '../../common/errors.js';
import { Links, type LinkEvent } from '../../kernel/links.js';
import type { DeviceEvent, WirelessEvent } from '../../model/events.js';
import type { LegacyRecord } from '../../model/legacy.js';
import type { LegacyQuality } from '../../model/signal.js';
import { kernelPort } from './driver.js';
import { isAccessPoint } from './link.js';
import { signalOf } from './quality.js';
import { parseRecords } from './records.js';
import { Struct } from './struct.js';

/** Flags of `struct iw_michaelmicfailure`. */
const MICHAEL = { keyIdMask: 0x03, group: 0x04 } as const;

interface WextEventOptions {
  readonly signal?: AbortSignal;
  /** Only this interface; the loop then fails when it goes. */
  readonly only?: { readonly name: string; readonly maxQuality: LegacyQuality | null };
}

export function wextEvents({ signal, only }: WextEventOptions): AsyncIterableIterator<DeviceEvent> {
  const { abi } = kernelPort();
  const links = new Links();
  const overrun: DeviceEvent = { type: 'overrun', interface: only?.name ?? '' };
  const queue = new EventQueue<DeviceEvent>({ signal, overrun, onClose: () => links.close() });
  const onEvent = ({ name, removed, wireless }: LinkEvent): void => {
    if (only && name !== only.name) return;
    if (only && removed) {
      queue.end(new IwkitError('device-gone', `${name} has gone.`));
      return;
    }
    const records = wireless ? parseRecords(new Struct(wireless, abi)) : [];
    for (const [index, record] of records.entries()) {
      const event = eventOf(record, only?.maxQuality ?? null);
      queue.push({ ...event, interface: name, record: { ...record, continues: index > 0 } });
    }
  };
  links.listen({ onEvent, onOverrun: () => queue.push(overrun) });
  return queue;
}

export function eventOf(record: LegacyRecord, maxQuality: LegacyQuality | null): WirelessEvent {
  switch (record.kind) {
    case 'scan-done':
      return { type: 'scan-done' };
    case 'access-point':
      return isAccessPoint(record.address)
        ? { type: 'connected', bssid: record.address }
        : { type: 'disconnected', reasonCode: null };
    case 'registered':
      return { type: 'station-joined', address: record.address };
    case 'expired':
      return { type: 'station-left', address: record.address };
    case 'michael-failure': {
      const { address, flags } = record;
      return {
        type: 'michael-failure',
        address,
        keyId: flags & MICHAEL.keyIdMask,
        group: (flags & MICHAEL.group) !== 0,
      };
    }
    case 'spy-threshold':
      return { type: 'spy-threshold', address: record.address, signal: signalOf(record.quality, maxQuality) };
    case 'network-id':
      return { type: 'setting', name: 'networkId', value: record.networkId };
    case 'frequency':
      return { type: 'setting', name: 'frequency', value: record.frequency };
    case 'mode':
      return record.mode ? { type: 'setting', name: 'mode', value: record.mode } : { type: 'driver' };
    case 'essid':
      return { type: 'setting', name: 'essid', value: record.essid };
    case 'key':
      return { type: 'setting', name: 'key', value: record.key };
    default:
      return { type: 'driver' };
  }
}
