/** The host that runs the software stack on real cards. */
import { z } from 'zod';
import { BorrowedRadio } from '../../cards/monitor/borrowed-radio.js';
import { endLoan, findLender } from '../../cards/monitor/record.js';
import { systemClock } from '../../common/clock.js';
import { IwkitError, isIwkitError } from '../../common/errors.js';
import { systemRandom } from '../../common/random.js';
import type { MacAddress } from '../../ieee80211/address.js';
import { openKernel } from '../../kernel/kernel.js';
import type { InterfaceId } from '../../kernel/nl80211/interface.js';
import { whileLocked } from '../../kernel/remembered/files.js';
import { SoftDevice } from '../../soft/soft-device.js';
import { WirelessStack } from '../../stack/wireless-stack.js';
import type { Host, HostContext } from '../host.js';

export interface Attachment {
  /** The new interface. */
  readonly name: string;
  /** The interface of the card that it runs on. */
  readonly card: string;
  readonly address: MacAddress;
  /** Whose rules govern the card; `00` is the world. */
  readonly country: string;
}

export interface AttachApi {
  attach(params: { iface: InterfaceId; name: string }): Attachment;
  /** Gives the name of the card's own interface. */
  detach(params: { name: string }): string;
}

interface Running {
  readonly radio: BorrowedRadio;
  /** Removes the interface, and resolves when the card is back as it was. */
  end(): Promise<void>;
}

export function createHost(context: HostContext): Host<AttachApi> {
  const running = new Map<string, Running>();

  async function attach({ iface, name }: { iface: InterfaceId; name: string }): Promise<Attachment> {
    const [user] = [...running].find(([, { radio }]) => radio.lender.index === iface.index) ?? [];
    if (user !== undefined)
      throw new IwkitError('already-running', `${iface.name} is attached already, as ${user}.`, {
        hint: `Use that, or end it: \`iwkit detach ${user}\`.`,
      });
    if (context.interfaces.has(name))
      throw new IwkitError('device-busy', `An interface named ${name} exists already.`, {
        hint: 'Choose another name.',
      });
    const radio = await BorrowedRadio.take(iface, name);
    try {
      const { country } = radio.domain;
      running.set(
        name,
        run(name, radio, context, () => running.delete(name)),
      );
      return { name, card: iface.name, address: radio.card.address, country };
    } catch (error) {
      await radio.giveBack();
      throw error;
    }
  }

  async function detach({ name }: { name: string }): Promise<string> {
    const attached = running.get(name);
    await attached?.end();
    return attached?.radio.lender.name ?? recover(name);
  }

  return {
    methods: {
      attach: {
        params: z.object({
          iface: z.object({ index: z.int32().positive(), name: z.string() }),
          name: z.string(),
        }),
        run: attach,
      },
      detach: { params: z.object({ name: z.string() }), run: detach },
    },
    async close() {
      await Promise.allSettled([...running.values()].map((attached) => attached.end()));
    },
  };
}

function run(name: string, radio: BorrowedRadio, context: HostContext, onEnded: () => void): Running {
  const clock = systemClock;
  const stack = new WirelessStack({ card: radio.card, clock, random: systemRandom, domain: radio.domain });
  const log = (error: unknown): void => context.log(`${name}: ${String(error)}`);
  let ended: Promise<void> | undefined;
  const onRemoved = (): void => {
    const release = context.hold();
    unpublish();
    onEnded();
    ended = radio.giveBack();
    void ended.catch(log).finally(release);
  };
  const driver = radio.driver ?? 'monitor';
  const device = new SoftDevice({ name, stack, clock, radio: radio.radio, driver, tap: true, onRemoved });
  const unpublish = context.publish(device);
  radio.watch({
    onRulesChanged: () => stack.setDomain(radio.domain),
    onBlocked: (blocked) => device.steering.block(blocked),
    onGone: () => device.remove(),
    onError: log,
  });
  return {
    radio,
    async end() {
      device.remove();
      await ended;
    },
  };
}

/** A service that was killed has left the card down, and a note of how it had found it. */
async function recover(name: string): Promise<string> {
  const notAttached = new IwkitError('no-such-device', `No interface named ${name} is attached to a card.`, {
    hint: 'Give the name that followed --name, and run it as the user who attached it.',
  });
  try {
    const kernel = openKernel();
    try {
      const lender = findLender(kernel, name);
      if (!lender) throw notAttached;
      await whileLocked(() => endLoan(kernel, lender));
      return lender.name;
    } finally {
      kernel.close();
    }
  } catch (error) {
    throw isIwkitError(error, 'no-wireless-support') ? notAttached : error;
  }
}
