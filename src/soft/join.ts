import type { Clock } from '../common/clock.js';
import { IwkitError } from '../common/errors.js';
import { MAX_SSID_LENGTH } from '../ieee80211/ssid.js';
import type { JoinOptions, JoinResult } from '../model/link.js';
import { quotedSsid } from '../stack/rsn/failures.js';
import type { Controls } from './settings.js';
import type { Outcome } from './waits.js';
import { NO_WEP_KEYS } from './wishes.js';

const DEFAULT_TIMEOUT_MS = 30_000;
/** On bad air an answer can get lost, so that failure alone gets more rounds. */
const MAX_ROUNDS = 3;

/** Sets the stack on a network, and reports how that ends. After a failure the old wishes hold again. */
export function beginJoin(
  controls: Controls,
  clock: Clock,
  options: JoinOptions,
  outcome: Outcome<JoinResult>,
): void {
  const { name, stack, steering } = controls;
  const ssid = Buffer.from(options.ssid);
  if (ssid.length === 0 || ssid.length > MAX_SSID_LENGTH)
    throw new IwkitError('invalid-argument', `A network name has 1 to ${MAX_SSID_LENGTH} bytes.`);
  steering.requireRadio();

  const before = steering.wishes;
  steering.wish({
    mode: 'managed',
    ssid,
    bssid: options.bssid ?? null,
    frequencyMhz: null,
    wep: NO_WEP_KEYS,
    passphrase: options.passphrase === undefined ? null : Buffer.from(options.passphrase),
    passphraseIsForSsid: true,
  });

  let keepsWishes = false;
  let rounds = 0;
  let lastFailure: IwkitError | undefined;
  const succeedIfJoined = (): void => {
    if (stack.connection === null) return;
    const { bssid, frequencyMhz, security } = stack.connection;
    keepsWishes = true;
    outcome.resolve({ ssid, bssid, frequencyMhz, security });
  };

  const unsubscribe = stack.subscribe((event) => {
    if (event.type === 'connected') succeedIfJoined();
    if (event.type !== 'join-failed') return;
    lastFailure = event.error;
    if (event.error.code !== 'timed-out' || ++rounds === MAX_ROUNDS) outcome.reject(event.error);
  });
  const unwatch = steering.watch(() => {
    keepsWishes = true;
    outcome.reject(new IwkitError('device-busy', `Another command changed ${name} during the join.`));
  });
  const timeoutMs = options.timeoutMs ?? DEFAULT_TIMEOUT_MS;
  const timer = clock.after(timeoutMs, () =>
    outcome.reject(
      lastFailure ??
        new IwkitError('timed-out', `Joining ${quotedSsid(ssid)} took more than ${timeoutMs / 1000} s.`),
    ),
  );
  outcome.onEnd(() => {
    unsubscribe();
    unwatch();
    timer.cancel();
    if (!keepsWishes) steering.wish(before);
  });
  succeedIfJoined();
}
