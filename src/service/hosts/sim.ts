/** The host behind `iwkit sim`: one simulation at a time, on the real clock. */
import { z } from 'zod';
import { systemClock } from '../../common/clock.js';
import { IwkitError } from '../../common/errors.js';
import { linkNames } from '../../kernel/links.js';
import { airChanges, linkChanges, radioChanges } from '../../sim/changes.js';
import type { AirChanges, LinkChanges, RadioChanges } from '../../sim/changes.js';
import { noSimulation } from '../../sim/errors.js';
import { parseScenario, type ScenarioText } from '../../sim/scenario/scenario-file.js';
import { SCENARIO_LIMITS } from '../../sim/scenario/scenario.js';
import { Simulator } from '../../sim/simulator.js';
import { summarize, type Summary } from '../../sim/summary.js';
import type { Host, HostContext } from '../host.js';

export interface SimApi {
  start(params: ScenarioText & { readonly tap: boolean }): Summary;
  setAir(params: { readonly changes: AirChanges }): void;
  setRadio(params: { readonly radio: string; readonly changes: RadioChanges }): void;
  setLink(params: { readonly radio: string; readonly peer: string; readonly changes: LinkChanges }): void;
  /** Returns the interfaces that it removed, or null if no simulation was running. */
  stop(params: object): string[] | null;
}

const radio = z.string();
const startParams = z.object({
  file: z.string(),
  text: z.string().max(SCENARIO_LIMITS.bytes),
  tap: z.boolean(),
});

export function createHost(context: HostContext): Host<SimApi> {
  let simulation: { readonly simulator: Simulator; readonly release: () => void } | undefined;

  const running = (): Simulator => {
    if (simulation === undefined) throw noSimulation();
    return simulation.simulator;
  };

  const start = ({ tap, ...scenario }: ScenarioText & { tap: boolean }): Promise<Summary> => {
    if (simulation)
      throw new IwkitError('already-running', 'A simulation is already running.', {
        hint: 'End it with `iwkit sim stop`, or give this one its own IWKIT_RUNTIME_DIR.',
      });
    const plan = parseScenario(scenario);
    const taken = new Set([...context.interfaces.keys(), ...linkNames()]);
    const clash = plan.radios.find(({ name }) => name !== null && taken.has(name))?.name;
    if (clash)
      throw new IwkitError('device-busy', `An interface named ${clash} exists already.`, {
        hint: 'Give the radio another name in the scenario.',
      });

    const withdrawals = new Map<string, () => void>();
    const onUnplugged = (name: string): void => withdrawals.get(name)?.();
    const simulator = new Simulator(plan, { clock: systemClock, tap, onUnplugged });
    simulation = { simulator, release: context.hold() };
    for (const device of simulator.interfaces) withdrawals.set(device.name, context.publish(device));
    return summarize(plan, simulator);
  };

  const stop = (): string[] | null => {
    if (simulation === undefined) return null;
    const { simulator, release } = simulation;
    const names = simulator.interfaces.map(({ name }) => name);
    simulation = undefined;
    simulator.stop();
    release();
    return names;
  };

  return {
    methods: {
      start: { params: startParams, run: start },
      setAir: { params: z.object({ changes: airChanges }), run: ({ changes }) => running().setAir(changes) },
      setRadio: {
        params: z.object({ radio, changes: radioChanges }),
        run: ({ radio, changes }) => running().setRadio(radio, changes),
      },
      setLink: {
        params: z.object({ radio, peer: radio, changes: linkChanges }),
        run: ({ radio, peer, changes }) => running().setLink(radio, peer, changes),
      },
      stop: { params: z.object({}), run: stop },
    },
    close: () => void stop(),
  };
}
