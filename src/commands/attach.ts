import { Flags } from '@oclif/core';
import { optionalInterface } from '../cli/arguments.js';
import { IwkitCommand } from '../cli/command.js';
import { IwkitError } from '../common/errors.js';
import { openDevice } from '../device/discovery.js';
import { InterfaceState } from '../kernel/interface-state.js';
import { openKernel } from '../kernel/kernel.js';
import { interfaceGone } from '../kernel/links.js';
import type { InterfaceId } from '../kernel/nl80211/interface.js';
import { INTERFACE_NAME_BYTES, isInterfaceName } from '../native/interface-request.js';
import type { AttachApi, Attachment } from '../service/hosts/attach.js';
import { disconnectAndOutwait } from '../service/outwait.js';
import { startService } from '../service/start.js';
import { printable } from '../views/style.js';

export default class Attach extends IwkitCommand<Attachment> {
  static override summary = "Run iwkit's own 802.11 stack on a real card.";
  static override description =
    'The card becomes a bare radio, and a new network interface appears on which every command works. ' +
    "It needs root, and a driver with an active monitor mode. The card's own interface stays down until `iwkit detach`.";
  static override examples = [
    { description: 'Run the stack on wlan0, as soft0:', command: 'iwkit attach wlan0 --name soft0' },
  ];
  static override args = { iface: optionalInterface };
  static override flags = {
    name: Flags.string({ summary: 'What to call the new interface.', helpValue: 'NAME', required: true }),
  };

  async run(): Promise<Attachment> {
    const { args, flags } = await this.parse(Attach);
    const { name } = flags;
    if (!isInterfaceName(name))
      throw new IwkitError('invalid-argument', `"${printable(name)}" cannot name an interface.`, {
        hint: `A name has 1 to ${INTERFACE_NAME_BYTES - 1} bytes, and no space, slash or colon.`,
      });
    const iface = await findCard(args.iface, name);
    const service = await startService();
    try {
      return await service.host<AttachApi>('attach')('attach', { iface, name });
    } finally {
      await disconnectAndOutwait(service);
    }
  }

  protected render({ name, card, address, country }: Attachment): string {
    const rules = country === '00' ? 'the world-wide rules' : `the rules of ${country}`;
    return `${name} (${address}) runs on ${card}, under ${rules}. \`iwkit detach ${name}\` gives the card back.`;
  }
}

async function findCard(wanted: string | undefined, newName: string): Promise<InterfaceId> {
  const device = await openDevice(wanted);
  const { name, backend } = device;
  device.close();
  if (backend === 'soft') throw new IwkitError('not-supported', `${name} runs the software stack already.`);
  if (backend === 'wext')
    throw new IwkitError(
      'not-supported',
      `${name} cannot run the software stack: its driver has no nl80211.`,
    );
  const kernel = openKernel();
  const { links } = kernel;
  try {
    if (links.find(newName))
      throw new IwkitError('device-busy', `An interface named ${newName} exists already.`, {
        hint: 'Choose another name.',
      });
    const index = links.find(name)?.index;
    if (index === undefined) throw interfaceGone({ index: 0, name });
    // Before a service is started for nothing.
    new InterfaceState(kernel, { index, name }).requirePrivilege(`attach to ${name}`);
    return { index, name };
  } finally {
    kernel.close();
  }
}
