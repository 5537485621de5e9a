import type { Machine, MlmeContext } from './machine.js';
import type { MonitorRole } from './roles.js';

/** Listens on one channel, and never sends. */
export class Monitor implements Machine {
  readonly connection = null;
  private readonly frequencyMhz: number;

  constructor(
    private readonly context: MlmeContext,
    role: MonitorRole,
  ) {
    this.frequencyMhz = context.radio.permit(role.frequencyMhz, 'listen').frequencyMhz;
  }

  start(): void {
    this.context.radio.settle({ frequencyMhz: this.frequencyMhz, monitors: true });
  }

  stop(): void {
    this.context.radio.settle({ monitors: false });
  }
}
