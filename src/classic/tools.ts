/** The classic commands for a program that offers all six. Each takes its arguments, and gives the exit status. */
import type { Tool } from './host.js';
import { iwconfig as runIwconfig } from './iwconfig/iwconfig.js';
import { iwevent as runIwevent } from './iwevent/iwevent.js';
import { iwgetid as runIwgetid } from './iwgetid.js';
import { iwlist as runIwlist } from './iwlist/iwlist.js';
import { iwpriv as runIwpriv } from './iwpriv.js';
import { iwspy as runIwspy } from './iwspy.js';
import { runTool } from './run.js';
import type { ToolName } from './usage.js';

function command(name: ToolName, tool: Tool): (args: readonly Buffer[]) => Promise<number> {
  return (args) => runTool(name, tool, args);
}

export const iwconfig = command('iwconfig', runIwconfig);
export const iwlist = command('iwlist', runIwlist);
export const iwgetid = command('iwgetid', runIwgetid);
export const iwevent = command('iwevent', runIwevent);
export const iwspy = command('iwspy', runIwspy);
export const iwpriv = command('iwpriv', runIwpriv);
