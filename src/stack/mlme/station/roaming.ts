import type { Timer } from '../../../common/clock.js';
import { IwkitError } from '../../../common/errors.js';
import type { MacAddress } from '../../../ieee80211/address.js';
import type { MlmeContext } from '../machine.js';
import type { Connection, WantedNetwork } from '../roles.js';
import { chooseTargets, type Target } from './target.js';

/** Below this, a station looks around for another access point of its network. */
const WEAK_SIGNAL_DBM = -70;
/** Another must be this much stronger, or a station between two would swing to and fro. */
const ROAM_MARGIN_DB = 8;
/** The weight of the latest beacon in the signal. */
const SMOOTHING = 1 / 4;
/** While looking finds nothing, the pause doubles up to the longest. */
const FIRST_PAUSE_MS = 10_000;
const LONGEST_PAUSE_MS = 120_000;
/** Older news of an access point is not worth leaving a working link for. */
const FRESH_MS = 10_000;
const SHUN_MS = 300_000;

/** Decides when to look for a better access point, and which one is. */
export class Roaming {
  private signalDbm: number | null = null;
  private scan: Timer | null = null;
  private nextLookMs = -Infinity;
  private pauseMs = FIRST_PAUSE_MS;
  /** The access points that would not have us, and until when they are left alone. */
  private readonly shunned = new Map<MacAddress, number>();

  constructor(
    private readonly context: MlmeContext,
    private readonly wanted: WantedNetwork,
  ) {}

  onSignal({ ssid }: Connection, signalDbm: number): void {
    const { clock, scanner } = this.context;
    this.signalDbm = (this.signalDbm ?? signalDbm) * (1 - SMOOTHING) + signalDbm * SMOOTHING;
    if (this.signalDbm >= WEAK_SIGNAL_DBM) this.pauseMs = FIRST_PAUSE_MS;
    else if (this.wanted.bssid === undefined && this.scan === null && clock.nowMs() >= this.nextLookMs) {
      const done = (): void => {
        this.scan = null;
        this.nextLookMs = clock.nowMs() + this.pauseMs;
        this.pauseMs = Math.min(2 * this.pauseMs, LONGEST_PAUSE_MS);
      };
      this.scan = scanner.request({ ssid, frequencyMhz: this.wanted.frequencyMhz, done });
    }
  }

  /** Never one with other security than the link has. */
  betterThan({ ssid, bssid, security }: Connection): Target | undefined {
    const { clock, scanner, radio } = this.context;
    if (this.signalDbm === null) return undefined;
    for (const [address, untilMs] of this.shunned) if (untilMs <= clock.nowMs()) this.shunned.delete(address);
    const neededDbm = this.signalDbm + ROAM_MARGIN_DB;
    const targets = chooseTargets(
      scanner.heardSince(clock.nowMs() - FRESH_MS),
      { ...this.wanted, ssid },
      radio,
    );
    if (targets instanceof IwkitError) return undefined;
    return targets.find(
      (target) =>
        target.bss.bssid !== bssid &&
        !this.shunned.has(target.bss.bssid) &&
        target.security.type === security &&
        (target.bss.signalDbm ?? -Infinity) >= neededDbm,
    );
  }

  shun(bssid: MacAddress): void {
    this.shunned.set(bssid, this.context.clock.nowMs() + SHUN_MS);
  }

  /** The link has ended. The next one is given some peace before the first look. */
  stop(): void {
    this.scan?.cancel();
    this.scan = this.signalDbm = null;
    this.nextLookMs = this.context.clock.nowMs() + FIRST_PAUSE_MS / 2;
  }
}
