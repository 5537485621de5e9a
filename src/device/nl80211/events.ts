import { isIwkitError } from '../../common/errors.js';
import { EventQueue } from '../../common/event-queue.js';
import { ZERO_ADDRESS } from '../../ieee80211/address.js';
import { InterfaceState } from '../../kernel/interface-state.js';
import { openKernel } from '../../kernel/kernel.js';
import { interfaceGone, type LinkEvent } from '../../kernel/links.js';
import type { GenericEvent } from '../../kernel/netlink/generic.js';
import type { OpenTransport } from '../../kernel/netlink/transport.js';
import * as nl from '../../kernel/nl80211/constants.generated.js';
import type { DeviceEvent, WirelessEvent } from '../../model/events.js';
import { kernelPort } from '../wext/driver.js';
import { eventOf } from '../wext/events.js';
import { parseRecords } from '../wext/records.js';
import { Struct } from '../wext/struct.js';
import { modeSettingOf } from './network-settings.js';
import { ThresholdWatch } from './spy.js';

const STATUS_SUCCESS = 0;
/** No event tells of a signal, so watched addresses are looked at this often. */
const SPY_INTERVAL_MS = 1000;

export interface EventOptions {
  readonly signal?: AbortSignal;
  readonly onClose: () => void;
}

/** The events of one interface, on sockets of their own. The loop fails when the interface goes. */
export function watchInterface(
  { kernel, id }: InterfaceState,
  openTransport: OpenTransport,
  { signal, onClose }: EventOptions,
): EventQueue<DeviceEvent> {
  let { name, type } = new InterfaceState(kernel, id).iface();
  const sockets = openKernel(openTransport);
  const queue = new EventQueue<DeviceEvent>({
    signal,
    overrun: { type: 'overrun', interface: name },
    onClose: () => {
      clearInterval(spyTimer);
      sockets.close();
      onClose();
    },
  });
  const push = (event: WirelessEvent): void => queue.push({ ...event, interface: name });
  const inspect = (look: (state: InterfaceState) => void): void => {
    try {
      look(new InterfaceState(kernel, id));
    } catch (error) {
      if (!isIwkitError(error)) throw error;
      queue.end(error);
    }
  };
  const onOverrun = (): void => {
    push({ type: 'overrun' });
    inspect((state) => ({ name, type } = state.iface()));
  };

  sockets.nl80211.listen(['config', 'scan', 'mlme'], {
    onOverrun,
    onEvent: (message) => {
      if (message.attributes.u32(nl.ATTR_IFINDEX) !== id.index) return;
      if (message.command === nl.CMD_SET_INTERFACE) type = message.attributes.u32(nl.ATTR_IFTYPE) ?? type;
      const event = translate(message, type);
      if (event) push(event);
    },
  });
  sockets.links.listen({
    onOverrun,
    onEvent: (link) => {
      if (link.index !== id.index) return;
      if (link.removed) queue.end(interfaceGone(id));
      name = link.name;
      for (const event of settingsIn(link)) queue.push(event);
    },
  });
  const thresholds = new ThresholdWatch();
  const spyTimer = setInterval(
    () => inspect((state) => thresholds.crossings(state).forEach(push)),
    SPY_INTERVAL_MS,
  );
  return queue;
}

/** What a program sets through Wireless Extensions is announced only their way. The rest would be repeats. */
function settingsIn({ name, wireless }: LinkEvent): DeviceEvent[] {
  const records = wireless ? parseRecords(new Struct(wireless, kernelPort().abi)) : [];
  return records
    .map((record) => ({ ...eventOf(record, null), interface: name, record: { ...record, continues: false } }))
    .filter(({ type }) => type === 'setting');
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
