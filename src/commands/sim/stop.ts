import { IwkitCommand } from '../../cli/command.js';
import { connectToService } from '../../service/client.js';
import type { SimApi } from '../../service/hosts/sim.js';
import { disconnectAndOutwait } from '../../service/outwait.js';

interface StopReport {
  /** False if no simulation was running. */
  readonly stopped: boolean;
  /** The interfaces that are gone now. */
  readonly interfaces: readonly string[];
}

export default class SimStop extends IwkitCommand<StopReport> {
  static override summary = 'Stop the simulated radios.';
  static override description =
    'Their interfaces go, and so does the background service unless it has other work. ' +
    'It is no error if nothing was running, so a script may always end with this.';
  static override examples = [{ description: 'Clean up:', command: 'iwkit sim stop' }];

  async run(): Promise<StopReport> {
    await this.parse(SimStop);
    const service = await connectToService();
    if (service === null) return { stopped: false, interfaces: [] };
    const interfaces = await service.host<SimApi>('sim')('stop', {});
    await disconnectAndOutwait(service);
    return { stopped: interfaces !== null, interfaces: interfaces ?? [] };
  }

  protected render({ stopped }: StopReport): string {
    return stopped ? 'The simulation has stopped.' : 'No simulation was running.';
  }
}
