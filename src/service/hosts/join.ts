/** The host that joins networks with ordinary nl80211 cards, and stays to answer rekeys and to join again. */
import { z } from 'zod';
import { openKernel } from '../../kernel/kernel.js';
import type { InterfaceId } from '../../kernel/nl80211/interface.js';
import { DRIVER_FEATURES } from '../../kernel/station/driver-features.js';
import { Card, type StationWish } from '../../kernel/station/card.js';
import { Station } from '../../kernel/station/station.js';
import type { JoinResult, Worker } from '../../model/link.js';
import type { Host, HostContext } from '../host.js';
import { addressSchema, bytesSchema, ssidSchema } from '../schemas.js';

export interface JoinApi {
  join(params: { iface: InterfaceId; wish: StationWish; timeoutMs: number }): JoinResult;
  /** Returns at once. The network is joined whenever it can be. */
  follow(params: { iface: InterfaceId; wish: StationWish }): void;
  /** False if the interface was not ours. */
  leave(params: { iface: InterfaceId }): boolean;
  handshakeBy(params: { iface: InterfaceId }): Worker | null;
}

const MAX_TIMEOUT_MS = 2 ** 31 - 1;

const onInterface = z.object({ iface: z.object({ index: z.int32().positive(), name: z.string() }) });
const withWish = onInterface.extend({
  wish: z.object({
    ssid: ssidSchema.refine((ssid) => ssid.length > 0, 'A network name cannot be empty'),
    passphrase: bytesSchema.nullable(),
    wpaOnly: z.boolean().optional(),
    bssid: addressSchema.optional(),
    frequencyMhz: z.number().positive().optional(),
    without: z.array(z.enum(DRIVER_FEATURES)).optional(),
  }),
});

export function createHost(context: HostContext): Host<JoinApi> {
  const kernel = openKernel();
  const stations = new Map<number, Station>();

  const stationOf = (iface: InterfaceId): Station => {
    const known = stations.get(iface.index);
    if (known) return known;
    const release = context.hold();
    const onIdle = (): void => {
      stations.delete(iface.index);
      release();
    };
    const station = new Station(new Card(kernel, iface), { log: (line) => context.log(line), onIdle });
    stations.set(iface.index, station);
    return station;
  };

  return {
    methods: {
      join: {
        params: withWish.extend({ timeoutMs: z.number().positive().max(MAX_TIMEOUT_MS) }),
        run: ({ iface, wish, timeoutMs }, signal) => stationOf(iface).join(wish, timeoutMs, signal),
      },
      follow: { params: withWish, run: ({ iface, wish }) => stationOf(iface).follow(wish) },
      leave: {
        params: onInterface,
        async run({ iface }) {
          const station = stations.get(iface.index);
          await station?.leave();
          return station !== undefined;
        },
      },
      handshakeBy: {
        params: onInterface,
        run: ({ iface }) => stations.get(iface.index)?.card.link?.handshakeBy ?? null,
      },
    },
    async close() {
      await Promise.all([...stations.values()].map((station) => station.leave()));
      kernel.close();
    },
  };
}
