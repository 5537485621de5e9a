import { Alarm, type Timer } from '../../../common/clock.js';
import { IwkitError } from '../../../common/errors.js';
import type { MacAddress } from '../../../ieee80211/address.js';
import type { ManagementFrame } from '../../../ieee80211/management-frame.js';
import type { Bss } from '../../../model/scan.js';
import type { DataPathEvent, ReceivedEapol } from '../../link/host.js';
import { joinError } from '../../rsn/failures.js';
import { checkWepKeys } from '../keys.js';
import type { Machine, MlmeContext, Reception } from '../machine.js';
import type { Connection, WantedNetwork } from '../roles.js';
import { Association, type Ending } from './association.js';
import { PskCache } from './psk-cache.js';
import { Roaming } from './roaming.js';
import { chooseTargets, type Target } from './target.js';

/** A scan this recent is as good as a new one. */
const FRESH_SCAN_MS = 10_000;
/** One scan can miss a network, since a probe or a beacon can be lost. */
const SCANS_BEFORE_NOT_FOUND = 2;
const MAX_TARGETS_PER_ROUND = 4;
/** The pause between rounds doubles up to the longest. */
const FIRST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 8000;
/** A link that ends sooner than this is not rejoined at once, lest the two ends chase each other. */
const STABLE_LINK_MS = 1000;

/**
 * Managed mode: finds the wanted network, joins it, and does so again whenever the link ends.
 * Each round of attempts ends in `connected` or in `join-failed`.
 */
export class Station implements Machine {
  private association: Association | null = null;
  private scan: Timer | null = null;
  private readonly pause: Alarm;
  private pauseMs = FIRST_PAUSE_MS;
  private readonly roaming: Roaming;
  private readonly psks = new PskCache();

  constructor(
    private readonly context: MlmeContext,
    private readonly wanted: WantedNetwork,
  ) {
    if (wanted.frequencyMhz !== undefined) context.radio.permit(wanted.frequencyMhz, 'listen');
    if (wanted.wep) checkWepKeys(wanted.wep);
    this.pause = new Alarm(context.clock);
    this.roaming = new Roaming(context, wanted);
  }

  get connection(): Connection | null {
    return this.association?.connection ?? null;
  }

  start(): void {
    const { scanner, clock } = this.context;
    const isFresh = clock.nowMs() - scanner.lastFullScanMs < FRESH_SCAN_MS;
    // Not within this call: the caller may not be listening yet.
    this.pause.set(0, () => this.tryShortcut(isFresh ? scanner.heardSince(scanner.lastFullScanMs) : []));
  }

  stop(): void {
    this.pause.clear();
    this.scan?.cancel();
    this.roaming.stop();
    this.association?.leave();
    this.association = null;
  }

  onManagement(frame: ManagementFrame, { signalDbm }: Reception): void {
    this.association?.onManagement(frame);
    if (frame.type === 'beacon' && frame.bssid === this.connection?.bssid && signalDbm !== null)
      this.roaming.onSignal(this.connection, signalDbm);
  }

  onEapol(frame: ReceivedEapol): void {
    this.association?.onEapol(frame);
  }

  onDataEvent(event: DataPathEvent): void {
    this.association?.onDataEvent(event);
  }

  onAbsence(away: boolean): void {
    this.association?.onAbsence(away);
  }

  onScanDone(): void {
    const { connection } = this;
    const better = connection && this.roaming.betterThan(connection);
    if (!better) return;
    this.association?.leave();
    const goBack = (): void => {
      this.roaming.shun(better.bss.bssid);
      this.rejoin({ is: 'lost', connection, waitMs: 0 });
    };
    this.attempt([better], goBack, connection.bssid);
  }

  /** Tries what is known without a full scan. If that is out of date, the round goes on with one. */
  private tryShortcut(cells: readonly Bss[]): void {
    const targets = chooseTargets(cells, this.wanted, this.context.radio);
    if (targets instanceof IwkitError) return this.search();
    this.attempt(targets, (error) => (error.code === 'wrong-passphrase' ? this.fail(error) : this.search()));
  }

  private search(scansLeft = SCANS_BEFORE_NOT_FOUND): void {
    this.scanFor(this.wanted.frequencyMhz, (cells) => {
      const targets = chooseTargets(cells, this.wanted, this.context.radio);
      if (!(targets instanceof IwkitError)) this.attempt(targets, (error) => this.fail(error));
      else if (targets.code === 'network-not-found' && scansLeft > 1) this.search(scansLeft - 1);
      else this.fail(targets);
    });
  }

  private scanFor(frequencyMhz: number | undefined, done: (cells: Bss[]) => void): void {
    this.scan = this.context.scanner.request({ ssid: this.wanted.ssid, frequencyMhz, done });
  }

  /** Tries the targets in turn. If none takes us, the first failure is the one to tell. */
  private attempt(
    targets: readonly Target[],
    onFailure: (error: IwkitError) => void,
    leftAp?: MacAddress,
  ): void {
    const [target, ...rest] = targets.slice(0, MAX_TARGETS_PER_ROUND);
    if (!target) return;
    const onEnd = (ending: Ending): void => {
      this.association = null;
      if (ending.is === 'lost') return this.rejoin(ending);
      const error = joinError(target.ssid, ending.failure);
      if (rest.length === 0 || error.code === 'wrong-passphrase') onFailure(error);
      else this.attempt(rest, () => onFailure(error));
    };
    this.roaming.stop();
    this.association = new Association(this.context, {
      target,
      wep: this.wanted.wep,
      leftAp,
      psks: this.psks,
      onEnd,
    });
    this.association.start();
  }

  private rejoin({ connection, waitMs }: Ending & { is: 'lost' }): void {
    const wasStable = this.context.clock.nowMs() - connection.sinceMs >= STABLE_LINK_MS;
    this.roaming.stop();
    this.pauseMs = FIRST_PAUSE_MS;
    this.pause.set(Math.max(waitMs, wasStable ? 0 : FIRST_PAUSE_MS), () =>
      this.scanFor(connection.frequencyMhz, (cells) => this.tryShortcut(cells)),
    );
  }

  private fail(error: IwkitError): void {
    this.context.emit({ type: 'join-failed', error });
    this.pause.set(this.pauseMs, () => this.search());
    this.pauseMs = Math.min(2 * this.pauseMs, LONGEST_PAUSE_MS);
  }
}
