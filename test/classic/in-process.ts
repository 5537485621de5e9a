import { IwkitError } from '../../src/common/errors.js';
import { iwconfig } from '../../src/classic/iwconfig/iwconfig.js';
import { iwgetid } from '../../src/classic/iwgetid.js';
import { iwlist } from '../../src/classic/iwlist/iwlist.js';
import { iwpriv } from '../../src/classic/iwpriv.js';
import { iwspy } from '../../src/classic/iwspy.js';

const TOOLS = { iwconfig, iwgetid, iwlist, iwpriv, iwspy };

/** Runs a call, given as words or as one string, on a machine that has just this device. */
export async function runOn(device, call) {
  const [tool, ...args] = typeof call === 'string' ? call.split(' ') : call;
  const written = { stdout: '', stderr: '', hints: '' };
  const status = await TOOLS[tool](args, {
    out: (text) => (written.stdout += text),
    err: (text) => (written.stderr += text),
    hint: (text) => (written.hints += `${text}\n`),
    flush() {},
    interfaceNames: async () => [device.name],
    async open(name) {
      if (name === device.name) return device;
      throw new IwkitError('no-such-device', `There is no ${name}.`);
    },
  });
  return { status, ...written };
}
