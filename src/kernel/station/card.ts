import { setTimeout as delay } from 'node:timers/promises';
import { systemClock } from '../../common/clock.js';
import { IwkitError, isIwkitError } from '../../common/errors.js';
import { systemRandom } from '../../common/random.js';
import { ZERO_ADDRESS } from '../../ieee80211/address.js';
import { Countermeasures } from '../../stack/link/countermeasures.js';
import type { Candidate, NetworkWish } from '../../stack/rsn/security.js';
import { InterfaceState } from '../interface-state.js';
import type { Kernel } from '../kernel.js';
import { openKernelTransport } from '../netlink/transport.js';
import { disconnect } from '../nl80211/connect.js';
import type { InterfaceId } from '../nl80211/interface.js';
import { heldBySupplicant, requireNoSupplicant } from '../supplicants.js';
import { abilitiesOf, type CardAbilities } from './abilities.js';
import type { DriverFeature } from './driver-features.js';
import { openEapolSocket } from './eapol-socket.js';
import { Link, type LinkOptions, type Surroundings } from './link.js';
import { findCandidates, type TunedBss } from './search.js';

export interface StationWish extends NetworkWish {
  readonly frequencyMhz?: number | undefined;
  readonly without?: readonly DriverFeature[] | undefined;
}

const MAX_ACCESS_POINTS = 3;
/** A FullMAC card finishes a disconnect some time after it has agreed to it. */
const VACATE_POLL_MS = 20;
const VACATE_POLLS = 100;

const THIS_MACHINE: Surroundings = {
  clock: systemClock,
  random: systemRandom,
  openTransport: openKernelTransport,
  openEapolSocket,
};

/** An interface in managed mode, and the one link that we have on it. */
export class Card {
  link: Link | null = null;
  /** Resolves, with the cause, when the latest link has ended. */
  linkEnded: Promise<Error> | undefined;
  private readonly countermeasures = new Countermeasures();

  constructor(
    readonly kernel: Kernel,
    readonly iface: InterfaceId,
  ) {}

  state(): InterfaceState {
    return new InterfaceState(this.kernel, this.iface);
  }

  /** Throws unless we may join with it. */
  requireAvailable(): void {
    const { name } = this.iface;
    const mode = this.state().mode();
    if (mode !== 'managed')
      throw new IwkitError(
        'not-supported',
        `${name} is ${mode ? `in ${mode} mode` : 'not a station'}, and cannot join a network.`,
        {
          hint: `Run \`iwconfig ${name} mode managed\` first.`,
        },
      );
    if (!this.link) requireNoSupplicant(this.iface);
  }

  /** Finds the network, and only then gives up the present link for it. */
  async connect(wish: StationWish, signal: AbortSignal, lastMhz?: number): Promise<Link> {
    const abilities = this.abilities(wish);
    const candidates = await findCandidates(this.state(), { wish, support: abilities, lastMhz }, signal);
    const turns = candidates.slice(0, MAX_ACCESS_POINTS);
    let firstFailure: unknown;
    for (const candidate of turns) {
      try {
        return await this.open(this.optionsFor(candidate, wish, abilities), signal);
      } catch (error) {
        // Another access point would have the same passphrase, and might get us to try it under weaker security.
        if (!isIwkitError(error, 'timed-out', 'join-refused')) throw error;
        if (turns.length === 1 && error.code === 'timed-out') turns.push(candidate);
        firstFailure ??= error;
      }
    }
    throw firstFailure;
  }

  /** Makes a link with a known access point, in place of whatever link there is. */
  async open(options: LinkOptions, signal: AbortSignal): Promise<Link> {
    signal.throwIfAborted();
    await this.vacate();
    signal.throwIfAborted();
    const link = new Link(options, THIS_MACHINE);
    const abort = (): void => link.close(signal.reason as Error);
    signal.addEventListener('abort', abort);
    await link.establish().finally(() => signal.removeEventListener('abort', abort));
    this.link = link;
    this.linkEnded = link.maintain().finally(() => {
      if (this.link === link) this.link = null;
    });
    return link;
  }

  closeLink(): void {
    this.link?.close();
    this.link = null;
  }

  private async vacate(): Promise<void> {
    this.closeLink();
    if (!disconnect(this.kernel.nl80211, this.iface)) throw heldBySupplicant(this.iface);
    for (let polls = 0; polls < VACATE_POLLS && this.state().iface().ssid; polls++)
      await delay(VACATE_POLL_MS);
  }

  private abilities({ without }: StationWish): CardAbilities {
    const abilities = abilitiesOf(this.state().wiphy(), without);
    if (!this.countermeasures.areActive(systemClock.nowMs())) return abilities;
    return { ...abilities, ciphers: abilities.ciphers.filter((cipher) => cipher !== 'TKIP') };
  }

  private optionsFor(
    { bss, security }: Candidate<TunedBss>,
    { ssid }: StationWish,
    abilities: CardAbilities,
  ): LinkOptions {
    const address = this.state().iface().address ?? ZERO_ADDRESS;
    return {
      ends: { iface: this.iface, address, ssid, bssid: bss.bssid, frequencyMhz: bss.frequencyMhz },
      security,
      abilities,
      onMichaelFailure: () => this.countermeasures.recordFailure(systemClock.nowMs()),
    };
  }
}
