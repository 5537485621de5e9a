import { Air, type AirListener } from '../cards/air.js';
import { systemClock, type Clock } from '../common/clock.js';
import { IwkitError } from '../common/errors.js';
import { seededRandom } from '../common/random.js';
import { VirtualClock } from '../common/virtual-clock.js';
import type { SoftInterface } from '../model/soft-interface.js';
import { Waits } from '../soft/waits.js';
import { airChanges, checked, linkChanges, radioChanges } from './changes.js';
import type { AirChanges, LinkChanges, RadioChanges } from './changes.js';
import { Pace } from './pace.js';
import { Radio } from './radio.js';
import { RadioDirectory } from './scenario/directory.js';
import { planScenario, type Plan } from './scenario/plan.js';
import { parseScenario, readScenario } from './scenario/scenario-file.js';
import type { Scenario } from './scenario/scenario.js';

export interface SimulatorOptions {
  /** A scenario, the path of a YAML file, or the name of an example. By default that of `iwkit sim start`. */
  readonly scenario?: Scenario | string;
  /**
   * `virtual` time passes only during a scan, a join, `advance` or `until`, and then as fast as the processor
   * allows; every run is the same. By default `virtual`, unless `tap` is set.
   */
  readonly clock?: 'virtual' | 'real';
  /** Makes each interface a network interface too. That needs CAP_NET_ADMIN. */
  readonly tap?: boolean;
}

const POLL_MS = 50;
const DEFAULT_PATIENCE_MS = 60_000;

/** Starts simulated radios in this process. They need no service, and no other process sees them. */
export async function startSimulator({
  scenario,
  clock,
  tap = false,
}: SimulatorOptions = {}): Promise<Simulator> {
  if (tap && clock === 'virtual')
    throw new IwkitError('invalid-argument', 'Network interfaces cannot run on a virtual clock.');
  const plan =
    typeof scenario === 'object' ? planScenario(scenario) : parseScenario(await readScenario(scenario));
  return new Simulator(plan, { clock: tap || clock === 'real' ? systemClock : new VirtualClock(), tap });
}

/** A running scenario. Its methods take a radio by its name, its address, or the SSID that it offers. */
export class Simulator {
  private readonly air: Air;
  private readonly waits: Waits;
  private readonly radios = new Set<Radio>();
  private readonly directory = new RadioDirectory<Radio>();
  private readonly startMs: number;
  private stopped: IwkitError | undefined;

  /** @internal Use `startSimulator`. */
  constructor(plan: Plan, options: { clock: Clock; tap: boolean; onUnplugged?: (name: string) => void }) {
    const { clock, tap, onUnplugged } = options;
    const onWait = clock instanceof VirtualClock ? new Pace(clock).wait : undefined;
    const onRemoved = (radio: Radio): void => {
      this.radios.delete(radio);
      this.air.removeCard(radio.card);
      onUnplugged?.(radio.device.name);
    };
    this.startMs = clock.nowMs();
    this.waits = new Waits(onWait);
    this.air = new Air({ clock, random: seededRandom(plan.seed) });
    this.air.rateLimit = plan.air.rateLimit;
    this.setAir({ noiseDbm: plan.air.noiseDbm, lossPercent: plan.air.lossPercent });
    try {
      for (const radioPlan of plan.radios) {
        const radio = new Radio(radioPlan, { air: this.air, domain: plan.domain, tap, onWait, onRemoved });
        this.radios.add(radio);
        this.directory.add(radioPlan, radio);
      }
    } catch (error) {
      this.stop();
      throw error;
    }
    for (const { between, ...conditions } of plan.links) this.setLink(...between, conditions);
  }

  /** The stations, and the access points that have a name. */
  get interfaces(): SoftInterface[] {
    return [...this.radios].filter(({ plan }) => plan.name !== null).map(({ device }) => device);
  }

  /** How long the simulation has run, by its own clock. */
  get elapsedMs(): number {
    return this.air.clock.nowMs() - this.startMs;
  }

  /** Any one radio as a `WirelessDevice`, even an access point without a name. */
  device(radio: string): SoftInterface {
    return this.one(radio).device;
  }

