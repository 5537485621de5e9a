import { Args, Flags } from '@oclif/core';
import { IwkitCommand } from '../../cli/command.js';
import type { SimApi } from '../../service/hosts/sim.js';
import { startService } from '../../service/start.js';
import { simulationText, type SimulationReport } from '../../views/simulation.js';

export default class SimStart extends IwkitCommand<SimulationReport> {
  static override summary = 'Start simulated radios in the background.';
  static override description =
    "Every iwkit and classic command then works on the scenario's interfaces, which run the real 802.11 " +
    'stack. It returns when the access points can be found, and the stations that have a network have joined it.\n\n' +
    'The default scenario has the station sim0 and four networks: cafe (open), legacy (WEP, key 0102030405), ' +
    'home (WPA2) and office (WPA3), both with the passphrase correcthorse.';
  static override examples = [
    { description: 'The default scenario:', command: 'iwkit sim start' },
    {
      description: 'An access point and a station that carry real traffic:',
      command: 'iwkit sim start pair --tap',
    },
    { description: 'A scenario of your own:', command: 'iwkit sim start office.yaml' },
  ];
  static override args = {
    scenario: Args.string({
      description: 'A YAML file, - for stdin, or an example: ad-hoc, crowd, monitor, pair, roaming, trouble.',
    }),
  };
  static override flags = {
    tap: Flags.boolean({
      summary: 'Make each interface a real network interface too. Needs root.',
      default: false,
    }),
  };

  async run(): Promise<SimulationReport> {
    const { args, flags } = await this.parse(SimStart);
    const { tap } = flags;
    const { parseScenario, readScenario } = await import('../../sim/scenario/scenario-file.js');
    const scenario = await readScenario(args.scenario);
    // The service checks it again, but a wrong scenario should not even start that.
    parseScenario(scenario);
    const service = await startService();
    const summary = await service.host<SimApi>('sim')('start', { ...scenario, tap });
    for (const { name, joinFailure } of summary.radios)
      if (joinFailure !== null)
        this.warning(`${name ?? ''} has not joined, and goes on trying. ${joinFailure}`);
    return { scenario: scenario.file, pid: service.pid, tap, ...summary };
  }

  protected render(report: SimulationReport): string {
    return simulationText(report);
  }
}
