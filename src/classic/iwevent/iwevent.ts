import type { Tool } from '../host.js';
import { readArguments } from '../options.js';
import { byteText, type ByteText } from '../output.js';
import { zeroPadded } from '../text/numbers.js';
import { indent, paddedName } from '../text/values.js';
import { usageText } from '../usage.js';
import { printVersion } from '../version.js';
import { eventLines } from './lines.js';
import { Listener } from './listener.js';

export const iwevent: Tool = async (args, host) => {
  const refuse = (problem: ByteText): number => {
    host.err(`${problem}\n${usageText('iwevent')}`);
    return 1;
  };
  const parsed = [...readArguments(args, ['help', 'version'])];
  const option = parsed.find((argument) => !('operand' in argument));
  if (option && 'problem' in option) return refuse(`iwevent: ${option.problem}`);
  if (option && 'option' in option) {
    if (option.option === 'version') return printVersion('iwevent', host);
    host.out(usageText('iwevent'));
    return 0;
  }
  if (parsed.length > 0) return refuse('Too many arguments.');

  const listener = new Listener(host);
  try {
    await listener.start();
    host.err('Waiting for Wireless Events from interfaces...\n');
    for await (const heard of listener.events) {
      const { event, time } = heard;
      if (event.type === 'overrun') host.hint('Events came faster than they were read, and some are lost.');
      const lead = event.record?.continues
        ? indent(27)
        : `${timeOfDay(time)}   ${paddedName(byteText(event.interface))} `;
      for (const line of eventLines(heard)) host.out(`${lead}${line}\n`);
      host.flush();
    }
  } finally {
    listener.stop();
  }
  return 0;
};

/** `HH:MM:SS.uuuuuu` in UTC. */
function timeOfDay(epochUs: number): string {
  return `${new Date(epochUs / 1000).toISOString().slice(11, 19)}.${zeroPadded(epochUs % 1e6, 6)}`;
}
