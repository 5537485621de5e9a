/** Joining on an nl80211 card is the service's job, since somebody must stay to answer rekeys. */
import { IwkitError } from '../../common/errors.js';
import type { InterfaceId } from '../../kernel/nl80211/interface.js';
import type { StationWish } from '../../kernel/station/card.js';
import { DRIVER_FEATURES, type DriverFeature } from '../../kernel/station/driver-features.js';
import type { JoinOptions, JoinResult, Worker } from '../../model/link.js';
import { connectToService, type HostCaller, type ServiceClient } from '../../service/client.js';
import type { JoinApi } from '../../service/hosts/join.js';
import { startService } from '../../service/start.js';

const DEFAULT_TIMEOUT_MS = 45_000;

export async function join({ index, name }: InterfaceId, options: JoinOptions): Promise<JoinResult> {
  const { bssid, signal, timeoutMs = DEFAULT_TIMEOUT_MS } = options;
  const passphrase = options.passphrase === undefined ? null : Buffer.from(options.passphrase);
  const wish = { ssid: Buffer.from(options.ssid), passphrase, bssid, without: unwantedFeatures() };
  return ask(await startService(), (call) =>
    call('join', { iface: { index, name }, wish, timeoutMs }, { signal }),
  );
}

/** For `key p:`. It returns at once; the join waits for the interface to come up, and for the network. */
export async function joinInBackground(
  { index, name }: InterfaceId,
  network: Pick<StationWish, 'ssid' | 'bssid' | 'frequencyMhz'> & { readonly passphrase: Buffer },
): Promise<void> {
  const wish = { ...network, wpaOnly: true, without: unwantedFeatures() };
  await ask(await startService(), (call) => call('follow', { iface: { index, name }, wish }));
}

/** False if the service holds no network for the interface. It never starts the service. */
export async function leave({ index, name }: InterfaceId): Promise<boolean> {
  const service = await connectToService();
  return service ? ask(service, (call) => call('leave', { iface: { index, name } })) : false;
}

/** Null unless the service has a WPA link on the interface. */
export async function whoShakesHands({ index, name }: InterfaceId): Promise<Worker | null> {
  const service = await connectToService();
  return service && ask(service, (call) => call('handshakeBy', { iface: { index, name } }));
}

function ask<Result>(
  service: ServiceClient,
  work: (call: HostCaller<JoinApi>) => Promise<Result>,
): Promise<Result> {
  return work(service.host<JoinApi>('join')).finally(() => service.close());
}

function unwantedFeatures(): DriverFeature[] {
  const names = (process.env.IWKIT_JOIN_WITHOUT ?? '').split(/[\s,]+/).filter((name) => name !== '');
  return names.map((name) => {
    const feature = DRIVER_FEATURES.find((known) => known === name);
    if (feature) return feature;
    throw new IwkitError(
      'invalid-argument',
      `IWKIT_JOIN_WITHOUT takes ${DRIVER_FEATURES.join(', ')}, and not "${name}".`,
    );
  });
}