  setAir(changes: AirChanges): void {
    const { noiseDbm, lossPercent } = checked(airChanges, changes);
    if (noiseDbm !== undefined) this.air.noiseDbm = noiseDbm;
    if (lossPercent !== undefined) this.air.loss = lossPercent / 100;
  }

  /** An SSID changes every access point that offers it. */
  setRadio(radio: string, changes: RadioChanges): void {
    checked(radioChanges, changes);
    for (const each of this.all(radio)) each.change(changes);
  }

  /** The signal takes the place of the two radios' own; the loss adds to theirs. */
  setLink(radio: string, peer: string, changes: LinkChanges): void {
    const { signalDbm, lossPercent } = checked(linkChanges, changes);
    const [one, other] = [this.one(radio), this.one(peer)];
    if (one === other) throw new IwkitError('invalid-argument', 'A link needs two different radios.');
    if (signalDbm !== undefined)
      this.air.setLink(one.card, other.card, { pathLossDb: one.pathLossFor(signalDbm) });
    if (lossPercent !== undefined) this.air.setLink(one.card, other.card, { loss: lossPercent / 100 });
  }

  /** Sends an Ethernet frame over the radio's link. */
  send(radio: string, packet: Buffer): void {
    this.one(radio).stack.send([Buffer.from(packet)]);
  }

  /** Hands over each Ethernet frame that the radio receives, until the returned function is called. */
  onPacket(radio: string, listener: (packet: Buffer) => void): () => void {
    return this.one(radio).stack.onPacket((packet) => listener(Buffer.from(packet)));
  }

  /** Hands over each 802.11 frame that anybody sends, on any channel, until the returned function is called. */
  onFrame(listener: AirListener): () => void {
    return this.air.listen((frame) => listener({ ...frame, bytes: Buffer.from(frame.bytes) }));
  }

  /** Lets time pass. */
  async advance(durationMs: number): Promise<void> {
    this.requireRunning();
    if (!(durationMs >= 0 && durationMs < Infinity))
      throw new IwkitError('invalid-argument', `Time cannot advance by ${durationMs} ms.`);
    await this.waits.for<null>(undefined, ({ resolve, onEnd }) => {
      const timer = this.air.clock.after(durationMs, () => resolve(null));
      onEnd(() => timer.cancel());
    });
  }

  /** Lets time pass until `condition` holds, or fails with `timed-out`. */
  async until(condition: () => boolean | Promise<boolean>, timeoutMs = DEFAULT_PATIENCE_MS): Promise<void> {
    const endMs = this.elapsedMs + timeoutMs;
    while (!(await condition())) {
      if (this.elapsedMs >= endMs)
        throw new IwkitError(
          'timed-out',
          `The condition did not come true in ${timeoutMs} ms of simulated time.`,
        );
      await this.advance(POLL_MS);
    }
  }

  /** Lets time pass until each station that wants a network has joined it or failed to. Gives the failures. */
  async settle(): Promise<Map<string, IwkitError>> {
    await this.until(() => ![...this.radios].some((radio) => radio.isJoining));
    return new Map(
      [...this.radios].flatMap(({ device, joinFailure }) =>
        joinFailure ? [[device.name, joinFailure]] : [],
      ),
    );
  }

  /** Removes every radio. On the real clock, the process cannot end before this is called. */
  stop(): void {
    this.stopped ??= new IwkitError('not-running', 'The simulator has been stopped.');
    this.waits.failAll(this.stopped);
    for (const { device } of this.radios) device.remove();
  }

  private one(word: string): Radio {
    return this.present(this.directory.one(word));
  }

  private all(word: string): Radio[] {
    return this.directory.all(word).map((radio) => this.present(radio));
  }

  private present(radio: Radio): Radio {
    this.requireRunning();
    if (this.radios.has(radio)) return radio;
    throw new IwkitError('device-gone', `The interface ${radio.device.name} is gone.`);
  }

  private requireRunning(): void {
    if (this.stopped) throw this.stopped;
  }
}
