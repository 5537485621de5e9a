import { iwconfig } from '../../src/classic/iwconfig/iwconfig.js';
import { iwgetid } from '../../src/classic/iwgetid.js';
import { iwlist } from '../../src/classic/iwlist/iwlist.js';
import { iwpriv } from '../../src/classic/iwpriv.js';
import { iwspy } from '../../src/classic/iwspy.js';
import { IwkitError } from '../../src/common/errors.js';

const TOOLS = { iwconfig, iwgetid, iwlist, iwpriv, iwspy };

/** Runs a call, given as words or as one string. `machine` has the `open` and `interfaceNames` of a Host. */
export async function runIn(machine, call) {
  const [tool, ...args] = typeof call === 'string' ? call.split(' ') : call;
  const written = { stdout: '', stderr: '', hints: '' };
  const status = await TOOLS[tool](args, {
    ...machine,
    out: (text) => (written.stdout += text),
    err: (text) => (written.stderr += text),
    hint: (text) => (written.hints += `${text}\n`),
    flush() {},
  });
  return { status, ...written };
}

/** The same, on a machine that has just this device. */
export function runOn(device, call) {
  const open = async (name) => {
    if (name === device.name) return device;
    throw new IwkitError('no-such-device', `There is no ${name}.`);
  };
  return runIn({ open, interfaceNames: async () => [device.name] }, call);
}
