import { Args } from '@oclif/core';
import { IwkitCommand } from '../cli/command.js';
import type { AttachApi } from '../service/hosts/attach.js';
import { disconnectAndOutwait } from '../service/outwait.js';
import { startService } from '../service/start.js';
import { printable } from '../views/style.js';

interface DetachReport {
  /** The interface that is gone now. */
  readonly name: string;
  /** The interface of the card that it ran on. */
  readonly card: string;
}

export default class Detach extends IwkitCommand<DetachReport> {
  static override summary = 'Stop the software stack on a card, and put the card back as it was.';
  static override description =
    'The stack says goodbye to its network first. After the background service was killed, this still restores the card.';
  static override examples = [
    { description: 'Remove soft0, and give its card back:', command: 'iwkit detach soft0' },
  ];
  static override args = {
    name: Args.string({ description: 'The interface that `iwkit attach` made.', required: true }),
  };

  async run(): Promise<DetachReport> {
    const name = printable((await this.parse(Detach)).args.name);
    const service = await startService();
    try {
      return { name, card: await service.host<AttachApi>('attach')('detach', { name }) };
    } finally {
      await disconnectAndOutwait(service);
    }
  }

  protected render({ name, card }: DetachReport): string {
    return `${name} is gone, and ${card} is back as it was.`;
  }
}
