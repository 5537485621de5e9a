import { readFileSync } from 'node:fs';
import { orNull } from '../common/or-null.js';
import type { Host } from './host.js';
import { rangeOf } from './range.js';
import { forEachTarget } from './target.js';
import { MARGIN, paddedName } from './text/values.js';

/** `--version`. Scripts read it to learn which grammar they can use, so it names the one that we follow. */
export async function printVersion(tool: string, host: Host): Promise<number> {
  host.out(`${paddedName(tool)}  Wireless-Tools version 30\n`);
  host.out(`${MARGIN}Compatible with Wireless Extension v11 to v22.\n\n`);
  printKernelVersion(host);
  return forEachTarget(host, async (target) => {
    if ((await target.get('protocol')) === null) return;
    const range = await rangeOf(target);
    if (range === null) {
      target.complain('Driver has no Wireless Extension version information.');
      return;
    }
    host.out(`${target.heading}Recommend Wireless Extension v${range.sourceVersion} or later,\n`);
    host.out(`${MARGIN}Currently compiled with Wireless Extension v${range.compiledVersion}.\n\n`);
  });
}

function printKernelVersion(host: Host): void {
  const table = orNull(() => readFileSync('/proc/net/wireless', 'latin1'));
  // It ends the second line of the heading.
  const version = /^.*\n.*\| *(\d+)\n/.exec(table ?? '')?.[1];
  if (version === undefined) host.err(`Cannot ${table === null ? 'read' : 'parse'} /proc/net/wireless\n`);
  else host.out(`Kernel    Currently compiled with Wireless Extension v${version}.\n\n`);
}
