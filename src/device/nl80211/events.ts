import { isIwkitError } from '../../common/errors.js';
import { EventQueue } from '../../common/event-queue.js';
import { ZERO_ADDRESS } from '../../ieee80211/address.js';
import type { InterfaceState } from '../../kernel/interface-state.js';
import { openKernel, type Kernel } from '../../kernel/kernel.js';
import { interfaceGone, type LinkEvent } from '../../kernel/links.js';
import type { GenericEvent } from '../../kernel/netlink/generic.js';
import type { OpenTransport } from '../../kernel/netlink/transport.js';
import * as nl from '../../kernel/nl80211/constants.generated.js';
import type { DeviceEvent, WirelessEvent } from '../../model/events.js';
import { followAnnouncements } from './announcements.js';
import { modeSettingOf } from './network-settings.js';
import { ThresholdWatch } from './spy.js';

const STATUS_SUCCESS = 0;
/** The kernel has no event for our own settings, nor for the signal of a watched address. */
const POLL_MS = 500;

export interface EventOptions {
  readonly signal?: AbortSignal;
  readonly onClose: () => void;
}

/** The events of one interface, from sockets of their own. The loop fails when the interface goes. */
export class InterfaceEvents {
  readonly queue: EventQueue<DeviceEvent>;
  private readonly sockets: Kernel;
  private readonly announcements: () => WirelessEvent[];
  private readonly thresholds = new ThresholdWatch();
  private name: string;
  private type: number;

  constructor(
    private readonly origin: InterfaceState,
    openTransport: OpenTransport,
    { signal, onClose }: EventOptions,
  ) {
    this.name = origin.iface().name;
    this.type = origin.iface().type;
    this.announcements = followAnnouncements(origin.iface());
    this.sockets = openKernel(openTransport);
    const timer = setInterval(() => this.poll(), POLL_MS);
    this.queue = new EventQueue<DeviceEvent>({
      signal,
      overrun: { type: 'overrun', interface: this.name },
      onClose: () => {
        clearInterval(timer);
        this.sockets.close();
        onClose();
      },
    });
    const onOverrun = (): void => this.onOverrun();
    this.sockets.nl80211.listen(['config', 'scan', 'mlme'], {
      onOverrun,
      onEvent: (event) => this.onEvent(event),
    });
    this.sockets.links.listen({ onOverrun, onEvent: (link) => this.onLink(link) });
  }

  private onEvent(message: GenericEvent): void {
    const { command, attributes } = message;
    if (attributes.u32(nl.ATTR_IFINDEX) !== this.origin.id.index) return;
    if (command === nl.CMD_SET_INTERFACE) this.type = attributes.u32(nl.ATTR_IFTYPE) ?? this.type;
    const event = translate(message, this.type);
    // A new ESSID comes before the scan and the join that it starts.
    if (event) this.report(() => [...this.announcements(), event]);
  }

  private onLink({ index, name, removed }: LinkEvent): void {
    if (index !== this.origin.id.index) return;
    this.name = name;
    if (removed) this.queue.end(interfaceGone({ index, name }));
  }

  private onOverrun(): void {
    this.report(() => {
      ({ name: this.name, type: this.type } = this.origin.again().iface());
      return [{ type: 'overrun' }];
    });
  }

  private poll(): void {
    this.report(() => [...this.announcements(), ...this.thresholds.crossings(this.origin.again())]);
  }

  private report(find: () => WirelessEvent[]): void {
    try {
      for (const event of find()) this.queue.push({ ...event, interface: this.name });
    } catch (error) {
      if (!isIwkitError(error)) throw error;
      this.queue.end(error);
    }
  }
}

function translate({ command, attributes }: GenericEvent, interfaceType: number): WirelessEvent | null {
  const address = attributes.address(nl.ATTR_MAC) ?? ZERO_ADDRESS;
  switch (command) {
    case nl.CMD_NEW_SCAN_RESULTS:
      return { type: 'scan-done' };
    case nl.CMD_CONNECT:
    case nl.CMD_ROAM:
    case nl.CMD_JOIN_IBSS: {
      if ((attributes.u16(nl.ATTR_STATUS_CODE) ?? STATUS_SUCCESS) !== STATUS_SUCCESS)
        return { type: 'disconnected', reasonCode: null };
      const requestElements = attributes.bytes(nl.ATTR_REQ_IE) ?? undefined;
      const responseElements = attributes.bytes(nl.ATTR_RESP_IE) ?? undefined;
      return { type: 'connected', bssid: address, requestElements, responseElements };
    }
    case nl.CMD_DISCONNECT:
      return { type: 'disconnected', reasonCode: attributes.u16(nl.ATTR_REASON_CODE) };
    case nl.CMD_NEW_STATION:
    case nl.CMD_DEL_STATION:
      // A station has its access point in the same table.
      if (interfaceType === nl.IFTYPE_STATION) return null;
      return { type: command === nl.CMD_NEW_STATION ? 'station-joined' : 'station-left', address };
    case nl.CMD_MICHAEL_MIC_FAILURE: {
      const group = attributes.u32(nl.ATTR_KEY_TYPE) === nl.KEYTYPE_GROUP;
      return { type: 'michael-failure', address, keyId: attributes.u8(nl.ATTR_KEY_IDX) ?? 0, group };
    }
    case nl.CMD_SET_INTERFACE:
      return { type: 'setting', name: 'mode', value: modeSettingOf(interfaceType) };
    default:
      return null;
  }
}
